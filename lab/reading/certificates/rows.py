"""The rows under a table's head, each with the lines onto which its cells wrap."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from lab.reading.certificates.columns import Head, PdfColumn
from lab.reading.certificates.labels import has_label, said_on
from lab.reading.certificates.placing import Placed, place
from lab.reading.certificates.wording import is_a, is_figure, is_placeholder
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import Headings
from lab.reading.parsing.values import is_any_unit
from lab.vocabulary import mentions

_WRAPPED = 1.45
"""The lines of one cell are at most this many ems apart."""
_SPACED = 1.8
"""How far apart rows are taken to be, in a table that does not show it."""
_NEXT_ROW = 3
"""A row with no unit and no known name is one only within this many ems of the line above."""
_GOES_ON = re.compile(r".*(?:[,&/]| -|\([^)]*)")
"""A name that cannot end so: `Zinc,` or `Solids (total`. `Cr6+` and `Cl-` can."""
_WENT_BEFORE = re.compile(r"[(&].*|[^(]*\).*|[a-z]{2}.*")
"""A line that cannot begin a name or a title: `(as N)`, `5210B)` or `dissolved`."""


@dataclass(eq=False)
class PdfRow:
    line: PdfLine
    cells: Placed
    wrapped: list[PdfLine] = field(default_factory=list)
    doubt: str = ""

    def text(self, column: PdfColumn) -> str:
        """A cell's phrases, line by line."""
        parts = [each.text for each in self.cells.get(column, ()) if not is_placeholder(each.text)]
        return " ".join(parts)

    def take(self, line: PdfLine, cells: Placed) -> None:
        is_above = line.number < self.line.number
        for column, phrases in cells.items():
            own = self.cells.get(column, [])
            self.cells[column] = phrases + own if is_above else own + phrases
        self.wrapped.append(line)


def _is_in_results(phrase: Word, head: Head) -> bool:
    """Whether a phrase lies between the two neighbours of a column of results."""
    edges = [-1e9, *(edge for c in head.columns for edge in (c.box.left, c.box.right)), 1e9]
    return any(
        edges[2 * n] < phrase.centre < edges[2 * n + 3] and phrase.left > head.columns[0].box.left
        for n, column in enumerate(head.columns)
        if column.role == "value"
    )


def unit_over_results(line: PdfLine, head: Head) -> str:
    """The unit of the rows below, where a group's title has one in the column of results."""
    over = (p.text for p in line.phrases for c in head.having("value") if p.overlap(c.box) > 0)
    units = set(over)
    return units.pop() if len(units) == 1 and all(map(is_any_unit, units)) else ""


def _is_row(line: PdfLine, above: PdfLine | None, head: Head, headings: Headings) -> bool:
    texts = [phrase.text for phrase in line.phrases]
    if any(detail.role for detail in said_on(line, headings).details) and any(
        map(has_label, texts)
    ):
        return False
    is_named = any(map(headings.analyte, texts[:2]))
    cells = (text.split() for text in texts[1:])
    has_unit = any(is_any_unit(w) and len(w) > 1 for cell in cells if len(cell) < 5 for w in cell)
    entries = [phrase.text for phrase in line.phrases if _is_in_results(phrase, head)]
    if not any(map(is_figure, entries)):
        if unit_over_results(line, head) and not is_named:
            return False
        has_words = any(len(text.split()) < 4 for text in entries if text != texts[0])
        return (is_named and (has_words or any(map(is_figure, texts)))) or (has_unit and has_words)
    if is_named or (has_unit and not has_label(texts[0])):
        return True
    is_next = above is not None and line.distance(above) < _NEXT_ROW
    has_digits = any(is_figure(text) and not text.isalpha() for text in entries)
    is_short = all(len(text.split()) < 5 for text in texts[1:])
    return is_next and not has_label(line.text) and (has_digits or is_short)


def _pitch(rows: Sequence[PdfRow]) -> float | None:
    """The least distance between two rows that have no line between them."""
    pairs = pairwise(row.line for row in rows)
    return min((a.distance(b) for a, b in pairs if b.number == a.number + 1), default=None)


