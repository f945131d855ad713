"""A workbook's sheet as it was found, with what its values do not show, and the grid of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from decimal import Decimal

import pandas as pd

from lab.common.problems import located
from lab.common.text import excerpt, tidy
from lab.reading.figure_count import column_letters
from lab.reading.files.addresses import CellAt, address, some_of
from lab.reading.files.far_cells import far_doubts, without_far_cells
from lab.reading.files.grid import (
    Grid,
    check_shape,
    raw_columns,
    tidy_cells,
    with_empty_columns,
)
from lab.reading.parsing.figures import Writing
from lab.reading.parsing.formulas import RECALCULATE, UNCALCULATED
from lab.reading.request import MAX_SHEET_CELLS
from lab.records import Source
from lab.vocabulary import mentions

_MOST_COMMENTS = 10

CellSpan = tuple[CellAt, CellAt]
"""The top left cell and the bottom right one."""


@dataclass
class Markings:
    """What a sheet says of its cells, besides their values."""

    hidden_rows: set[int] = field(default_factory=set)
    """Hidden by hand, by a filter or by a closed group."""
    hidden_columns: list[range] = field(default_factory=list)
    uncalculated: list[CellAt] = field(default_factory=list)
    """Formulas that were saved with no value."""
    formats: dict[CellAt, str] = field(default_factory=dict)
    """The number formats that change what a cell means."""
    struck: list[CellAt] = field(default_factory=list)
    """Filled cells with a line through them."""
    comments: dict[str, str] = field(default_factory=dict)
    """By the names of their cells, such as `C3`."""


@dataclass
class RawSheet:
    """Only the rows and columns that hold something need be here. Both are counted from 0."""

    name: str
    rows: dict[int, list[str]]
    columns: list[int]
    """The column of each of a row's cells."""
    markings: Markings = field(default_factory=Markings)
    merged: list[CellSpan] = field(default_factory=list)
    hidden: bool = False

    @classmethod
    def of_cells(
        cls, name: str, cells: dict[int, dict[int, str]], markings: Markings
    ) -> "RawSheet":
        """From each filled row's cells by their columns."""
        columns = sorted({column for row in cells.values() for column in row})
        check_shape(len(cells), len(columns), MAX_SHEET_CELLS)
        rows = {down: [row.get(across, "") for across in columns] for down, row in cells.items()}
        return cls(name, rows, columns, markings)


@dataclass
class Workbook:
    sheets: list[RawSheet] = field(default_factory=list)
    numbers: set[float] = field(default_factory=set)
    """The values that it holds as numbers, and not as text."""
    from_1904: bool = False
    """Whether it counts its days from 1904, as Excel for the Mac once did."""
    formulas: set[bool] = field(default_factory=set)
    """Whether a formula gives anything but 0 or empty text, for those that are taken on trust."""
    is_unsurveyed: bool = False
    """Whether nothing but its values could be read."""
    is_stale: bool = False
    """Whether it was saved without its formulas being brought up to date."""
    has_unread_formats: bool = False
    """Whether it has number formats that change a cell's meaning, and are in no `markings`."""


def cell_text(cell: object) -> str:
    """A value as the spreadsheet shows it in full, which is to 15 digits for a number."""
    if isinstance(cell, str):
        return cell
    match cell:
        case float():
            text = f"{cell:.15g}"
            return format(Decimal(text), "f") if "e" in text else text
        case datetime():
            # Times are kept as fractions of a day, so midnight can come back a moment early.
            return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case time():
            return cell.isoformat("seconds")
    return str(cell)


def _mark_uncalculated(sheet: RawSheet) -> None:
    """Say so in each such cell, so that it passes neither for a blank nor for a zero."""
    cells = sheet.markings.uncalculated
    sheet.columns += sorted({column for _, column in cells}.difference(sheet.columns))
    check_shape(len(sheet.rows.keys() | dict(cells)), len(sheet.columns), MAX_SHEET_CELLS)
    positions = {column: position for position, column in enumerate(sheet.columns)}
    for down, across in cells:
        row = sheet.rows.setdefault(down, [])
        row += [""] * (len(sheet.columns) - len(row))
        row[positions[across]] = UNCALCULATED


def _fill_merged(sheet: RawSheet) -> None:
    """A cell that is merged down several rows holds for each of them that has anything else."""
    positions = {column: position for position, column in enumerate(sheet.columns)}
    last = max(sheet.rows, default=0)
    for (top, left), (bottom, _) in sheet.merged:
        at = positions.get(left)
        if at is None or at >= len(first := sheet.rows.get(top, [])):
            continue
        for down in range(top + 1, min(bottom, last) + 1):
            if at < len(row := sheet.rows.get(down, [])):
                row[at] = first[at]


def _tidied(sheet: RawSheet) -> pd.DataFrame:
    """The filled rows and columns, under their true numbers."""
    numbers = sorted(sheet.rows)
    columns = raw_columns([sheet.rows[number] for number in numbers])
    filled = {
        number: column
        for number, column in zip(sheet.columns, columns, strict=False)
        if any(map(tidy, column.values))
    }
    return tidy_cells(filled, rows=[number + 1 for number in numbers])


def _unseen(markings: Markings, cells: pd.DataFrame) -> Iterator[str]:
    """What someone who opens the sheet would not see as it was read."""
    rows = cells.index[cells.index.isin([row + 1 for row in markings.hidden_rows])]
    if len(rows):
        named = some_of("row", [str(row) for row in rows])
        yield f"hidden or filtered out, but read like the rest: {named}"
    columns = [n for n in cells.columns if any(int(n) in span for span in markings.hidden_columns)]
    if columns:
        named = some_of("column", [column_letters(int(column)) for column in columns])
        yield f"hidden, but read like the rest: {named}"
    if markings.uncalculated:
        named = some_of("cell", [address(cell) for cell in markings.uncalculated])
        yield f"a formula has no calculated value in {named}; {RECALCULATE}"


def _annotated(markings: Markings) -> Iterator[str]:
    """What someone who opens the sheet would see, and its values do not say."""
    if markings.struck:
        named = some_of("cell", [address(cell) for cell in markings.struck])
        yield f"struck through, but read like the rest: {named}"
    comments = sorted(
        markings.comments.items(), key=lambda each: not mentions(each[1], "withdrawal_in_a_note")
    )
    for cell, text in comments[:_MOST_COMMENTS]:
        yield f'the comment on cell {cell} was not acted on: "{excerpt(text)}"'
    if rest := [cell for cell, _ in comments[_MOST_COMMENTS:]]:
        yield f"more comments were not acted on: {some_of('cell', rest)}"


def sheet_grid(file: str, sheet: RawSheet, writing: Writing) -> Grid:
    """The sheet's table, with a warning of each thing in it that could mislead."""
    source = Source(file, sheet.name)
    with located(source.at()):
        _mark_uncalculated(sheet)
        _fill_merged(sheet)
        cells, far = without_far_cells(_tidied(sheet))
        doubts = [*far_doubts(far), *_unseen(sheet.markings, cells), *_annotated(sheet.markings)]
        return Grid(
            source,
            with_empty_columns(cells, MAX_SHEET_CELLS),
            writing,
            hidden=sheet.hidden,
            far_cells=far,
            has_uncalculated=bool(sheet.markings.uncalculated),
            warnings=tuple(f"{source.at()}: {doubt}" for doubt in doubts),
        )
