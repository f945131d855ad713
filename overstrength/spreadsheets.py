"""CSV and Excel output in which users' text can never run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

Cell = str | int | Decimal | date | None
Rows = Iterable[Sequence[Cell]]

# How text starts that a spreadsheet would evaluate: "=SUM(A1)", " -2+3", "@cmd", or a tab.
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
# A sign before plain characters, which a spreadsheet can misread but not act on: "-0012", "+A/7".
_SIGNED_LABEL = re.compile(r"[+\-@][\w ./\-]*")
_ROWS_IN_A_SHEET = 1_048_576
_CHARACTERS_IN_A_CELL = 32_767


def cell_text(cell: Cell) -> str:
    """A cell as plain text: decimals in full, and dates in ISO form."""
    if isinstance(cell, Decimal):
        return format(cell, "f")
    if isinstance(cell, datetime):
        return cell.isoformat()
    return "" if cell is None else str(cell)


def csv_text(header: Sequence[str], rows: Rows) -> str:
    """CSV, with an apostrophe before any text that a spreadsheet would evaluate."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(inert, header))
    writer.writerows(map(inert, row) for row in rows)
    return text.getvalue()


def inert(cell: Cell) -> str:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell_text(cell)


def is_formula(text: str) -> bool:
    """Whether a spreadsheet would evaluate it, as a cell of a CSV file."""
    return bool(_FORMULA.match(text))


def is_harmless(text: str) -> bool:
    """Whether it can go into a CSV file as it is, where an apostrophe would spoil it."""
    return not is_formula(text) or bool(_SIGNED_LABEL.fullmatch(text))


def workbook(sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """An Excel file with a sheet for each name. Text is stored as text and numbers as numbers.

    What Excel cannot hold is refused, since XlsxWriter would cut it without a word.
    """
    import xlsxwriter  # Speed: importing it only here saves 0.1 s on `--help`.

    tables = {name: (header, list(rows)) for name, (header, rows) in sheets.items()}
    for name, (header, rows) in tables.items():
        _refuse_too_large(name, header, rows)
    data = io.BytesIO()
    options = {
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "default_date_format": "yyyy-mm-dd",
        "in_memory": True,  # Or a full disk would strand the records in temporary files.
        "use_zip64": True,
    }
    with xlsxwriter.Workbook(data, options) as book:
        bold = book.add_format({"bold": True})
        for name, (header, rows) in tables.items():
            sheet = book.add_worksheet(name)
            if header:
                sheet.write_row(0, 0, header, bold)
                sheet.freeze_panes(1, 0)
            for number, row in enumerate(rows, start=1 if header else 0):
                for column, cell in enumerate(row):
                    if isinstance(cell, str | datetime):
                        sheet.write_string(number, column, cell_text(cell))
                    else:
                        sheet.write(number, column, cell)
            sheet.autofit(400)
    return data.getvalue()


def _refuse_too_large(sheet: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    from lab import InputError, Problem  # Speed: importing only here saves 0.4 s on `--help`.

    if len(rows) + 1 > _ROWS_IN_A_SHEET:
        cause = (
            f"has {len(rows) + 1:,} rows with its headings, and Excel holds "
            f"{_ROWS_IN_A_SHEET:,}; export it as CSV, or choose a shorter period"
        )
        raise InputError(Problem(f'sheet "{sheet}"', cause))
    for number, row in enumerate(rows, start=2):
        for heading, cell in zip(header, row, strict=False):
            if isinstance(cell, str) and (length := _excel_length(cell)) > _CHARACTERS_IN_A_CELL:
                cause = (
                    f"has {length:,} characters, and an Excel cell holds "
                    f"{_CHARACTERS_IN_A_CELL:,}; export it as CSV"
                )
                place = f'sheet "{sheet}", row {number}, column "{heading}"'
                raise InputError(Problem(place, cause))


def _excel_length(text: str) -> int:
    """Excel counts in UTF-16, where an emoji is two characters."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "replace")) // 2
