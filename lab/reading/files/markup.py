"""Tables in HTML and in Excel's 2003 XML, both of which labs send under the name .xls."""

import codecs
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from lab.common.code_pages import misread
from lab.reading.files.grid import Grid, check_shape
from lab.reading.files.sheets import Markings, RawSheet, sheet_grid
from lab.reading.parsing.figures import Writing
from lab.reading.request import MAX_SHEET_CELLS, check_size

_FURTHEST_COLUMN = 16_384


def is_markup(text: str) -> bool:
    """Whether a text starts with a tag, and has a table.

    >>> is_markup("<html><TABLE border=1>"), is_markup("<5,mg/L")
    (True, False)
    """
    return bool(re.match(r"\s*<[?!a-zA-Z]", text) and re.search(r"(?i)<(\w+:)?table[\s>]", text))


def declared_encoding(data: bytes) -> str | None:
    """The code page that a web page or an XML file names, where its text needs one.

    >>> declared_encoding('<meta content="text/html; charset=windows-1251">Цинк'.encode("cp1251"))
    'cp1251'
    """
    opening = data[:2000].lstrip()
    found = re.search(rb"""(?i)(?:charset|encoding)=["']?([\w-]+)""", opening)
    if not (found and opening.startswith(b"<") and misread(data)):
        return None
    try:
        b"a".decode(name := codecs.lookup(found[1].decode()).name, "replace")
    except (LookupError, UnicodeError):
        return None
    return None if name.startswith("utf") or name in ("ascii", "iso8859-1") else name


def _number(attributes: dict[str, str], *names: str) -> int:
    """The first of some attributes as a count, such as the 2 of `colspan="2"`, or else 0."""
    digits = next((attributes[name] for name in names if name in attributes), "")
    return int(digits) if re.fullmatch(r"[0-9]{1,9}", digits) else 0


def _is_hidden(attributes: dict[str, str]) -> bool:
    """
    >>> _is_hidden({"hidden": "1"}), _is_hidden({"style": "color:red; display: none"})
    (True, True)
    """
    is_styled_away = re.search(r"(?i)display\s*:\s*none", attributes.get("style", ""))
    return attributes.get("hidden", "0") != "0" or bool(is_styled_away)


@dataclass
class _MarkupSheet:
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    markings: Markings = field(default_factory=Markings)
    spans: dict[int, tuple[int, str]] = field(default_factory=dict)
    """For each column with a cell that spans rows: its last row, and its text."""
    row: int = -1
    column: int = 0
    """Where the next cell goes."""
    described: int = 0
    """How many columns the `<col>` tags have covered."""
    filled: int = 0

    def put(self, text: str) -> None:
        if text:
            self.cells.setdefault(self.row, {})[self.column] = text
            self.filled += 1
            check_size(self.filled, MAX_SHEET_CELLS, "cells")
        self.column += 1

    def move_to(self, column: int) -> None:
        """Go on to a column, and past any cells that reach down into this row."""
        check_size(column, _FURTHEST_COLUMN, "columns")
        while True:
            last, text = self.spans.get(self.column, (-1, ""))
            if last < self.row and self.column >= column:
                return
            self.put(text if last >= self.row else "")

    def start_row(self, told: dict[str, str]) -> None:
        self.row, self.column = max(_number(told, "index") - 1, self.row + 1), 0
        check_shape(self.row + 1, 0)
        if _is_hidden(told):
            self.markings.hidden_rows.add(self.row)

    def describe_columns(self, told: dict[str, str], count: int) -> None:
        first = max(_number(told, "index") - 1, self.described)
        self.described = first + count
        if _is_hidden(told):
            self.markings.hidden_columns.append(range(first, self.described))


class _Sheets(HTMLParser):
    """Collects rows of cells. It expands no entity declarations and fetches nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet = _MarkupSheet()
        self.sheets = {"": self.sheet}
        self.cell: list[str] | None = None
        self.across = self.down = 0
        self.aside = self.is_number = self.lacks_value = False
        self.numbers: set[str] = set()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        told = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        match tag.rpartition(":")[2]:
            case "worksheet":
                self.close_row()
                self.sheet = self.sheets.setdefault(told.get("name", ""), _MarkupSheet())
            case "table":
                self.sheet.described = 0
            case "col":
                self.sheet.describe_columns(told, _number(told, "span") or 1)
            case "column":  # Its span counts the columns after the first.
                self.sheet.describe_columns(told, _number(told, "span") + 1)
            case "tr" | "row":
                self.close_row()
                self.sheet.start_row(told)
            case "td" | "th" | "cell" if self.sheet.row >= 0:
                self.close_cell()
                self.sheet.move_to(_number(told, "index") - 1)
                self.cell, self.lacks_value = [], "formula" in told
                self.across = _number(told, "mergeacross") or _number(told, "colspan") - 1
                self.down = _number(told, "mergedown") or _number(told, "rowspan") - 1
            case "data":
                self.is_number = told.get("type") == "Number"
                self.lacks_value &= told.get("type") != "String"
            case "br" | "p":
                self.handle_data(" ")
            case "sup":  # Without a gap, `8<sup>1</sup>` would be 81.
                self.handle_data("^")
            case "style" | "script" | "comment":
                self.aside = True

    def handle_endtag(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "td" | "th" | "cell":
                self.close_cell()
            case "style" | "script" | "comment":
                self.aside = False

    def handle_data(self, data: str) -> None:
        if self.cell is not None and not self.aside:
            self.cell.append(data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))

    def close_cell(self) -> None:
        if self.cell is None:
            return
        sheet, text, self.cell = self.sheet, "".join(self.cell), None
        if self.is_number and re.fullmatch(r"-?\d+\.\d+", text):
            text = f"{float(text):.15g}"  # Excel writes 0.1 as 0.10000000000000001.
            self.numbers.add(text)
        if self.lacks_value and not text.strip():
            sheet.markings.uncalculated.append((sheet.row, sheet.column))
        if self.down > 0:
            sheet.spans[sheet.column] = (sheet.row + self.down, text)
        sheet.put(text)
        sheet.move_to(sheet.column + self.across)

    def close_row(self) -> None:
        self.close_cell()
        if self.sheet.row >= 0:
            self.sheet.move_to(0)


def markup_grids(file: str, text: str) -> list[Grid]:
    """A grid for each worksheet. The tables of a web page follow one another in one grid."""
    parser = _Sheets()
    parser.feed(text)
    parser.close_row()
    writing = Writing.of_workbook(parser.numbers)
    return [
        sheet_grid(file, RawSheet.of_cells(name, sheet.cells, sheet.markings), writing)
        for name, sheet in parser.sheets.items()
    ]
