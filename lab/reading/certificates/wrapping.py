"""A row, and which of the lines round it are more of its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from lab.reading.certificates.columns import Head, PdfColumn
from lab.reading.certificates.labels import has_label
from lab.reading.certificates.placing import Placed, place
from lab.reading.certificates.wording import is_a, is_placeholder
from lab.reading.files.pdf_lines import PdfLine
from lab.reading.layouts.headings import Headings
from lab.vocabulary import mentions

_WRAPPED = 1.45
"""The lines of one cell are at most this many ems apart."""
_SPACED = 1.8
"""How far apart rows are taken to be, in a table that does not show it."""
_GOES_ON = re.compile(r".*(?:[,&/]| -|\([^)]*)")
"""A name that cannot end so: `Zinc,` or `Solids (total`. `Cr6+` and `Cl-` can."""
_WENT_BEFORE = re.compile(r"[(&].*|[^(]*\).*|[a-z]{2}.*")
"""A line that cannot begin a name or a title: `(as N)`, `5210B)` or `dissolved`."""
_FURTHEST = 3
"""The rest of a name that cannot have ended is within this many ems."""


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


@dataclass
class Wrapping:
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
            return above if gaps[above] < _FURTHEST else None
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

    def take_centred(
        self, row: PdfRow, lines: Sequence[PdfLine], rows: list[PdfRow], head: Head
    ) -> None:
        """Give a row the lines of a cell that wraps as far above its figures as below them."""
        at = lines.index(row.line)
        taken = {line for each in rows for line in (each.line, *each.wrapped)}
        above, below = _close_run(lines[at::-1]), _close_run(lines[at:])
        stands_apart = len(above) == len(below) and taken.isdisjoint(above + below)
        around = above + below if stands_apart else above[:1] + below[:1]
        if not (above and below and taken.isdisjoint(around)):
            return
        cells = dict(zip(around, place([*around, row.line], head), strict=False))
        if not all(could_wrap(n, c, head) and self._is_alike(c, row) for n, c in cells.items()):
            return
        whole = PdfRow(row.line, dict(row.cells))
        for line in around:
            whole.take(line, cells[line])
        name, own = whole.text(self.names), row.text(self.names)
        key = self.headings.analyte(name)
        if stands_apart:
            is_one = bool(key) or not self.headings.analyte(own)
        else:  # Neither line may be a title, so the name has to need both.
            first, _, last = name.partition(own or name)
            is_one = key not in ("", *map(self.headings.analyte, (first + own, own + last)))
        if is_one:
            row.cells, row.wrapped = whole.cells, whole.wrapped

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


def _close_run(lines: Sequence[PdfLine]) -> list[PdfLine]:
    """Those after the first, for as long as each is as close to the last as a cell's lines are."""
    pairs = takewhile(lambda pair: pair[0].distance(pair[1]) < _WRAPPED, pairwise(lines))
    return [line for _, line in pairs]


def _gap(line: PdfLine, row: PdfRow) -> float:
    return min(line.distance(own) for own in (row.line, *row.wrapped))


def could_wrap(line: PdfLine, cells: Placed, head: Head) -> bool:
    """Whether each of a line's phrases keeps to one column."""
    spans = (sum(phrase.overlap(c.box) > 0 for c in head.columns) for phrase in line.phrases)
    return None not in cells and not has_label(line.text) and max(spans) < 3
