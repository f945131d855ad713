"""Workbooks: xlsx, xlsb, xls and ods."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lab.common.problems import InputError
from lab.reading.files.grid import Grid, check_shape
from lab.reading.files.number_formats import shown
from lab.reading.files.ods import ods_workbook
from lab.reading.files.sheets import Markings, RawSheet, Workbook, cell_text, sheet_grid
from lab.reading.files.survey import Packing, Survey
from lab.reading.files.xls import survey_xls
from lab.reading.files.xlsb import survey_xlsb
from lab.reading.files.xlsx import survey_xlsx
from lab.reading.parsing.figures import Writing
from lab.reading.parsing.formulas import RECALCULATE
from lab.reading.request import MAX_SHEET_CELLS, check_size

_FORMATS_UNREAD = (
    'has a number format that adds a sign such as "<", a unit or leading zeros, and its numbers '
    "were read without them; save it as xlsx or CSV to keep them"
)
_ALL_NOTHING = f"every formula gives 0 or nothing, so they may be uncalculated; {RECALCULATE}"
_UNSURVEYED = "is partly damaged, so any hidden rows in it went unnoticed; save it as xlsx"
_STALE = f"was saved without calculating, so its formulas may be out of date; {RECALCULATE}"


def _filled_rows(
    sheet: CalamineSheet, packing: Packing | None
) -> tuple[dict[int, Sequence[object]], list[int]]:
    """The values of each row that has any, and their columns, as they were before any packing."""
    if sheet.start is None:
        return {}, []
    check_shape(sheet.height, 0)
    check_size(sheet.height * sheet.width, MAX_SHEET_CELLS, "cells")
    top, left = sheet.start
    rows: Sequence[int] = range(top + sheet.height)
    columns: Sequence[int] = range(left + sheet.width)
    if packing:
        rows, columns = list(packing.rows), list(packing.columns)
    values = zip(rows[top:], sheet.to_python(), strict=False)
    filled: dict[int, Sequence[object]] = {n: row for n, row in values if row.count("") < len(row)}
    return filled, list(columns[left : left + sheet.width])


def _sheet(found: CalamineSheet, survey: Survey, numbers: set[float]) -> RawSheet:
    """A sheet's cells as text. Those that it holds as numbers are added to `numbers`."""
    values, columns = _filled_rows(found, survey.packings.get(found.name))
    numbers.update(cell for row in values.values() for cell in row if type(cell) is float)
    rows = {number: list(map(cell_text, row)) for number, row in values.items()}
    markings = survey.markings.get(found.name, Markings())
    positions = {column: position for position, column in enumerate(columns)}
    for (down, across), code in markings.formats.items():
        if down in rows and across in positions and type(values[down][positions[across]]) is float:
            rows[down][positions[across]] = shown(rows[down][positions[across]], code)
    return RawSheet(found.name, rows, columns, markings, merged=found.merged_cell_ranges or [])


def _excel_workbook(survey: Survey) -> Workbook:
    book = survey.book
    opened = CalamineWorkbook.from_filelike(io.BytesIO(survey.data))
    for listed in opened.sheets_metadata:
        if listed.typ == SheetTypeEnum.WorkSheet:
            sheet = _sheet(opened.get_sheet_by_name(listed.name), survey, book.numbers)
            sheet.hidden = listed.visible != SheetVisibleEnum.Visible
            book.sheets.append(sheet)
    return book


def _workbook(data: bytes) -> Workbook:
    if not data.startswith(b"PK"):
        return _excel_workbook(survey_xls(data))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return _excel_workbook(survey_xlsx(data, archive))
        if "xl/workbook.bin" in archive.namelist():
            return _excel_workbook(survey_xlsb(data, archive))
        return ods_workbook(archive)


def _doubts(book: Workbook) -> Iterator[str]:
    if book.has_unread_formats:
        yield _FORMATS_UNREAD
    if book.is_unsurveyed:
        yield _UNSURVEYED
    if book.is_stale:
        yield _STALE
    elif book.formulas == {False}:
        yield _ALL_NOTHING


def workbook_grids(file: str, data: bytes) -> list[Grid]:
    """A grid for each worksheet."""
    try:
        book = _workbook(data)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"cannot be opened as a workbook ({error}); it may be damaged or have a password"
        ) from None
    writing = Writing.of_workbook(map(cell_text, book.numbers))
    warnings = tuple(f"{file}: {doubt}" for doubt in _doubts(book))
    grids = (sheet_grid(file, sheet, writing) for sheet in book.sheets)
    return [
        replace(grid, warnings=(*warnings, *grid.warnings), from_1904=book.from_1904)
        for grid in grids
    ]