@dataclass
class _Wrapping:
    """Decides whether a line between rows is more of one of them, or a title."""

    names: PdfColumn
    headings: Headings
    pitch: float | None

    def owner(
        self, line: PdfLine, cells: Placed, above: PdfRow | None, below: PdfRow | None
    ) -> PdfRow | None:
        gaps = {
            row: _gap(line, row) for row in (above, below) if row and self._is_alike(cells, row)
        }
        text = " ".join(phrase.text for phrase in cells.get(self.names, ()))
        if above and _GOES_ON.fullmatch(above.text(self.names)) and text and above in gaps:
            return above if gaps[above] < _NEXT_ROW else None
        near = [row for row in gaps if gaps[row] < max(_WRAPPED, 1.05 * (self.pitch or _SPACED))]
        if not near:
            return None
        nearest = min(near, key=lambda row: round(gaps[row], 1))
        if gaps[nearest] < 0.9 or not nearest.text(self.names):
            return nearest
        if not text:
            return nearest if gaps[nearest] < _WRAPPED else None
        if above in near and _is_one_name(above.text(self.names), text):
            return above
        if below in near and _is_one_name(text, below.text(self.names)):
            return below
        if self.pitch and gaps[nearest] < min(_WRAPPED, 0.9 * self.pitch):
            return nearest
        return self._by_meaning(text, line, {row: gaps[row] for row in near})

    def _is_alike(self, cells: Placed, row: PdfRow) -> bool:
        """A title is set in another type than the names. A result that is found may be bold."""
        mine, theirs = cells.get(self.names), row.cells.get(self.names)
        if not (mine and theirs):
            return True
        return mine[0].bold == theirs[0].bold and abs(mine[0].em - theirs[0].em) < 0.3

    def _by_meaning(self, text: str, line: PdfLine, gaps: dict[PdfRow, float]) -> PdfRow | None:
        """The row with whose name a line makes a known one, as `Demand` does with `Oxygen`."""
        if mentions(text, "metals"):
            return None
        known = {}
        for row in gaps:
            name = row.text(self.names)
            whole = f"{text} {name}" if line.number < row.line.number else f"{name} {text}"
            if key := self.headings.analyte(whole):
                known[row] = key != self.headings.analyte(name)
        changed = [row for row in known if known[row]]
        if len(changed) == 2 and abs(gaps[changed[0]] - gaps[changed[1]]) < 0.1:
            changed[0].doubt = f'"{text}" may be part of this name, or of the next'
        return min(changed, key=gaps.__getitem__, default=None)


def _is_one_name(first: str, second: str) -> bool:
    """Whether two lines must be one name. Some labs write every name in lower case.

    >>> _is_one_name("Zinc,", "Dissolved"), _is_one_name("Zinc", "dissolved")
    (True, True)
    >>> _is_one_name("Zinc", "Anions"), _is_one_name("Metals", "pH")
    (False, False)
    """
    if _GOES_ON.fullmatch(first) or is_a(first.rpartition(" ")[2], "unfinished"):
        return True
    return bool(_WENT_BEFORE.fullmatch(second)) and not (second[0].islower() and len(first) < 3)


def _gap(line: PdfLine, row: PdfRow) -> float:
    return min(line.distance(own) for own in (row.line, *row.wrapped))


def _could_wrap(line: PdfLine, cells: Placed, head: Head) -> bool:
    """Whether each of a line's phrases keeps to one column."""
    spans = (sum(phrase.overlap(c.box) > 0 for c in head.columns) for phrase in line.phrases)
    return None not in cells and not has_label(line.text) and max(spans) < 3


def rows_in(
    lines: Sequence[PdfLine], last_of_head: PdfLine | None, head: Head, headings: Headings
) -> list[PdfRow]:
    """The rows among the lines after a head. Any other line is a title, a detail or a note."""
    aboves = [last_of_head, *lines]
    found = [
        line
        for line, above in zip(lines, aboves, strict=False)
        if _is_row(line, above, head, headings)
    ]
    rows = [PdfRow(line, cells) for line, cells in zip(found, place(found, head), strict=True)]
    wrapping = _Wrapping(
        next(iter(head.having("analyte")), head.columns[0]), headings, _pitch(rows)
    )
    loose = [line for line in lines if line not in found]
    for line in (*loose, *reversed(loose)):  # Downwards for the ends of cells, then upwards.
        if any(line in row.wrapped for row in rows):
            continue
        above = next((r for r in rows if _touches(r, line.number - 1)), None)
        below = next((r for r in rows if _touches(r, line.number + 1)), None)
        if above or below:
            cells = place([line, *(row.line for row in (above, below) if row)], head)[0]
            if _could_wrap(line, cells, head) and (
                row := wrapping.owner(line, cells, above, below)
            ):
                row.take(line, cells)
    return rows


def _touches(row: PdfRow, number: int) -> bool:
    return any(line.number == number for line in (row.line, *row.wrapped))
