"""A table with a column for each sample, whose details stand in labelled rows above it.

              Client ID    MH-1          MH-2
           Date sampled    2025-06-02    2025-06-03
Parameter    Units    RL   L77-1         L77-2
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from lab.reading.certificates.columns import LIMIT_AND_UNIT, Head, PdfColumn
from lab.reading.certificates.labels import has_label
from lab.reading.certificates.wording import (
    heads_no_results,
    is_figure,
    is_moment,
    is_placeholder,
    role_of,
)
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.vocabulary import says

_APART = 4.5
"""The lines of one head are at most this many ems apart."""
_WRAPPED = 1.5
_TIMED = DATE_ROLES | {"time", "start_time", "end_time"}


@dataclass
class _DetailRow:
    """A line of the head. One with no label is more of a neighbour's cells."""

    position: int
    label: str
    role: str
    cells: list[Word]


def _centre(word: Word) -> float:
    return (word.left + word.right) / 2


def _could_be_a_sample(cell: Word, head: Head) -> bool:
    """Whether a cell stands clear of the names, the units and the limits."""
    taken = (c.box for c in head.columns if c.role in ("analyte", "unit", LIMIT_AND_UNIT))
    is_clear = not any(box.left < _centre(cell) < box.right for box in taken)
    return is_clear and cell.left > head.columns[0].box.right and not has_label(cell.text)


def _is_label(phrase: Word, role: str, head: Head) -> bool:
    """Over a column of results, `Outfall` is a sample's name."""
    over = [column for column in head.having("", "value") if column.box.overlap(phrase) > 0]
    is_cell = any(column.role or not heads_no_results(column.caption) for column in over)
    return role in SAMPLE_ROLES - {"composite", "facility"} and not is_cell


def _detail_row(
    lines: Sequence[PdfLine], at: int, head: Head, headings: Headings
) -> _DetailRow | None:
    """The report's own details may stand to the left of the samples' label, on the same line."""
    phrases = lines[at].phrases
    roles = [role_of(phrase.text, headings) for phrase in phrases]
    labels = [n for n, role in enumerate(roles) if _is_label(phrases[n], role, head)]
    if labels:
        start = next((n for n in reversed(labels) if has_label(phrases[n].text)), labels[0])
        cells = phrases[start + 1 :]
        if all(_could_be_a_sample(cell, head) for cell in cells):
            return _DetailRow(at, phrases[start].text, roles[start], cells)
        return None
    cells = [phrase for phrase in phrases if _could_be_a_sample(phrase, head)]
    if headings.analyte(phrases[0].text):
        return None
    label = " ".join(phrase.text for phrase in phrases if phrase not in cells)
    is_of_report = has_label(label.rstrip(":"))  # `Project: Survey`, with its own text.
    return _DetailRow(at, "" if is_of_report and cells else label, "", cells)


def _rows_round(
    lines: Sequence[PdfLine], head: Head, earliest: int, headings: Headings
) -> list[_DetailRow]:
    """The lines from the first labelled row above the headings to the last one below them."""
    above: list[_DetailRow] = []
    for at in range(head.lines.start - 1, earliest - 1, -1):
        row = _detail_row(lines, at, head, headings)
        if not row or lines[at].distance(lines[at + 1]) > _APART:
            break
        above.insert(0, row)
    first = next((n for n, row in enumerate(above) if row.role), len(above))
    while 0 < first < len(above) and _is_wrapped_up(above[first - 1], above[first], lines):
        first -= 1
    below: list[_DetailRow] = []
    for at in range(head.lines.stop, len(lines)):
        row = _detail_row(lines, at, head, headings)
        is_more = row and not row.label and below and not any(is_figure(c.text) for c in row.cells)
        if not (row and (row.role or is_more)):
            break
        below.append(row)
    return above[first:] + below


def _is_wrapped_up(upper: _DetailRow, lower: _DetailRow, lines: Sequence[PdfLine]) -> bool:
    is_near = lines[upper.position].distance(lines[lower.position]) < _WRAPPED
    fits = all(sum(cell.overlap(under) > 0 for under in lower.cells) < 2 for cell in upper.cells)
    return is_near and fits and not upper.label


def _owner(row: _DetailRow, rows: list[_DetailRow], lines: Sequence[PdfLine]) -> _DetailRow | None:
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


