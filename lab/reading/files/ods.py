"""OpenDocument spreadsheets.

They are read here and not by calamine, which tells nothing of what is hidden, merged or
uncalculated, and which spells out the million empty rows that one tag can stand for.
"""

import re
import zipfile
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from xml.parsers import expat

from lab.common.problems import InputError
from lab.reading.files.grid import check_shape
from lab.reading.files.long_cells import too_long, xml_blocks
from lab.reading.files.number_formats import ods_has_telling
from lab.reading.files.sheets import CellSpan, Markings, RawSheet, Workbook, cell_text
from lab.reading.request import MAX_CELL_LENGTH, MAX_SHEET_CELLS

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape")
_GAPS = ("text:s", "text:tab", "text:line-break", "text:p")
_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M(\d\d?)(?:\.\d*)?S")
"""A time of day or a length of time, such as `PT08H30M00S`."""

Attributes = dict[str, str]


def _clock(duration: str) -> str:
    """
    >>> _clock("PT08H30M00S"), _clock("PT24H00M00S")
    ('08:30:00', '1 day, 0:00:00')
    """
    if not (found := _DURATION.fullmatch(duration)):
        return duration
    hours, minutes, seconds = map(int, found.groups())
    if hours < 24:
        return cell_text(time(hours, minutes, seconds))
    return cell_text(timedelta(hours=hours, minutes=minutes, seconds=seconds))


def _count(told: Attributes, name: str) -> int:
    return int(told.get(f"table:number-{name}", 1))


def _is_hidden(told: Attributes) -> bool:
    return told.get("table:visibility", "visible") != "visible"


@dataclass
class _OdsTable:
    name: str
    hidden: bool
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    markings: Markings = field(default_factory=Markings)
    merged: list[CellSpan] = field(default_factory=list)
    row: int = 0
    column: int = 0
    described: int = 0
    """How many columns the tags for columns have covered."""

    def describe_columns(self, told: Attributes) -> None:
        first, self.described = self.described, self.described + _count(told, "columns-repeated")
        if _is_hidden(told):
            self.markings.hidden_columns.append(range(first, self.described))

    def add_cell(self, told: Attributes, text: str | None) -> None:
        first, self.column = self.column, self.column + _count(told, "columns-repeated")
        if text:
            check_shape(0, self.column - first)
            row = self.cells.setdefault(self.row, {})
            row.update(dict.fromkeys(range(first, self.column), text))
            if (down := _count(told, "rows-spanned")) > 1:
                self.merged.append(((self.row, first), (self.row + down - 1, first)))
        elif text is None and "table:formula" in told and "office:string-value" not in told:
            self.markings.uncalculated.append((self.row, first))

    def end_row(self, told: Attributes) -> None:
        rows = range(self.row, self.row + _count(told, "rows-repeated"))
        if cells := self.cells.get(self.row):
            check_shape(len(self.cells) + len(rows) - 1, len(cells), MAX_SHEET_CELLS)
            self.cells.update(dict.fromkeys(rows, cells))
            if _is_hidden(told):
                self.markings.hidden_rows.update(rows)
        self.row, self.column = rows.stop, 0

    def sheet(self) -> RawSheet:
        sheet = RawSheet.of_cells(self.name, self.cells, self.markings)
        sheet.merged, sheet.hidden = self.merged, self.hidden
        return sheet


class _OdsContent:
    """Takes the tags of `content.xml` as they come."""

    def __init__(self) -> None:
        self.book = Workbook()
        self.table = _OdsTable("", hidden=False)
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.row: Attributes = {}
        self.cell: Attributes = {}
        self.text: str | None = None
        """The cell's, once it has a paragraph."""
        self.asides = 0
        self.is_in_paragraph = False

    def start(self, tag: str, told: Attributes) -> None:
        if tag in _ASIDES:
            self.asides += 1
        elif self.asides:
            return
        elif tag in _CELLS:
            self.cell, self.text = told, None
        elif tag in _GAPS:
            self.is_in_paragraph = True
            self.text = "" if self.text is None else f"{self.text} "
        elif tag == "table:table-row":
            self.row = told
        elif tag == "table:table-column":
            self.table.describe_columns(told)
        else:
            self._start_setting(tag, told)

    def _start_setting(self, tag: str, told: Attributes) -> None:
        match tag:
            case "table:table":
                hidden = told.get("table:style-name") in self.hidden_styles
                self.table = _OdsTable(told.get("table:name", ""), hidden)
            case "style:style":
                self.style = told.get("style:name", "")
            case "style:table-properties" if told.get("table:display") == "false":
                self.hidden_styles.add(self.style)
            case "table:null-date":
                self.book.from_1904 = told.get("table:date-value", "").startswith("1904")

    def add_text(self, text: str) -> None:
        if self.is_in_paragraph and not self.asides:
            self.text = (self.text or "") + text
            if len(self.text) > MAX_CELL_LENGTH:
                raise too_long()

    def end(self, tag: str) -> None:
        if tag in _ASIDES:
            self.asides -= 1
        elif self.asides:
            return
        elif tag == "text:p":
            self.is_in_paragraph = False
        elif tag in _CELLS:
            self.table.add_cell(self.cell, value := self._value())
            if value is not None and "table:formula" in self.cell:
                self.book.formulas.add(value not in ("", "0"))
        elif tag == "table:table-row":
            self.table.end_row(self.row)
        elif tag == "table:table":
            self.book.sheets.append(self.table.sheet())

    def _value(self) -> str | None:
        """The cell's stored value, or else its text. None if it has neither."""
        told = self.cell
        if told.get("calcext:value-type") == "error":
            return self.text
        if number := told.get("office:value"):
            self.book.numbers.add(float(number))
            return cell_text(float(number))
        if day := told.get("office:date-value"):
            moment = datetime.fromisoformat(day).replace(tzinfo=None)
            return cell_text(moment if "T" in day else moment.date())
        if duration := told.get("office:time-value"):
            return _clock(duration)
        if answer := told.get("office:boolean-value"):
            return answer.title()
        return told.get("office:string-value") or self.text


def _refuse_entities(*_: object) -> None:
    raise InputError("declares XML entities, which no spreadsheet does")


def ods_workbook(archive: zipfile.ZipFile) -> Workbook:
    content, parser = _OdsContent(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = content.add_text, _refuse_entities
    for block in xml_blocks(archive, "content.xml"):
        parser.Parse(block)
        content.book.has_unread_formats |= ods_has_telling(block)
    parser.Parse(b"", True)
    if "styles.xml" in archive.namelist():
        styles = xml_blocks(archive, "styles.xml")
        content.book.has_unread_formats |= any(map(ods_has_telling, styles))
    return content.book
