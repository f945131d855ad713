"""The rows under a table's head, each with the lines onto which its cells wrap."""

from collections.abc import Sequence
from itertools import pairwise

from lab.reading.certificates.columns import Head
from lab.reading.certificates.labels import has_label, said_on
from lab.reading.certificates.placing import place
from lab.reading.certificates.wording import is_figure
from lab.reading.certificates.wrapping import PdfRow, Wrapping, could_wrap
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import Headings
from lab.reading.parsing.values import is_any_unit

_NEXT_ROW = 3
"""A row with no unit and no known name is one only within this many ems of the line above."""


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
    wrapping = Wrapping(next(iter(head.having("analyte")), head.columns[0]), headings, _pitch(rows))
    for each in rows:
        wrapping.take_centred(each, lines, rows, head)
    loose = [line for line in lines if line not in found]
    for line in (*loose, *reversed(loose)):  # Downwards for the ends of cells, then upwards.
        if any(line in row.wrapped for row in rows):
            continue
        above = next((r for r in rows if _touches(r, line.number - 1)), None)
        below = next((r for r in rows if _touches(r, line.number + 1)), None)
        if above or below:
            cells = place([line, *(row.line for row in (above, below) if row)], head)[0]
            if could_wrap(line, cells, head) and (row := wrapping.owner(line, cells, above, below)):
                row.take(line, cells)
    return rows


def _touches(row: PdfRow, number: int) -> bool:
    return any(line.number == number for line in (row.line, *row.wrapped))