def _unwrapped(rows: list[_DetailRow], lines: Sequence[PdfLine]) -> list[_DetailRow]:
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
                    cells[over] = cells[over].joined(
                        cell, "" if cells[over].text[-1] == "-" else " "
                    )
    known = (row for row in rows if row.role and parts[row.position])
    return [replace(row, cells=sorted(parts[row.position], key=_centre)) for row in known]


def _sample_columns(head: Head, rows: list[_DetailRow]) -> list[PdfColumn]:
    """All the columns, with one of results under each cell of the fullest row of details."""
    naming = [row for row in rows if row.role in NAMING_ROLES | DATE_ROLES]
    spine = max(naming, key=lambda row: (len(row.cells), row.role == "sample")).cells
    columns = list(head.columns)
    if len(head.having("value")) >= sum(not is_placeholder(cell.text) for cell in spine):
        return columns
    for cell in spine:
        free = [c for c in columns if c.role in ("", "value") and c.box.overlap(cell) > 0]
        if under := max(free, key=lambda column: column.box.overlap(cell), default=None):
            columns[columns.index(under)] = replace(under, role="value")
        elif not any(c.box.left < _centre(cell) < c.box.right for c in columns):
            columns.append(PdfColumn(cell._replace(text=""), "value"))
    return sorted(columns, key=lambda column: column.box.left)


def _cells_over(samples: list[PdfColumn], row: _DetailRow) -> list[str]:
    """Each sample's cell of a row. A full row goes in order, and any other by where it stands."""
    if len(row.cells) == len(samples):
        return [cell.text for cell in row.cells]
    over = ([cell.text for cell in row.cells if cell.overlap(each.box) > 0] for each in samples)
    return [" ".join(texts) for texts in over]


def _roles(rows: list[_DetailRow], headings: Headings) -> list[str]:
    """Beside `Client ID`, a `Sample ID` is the lab's. A bare `Date` here is the sample's."""
    roles = [row.role for row in rows]
    named = [row.label.rstrip(":") if row.role == "label" else "" for row in rows]
    if roles.count("label") > 1:
        best = headings.roles(named).get("label", [roles.index("label")])[0]
        others = [n for n, role in enumerate(roles) if role == "label" and n != best]
        for n in others:
            roles[n] = "sample" if n == others[0] and "sample" not in roles else ""
    return roles


def _with_caption(column: PdfColumn, details: dict[str, str]) -> PdfColumn:
    """A column's own heading is whichever of its sample's date and names is still lacking."""
    caption = column.caption
    lacking = [role for role in ("label", "sample") if role not in details]
    if is_moment(caption) and "date" not in details:
        details = details | {"date": caption}
    elif says(caption, "field_sample") and details:
        pass
    elif caption and lacking:
        details = details | {lacking[0]: caption}
    elif caption:
        details = {"sample_type": caption} | details
    return replace(column, role="value", details=column.details | details)


def with_samples_across(
    lines: Sequence[PdfLine], head: Head, earliest: int, headings: Headings
) -> Head:
    """The head with each column's sample, or just as it is if its samples do not run across."""
    results = head.having("value")
    if not head.having("analyte") or (len(results) == 1 and not results[0].caption):
        return head
    around = _rows_round(lines, head, earliest, headings)
    rows = _unwrapped(around, lines)
    if not any(row.role in NAMING_ROLES | DATE_ROLES for row in rows):
        return _named_by_headings(head)
    columns = _sample_columns(head, rows)
    samples = [column for column in columns if column.role == "value"]
    cells = {
        role: _cells_over(samples, row)
        for role, row in reversed(list(zip(_roles(rows, headings), rows, strict=True)))
        if role
    }
    for number, column in enumerate(samples):
        said = {
            role: "" if is_placeholder(texts[number]) else texts[number]
            for role, texts in cells.items()
        }
        columns[columns.index(column)] = _with_caption(column, said)
    positions = [*head.lines, *(row.position for row in around)]
    return Head(tuple(columns), range(min(positions), max(positions) + 1))


def _named_by_headings(head: Head) -> Head:
    """With no rows of details, `Parameter, Unit, MH-1, MH-2` still has two samples."""
    results = head.having("value") or [
        column
        for column in head.having("")
        if column.caption and (is_moment(column.caption) or not heads_no_results(column.caption))
    ]
    if len(results) < 2:
        return head
    columns = (
        _with_caption(column, {}) if column in results else column for column in head.columns
    )
    return replace(head, columns=tuple(columns))
