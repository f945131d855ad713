"""A table with a column for each sample, whose details stand in labelled rows above it.

              Client ID    MH-1          MH-2
           Date sampled    2025-06-02    2025-06-03
Parameter    Units    RL   L77-1         L77-2
"""

from collections.abc import Sequence
from dataclasses import replace

from lab.reading.certificates.columns import Head, PdfColumn
from lab.reading.certificates.detail_rows import DetailRow, rows_round, unwrapped
from lab.reading.certificates.wording import (
    heads_no_results,
    is_moment,
    is_placeholder,
)
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, Headings
from lab.vocabulary import mentions, says


def _is_taken(cell: Word, column: PdfColumn) -> bool:
    """A wide date may reach over the limits beside its sample, but no sample stands over them."""
    if mentions(column.caption, "about_limits"):
        return column.box.overlap(cell) > 0
    return column.box.left < cell.centre < column.box.right


def _sample_columns(head: Head, rows: list[DetailRow]) -> list[PdfColumn]:
    """All the columns, with one of results under each cell of the fullest row of details."""
    naming = [row for row in rows if row.role in NAMING_ROLES | DATE_ROLES]
    spine = max(naming, key=lambda row: (len(row.cells), row.role == "sample")).cells
    columns = list(head.columns)
    if len(head.having("value")) >= sum(not is_placeholder(cell.text) for cell in spine):
        return columns
    for cell in spine:
        free = [c for c in columns if c.role in ("", "value") and c.box.overlap(cell) > 0]
        free = [column for column in free if not mentions(column.caption, "about_limits")]
        if under := max(free, key=lambda column: column.box.overlap(cell), default=None):
            columns[columns.index(under)] = replace(under, role="value")
        elif not any(_is_taken(cell, column) for column in columns):
            columns.append(PdfColumn(cell._replace(text=""), "value"))
    return sorted(columns, key=lambda column: column.box.left)


def _cells_over(samples: list[PdfColumn], row: DetailRow) -> list[str]:
    """Each sample's cell of a row. A full row goes in order, and any other by where it stands."""
    if len(row.cells) == len(samples):
        return [cell.text for cell in row.cells]
    over = ([cell.text for cell in row.cells if cell.overlap(each.box) > 0] for each in samples)
    return [" ".join(texts) for texts in over]


def _roles(rows: list[DetailRow], headings: Headings) -> list[str]:
    """Beside `Client ID`, a `Sample ID` is the lab's."""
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
    elif caption and lacking and not (details and says(caption, "field_sample")):
        details = details | {lacking[0]: caption}
    elif caption and not lacking:
        details = {"sample_type": caption} | details
    return replace(column, role="value", details=column.details | details)


def with_samples_across(
    lines: Sequence[PdfLine], head: Head, earliest: int, headings: Headings
) -> Head:
    """The head with each column's sample, or just as it is if its samples do not run across."""
    results = head.having("value")
    if not head.having("analyte") or (len(results) == 1 and not results[0].caption):
        return head
    around = rows_round(lines, head, earliest, headings)
    rows = unwrapped(around, lines)
    if not any(row.role in NAMING_ROLES | DATE_ROLES for row in rows):
        return _named_by_headings(head)
    columns = _sample_columns(head, rows)
    samples = [column for column in columns if column.role == "value"]
    cells = {
        role: _cells_over(samples, row)
        for role, row in reversed(list(zip(_roles(rows, headings), rows, strict=True)))
        if role
    }
    if not samples:
        return head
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
