"""The labelled rows round a table's headings, such as `Date sampled  2025-06-02  2025-06-03`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter

from lab.reading.certificates.columns import LIMIT_AND_UNIT, Head
from lab.reading.certificates.labels import has_label
from lab.reading.certificates.wording import (
    heads_no_results,
    is_figure,
    is_moment,
    is_placeholder,
    role_of,
)
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import DATE_ROLES, SAMPLE_ROLES, Headings

_APART = 4.5
"""The lines of one head are at most this many ems apart."""
_WRAPPED = 1.5
_TIMED = DATE_ROLES | {"time", "start_time", "end_time"}


@dataclass
class DetailRow:
    """A line of the head. One with no label is more of a neighbour's cells."""

    position: int
    label: str
    role: str
    cells: list[Word]


def _could_be_a_sample(cell: Word, head: Head) -> bool:
    """Whether a cell stands clear of the names, the units and the limits."""
    taken = (c.box for c in head.columns if c.role in ("analyte", "unit", LIMIT_AND_UNIT))
    is_clear = not any(box.left < cell.centre < box.right for box in taken)
    return is_clear and cell.left > head.columns[0].box.right and not has_label(cell.text)


def _is_label(phrase: Word, role: str, head: Head) -> bool:
    """Over a column of results, `Outfall` is a sample's name."""
    slight = (phrase.right - phrase.left) / 5
    over = [column for column in head.having("", "value") if column.box.overlap(phrase) > slight]
    is_cell = any(column.role or not heads_no_results(column.caption) for column in over)
    return role in SAMPLE_ROLES - {"composite", "facility"} and not is_cell


def _detail_row(
    lines: Sequence[PdfLine], at: int, head: Head, headings: Headings
) -> DetailRow | None:
    """The report's own details may stand to the left of the samples' label, on the same line."""
    phrases = lines[at].phrases
    roles = [role_of(phrase.text, headings) for phrase in phrases]
    labels = [n for n, role in enumerate(roles) if _is_label(phrases[n], role, head)]
    if labels:
        start = next((n for n in reversed(labels) if has_label(phrases[n].text)), labels[0])
        cells = phrases[start + 1 :]
        if all(_could_be_a_sample(cell, head) for cell in cells):
            return DetailRow(at, phrases[start].text, roles[start], cells)
        return None
    cells = [phrase for phrase in phrases if _could_be_a_sample(phrase, head)]
    if headings.analyte(phrases[0].text):
        return None
    label = " ".join(phrase.text for phrase in phrases if phrase not in cells)
    is_of_report = has_label(label.rstrip(":"))  # `Project: Survey`, with its own text.
    return DetailRow(at, "" if is_of_report and cells else label, "", cells)


def rows_round(
    lines: Sequence[PdfLine], head: Head, earliest: int, headings: Headings
) -> list[DetailRow]:
    """The lines from the first labelled row above the headings to the last one below them."""
    above: list[DetailRow] = []
    for at in range(head.lines.start - 1, earliest - 1, -1):
        row = _detail_row(lines, at, head, headings)
        if not row or lines[at].distance(lines[at + 1]) > _APART:
            break
        above.insert(0, row)
    first = next((n for n, row in enumerate(above) if row.role), len(above))
    while 0 < first < len(above) and _is_wrapped_up(above[first - 1], above[first], lines):
        first -= 1
    below: list[DetailRow] = []
    for at in range(head.lines.stop, len(lines)):
        row = _detail_row(lines, at, head, headings)
        is_more = row and not row.label and below and not any(is_figure(c.text) for c in row.cells)
        if not (row and (row.role or is_more)):
            break
        below.append(row)
    return above[first:] + below


def _is_wrapped_up(upper: DetailRow, lower: DetailRow, lines: Sequence[PdfLine]) -> bool:
    is_near = lines[upper.position].distance(lines[lower.position]) < _WRAPPED
    fits = all(sum(cell.overlap(under) > 0 for under in lower.cells) < 2 for cell in upper.cells)
    return is_near and fits and not upper.label


def _owner(row: DetailRow, rows: list[DetailRow], lines: Sequence[PdfLine]) -> DetailRow | None:
    """The labelled row that an unlabelled line is part of: the one this side of the widest gap."""
    labelled = [other for other in rows if other.label]
    before = [other for other in labelled if other.position < row.position][-1:]
    after = [other for other in labelled if other.position > row.position][:1]
    is_timed = all(is_moment(cell.text) or is_placeholder(cell.text) for cell in row.cells)
    fitting = [other for other in before + after if (other.role in _TIMED) == is_timed]
    if len(fitting) < 2:
        return next(iter(fitting), None)
    between = lines[before[0].position : after[0].position + 1]
    gaps = [round(upper.distance(lower), 1) for upper, lower in pairwise(between)]
    last_above = before[0].position + max(range(len(gaps)), key=lambda n: (gaps[n], n))
    return before[0] if row.position <= last_above else after[0]


def unwrapped(rows: list[DetailRow], lines: Sequence[PdfLine]) -> list[DetailRow]:
    """The rows that have a role, each with all of its lines."""
    parts: dict[int, list[Word]] = {row.position: [] for row in rows}
    for row in rows:
        if owner := (row if row.label else _owner(row, rows, lines)):
            cells = parts[owner.position]
            earlier = len(cells)
            for cell in row.cells:
                over = next((n for n in range(earlier) if cell.overlap(cells[n]) > 0), None)
                if over is None:
                    cells.append(cell)
                else:
                    between = "" if cells[over].text.endswith("-") else " "
                    cells[over] = cells[over].joined(cell, between)
    known = (row for row in rows if row.role and parts[row.position])
    return [
        replace(row, cells=sorted(parts[row.position], key=attrgetter("centre"))) for row in known
    ]
