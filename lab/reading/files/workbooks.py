"""Workbooks: xlsx, xlsb, xls and ods."""

import io
from datetime import datetime, time, timedelta
from decimal import Decimal

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lab.common.problems import InputError
from lab.reading.files.grid import Grid, check_shape, raw_columns, tidy_cells
from lab.reading.files.number_formats import Formats, shown, telling_formats
from lab.reading.parsing.figures import Writing
from lab.reading.request import MAX_SHEET_CELLS
from lab.records import Source

_FORMATS_UNREAD = (
    'has a number format that adds a sign such as "<", a unit or leading zeros, and its numbers '
    "were read without them; save it as xlsx or CSV to keep them"
)


def _text(cell: object) -> str:
    """A cell as the spreadsheet shows it in full, which is to 15 digits for a number."""
    match cell:
        case str():
            return cell
        case float():
            text = f"{cell:.15g}"
            return format(Decimal(text), "f") if "e" in text else text
        case datetime():
            # Times are kept as fractions of a day, so midnight can come back a moment early.
            return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case time():
            return cell.isoformat("seconds")
    return str(cell)


def _rows(sheet: CalamineSheet, formats: Formats, numbers: set[float]) -> list[list[str]]:
    """A sheet's cells as text. Those that it holds as numbers are added to `numbers`."""
    if sheet.end is None:
        return []
    check_shape(sheet.end[0] + 1, sheet.end[1] + 1, MAX_SHEET_CELLS)
    cells = sheet.to_python(skip_empty_area=False)
    numbers.update(cell for row in cells for cell in row if type(cell) is float)
    rows = [list(map(_text, row)) for row in cells]
    for (down, across), code in formats.items():
        if down < len(cells) and across < len(cells[down]) and type(cells[down][across]) is float:
            rows[down][across] = shown(rows[down][across], code)
    _fill_merged(sheet, rows)
    return rows


def _fill_merged(sheet: CalamineSheet, rows: list[list[str]]) -> None:
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]


def workbook_grids(file: str, data: bytes) -> list[Grid]:
    """A grid for each worksheet. A cell merged down several rows holds for each of them."""
    numbers: set[float] = set()
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        telling = telling_formats(data)
        formats = telling or {}
        sheets = [
            (sheet, _rows(book.get_sheet_by_name(sheet.name), formats.get(sheet.name, {}), numbers))
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"cannot be opened as a workbook ({error}); it may be damaged or have a password"
        ) from None
    writing = Writing.of_workbook(map(_text, numbers))
    return [
        Grid(
            Source(file, sheet.name),
            tidy_cells(raw_columns(rows)),
            writing,
            hidden=sheet.visible != SheetVisibleEnum.Visible,
            warnings=(f"{file}: {_FORMATS_UNREAD}",) if telling is None else (),
        )
        for sheet, rows in sheets
    ]
