"""What an xlsx workbook says besides its values.

A sheet's XML is searched with patterns, since parsing it would take longer than calamine takes
to read it. Its cells are gone through one by one only when a search has found something.
"""

import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from lab.common.text import tidy
from lab.reading.figure_count import column_letters
from lab.reading.files.addresses import CellAt, address, column_number
from lab.reading.files.long_cells import check_xml, xml_part
from lab.reading.files.number_formats import is_telling
from lab.reading.files.sheets import Markings, Workbook
from lab.reading.files.survey import Packing, Survey, is_mostly_empty, with_parts

_YES = ("1", "true")
_NO = ("0", "false")
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*["']([^"']*)""")
"""Such as `r="B6"`."""
_PREFIX = re.compile(rb"<(\w+:)?sheetData")
"""Some programs write `<x:row>` for `<row>`."""
_ROW_OR_CELL = re.compile(rb"<row\b([^>]*)>|<c\b([^>]*?)(?:/>|>(.*?)(?:</c>|\Z))", re.DOTALL)
"""The start of a row, or a whole cell: `<c r="B6"><v>800</v></c>` or `<c r="C6"/>`."""
_NO_VALUE = re.compile(rb"(?:</f>|<f\b[^>]*/>)\s*(?:<v\s*/>|<v>\s*</v>)?\s*(?:</c>|\Z)")
"""The end of a formula's cell that has no value.

>>> [bool(_NO_VALUE.search(cell)) for cell in (b"<f>A1</f><v/></c>", b"<f>A1</f><v>0</v></c>")]
[True, False]
"""
_ZERO = re.compile(rb"(?:</f>|<f\b[^>]*/>)\s*<v>0(?:\.0)?</v>")
"""What programs that cannot calculate put for a formula's value: `<f>A1</f><v>0</v>`."""
_SOMETHING = re.compile(rb"(?:</f>|<f\b[^>]*/>)\s*<v\b[^>/]*>(?!(?:0|0\.0)?</v>)")
"""A formula's value that is neither 0 nor empty: `<f>A1</f><v>0.5</v>`."""
_HIDDEN = re.compile(rb"""hidden=["'][1t]|\s(?:ht|width)=["']0["']""")
"""Of a row or a column: `hidden="1"`, or a size of nothing."""
_THREAD_PREAMBLE = re.compile(r"^\[Threaded comment\].*?\nComment:", re.DOTALL)
"""`[Threaded comment]`, and what follows it as far as the line `Comment:`."""


def _attributes(tag: bytes) -> dict[str, str]:
    return {name.decode(): value.decode() for name, value in _ATTRIBUTE.findall(tag)}


class _Element(NamedTuple):
    """A row, or a cell with something in it."""

    at: CellAt
    tag: bytes
    content: bytes | None
    """None for a row."""


def _elements(sheet: bytes) -> Iterator[_Element]:
    """A row or a cell that gives no position follows the one before it."""
    row, column = -1, -1
    for found in _ROW_OR_CELL.finditer(sheet):
        row_tag, cell_tag, content = found.groups()
        if row_tag is not None:
            row, column = int(_attributes(row_tag).get("r", row + 2)) - 1, -1
            yield _Element((row, column), row_tag, None)
            continue
        name = _attributes(cell_tag).get("r", "")
        if letters := name.rstrip("0123456789"):
            row, column = int(name[len(letters) :]) - 1, column_number(letters.upper())
        else:
            column += 1
        if content:
            yield _Element((row, column), cell_tag, content)


def _without_prefix(sheet: bytes) -> bytes:
    found = _PREFIX.search(sheet)
    if not (found and found[1]):
        return sheet
    return sheet.replace(b"<" + found[1], b"<").replace(b"</" + found[1], b"</")


def _hidden_rows(sheet: bytes) -> set[int]:
    if b"hidden=" not in sheet and b' ht="0"' not in sheet:
        return set()
    hidden, row = set(), -1
    for found in re.finditer(rb"<row\b[^>]*", sheet):
        row = int(_attributes(found[0]).get("r", row + 2)) - 1
        if _HIDDEN.search(found[0]):
            hidden.add(row)
    return hidden


def _hidden_columns(sheet: bytes) -> list[range]:
    tags = re.findall(rb"<col\b[^>]*", sheet[: sheet.find(b"<sheetData")])
    spans = (_attributes(tag) for tag in tags if _HIDDEN.search(tag))
    return [range(int(span["min"]) - 1, int(span["max"])) for span in spans]


def _uncalculated(sheet: bytes, *, zeros_too: bool) -> Iterator[CellAt]:
    """A formula whose result is text may rightly be empty, as `=IF(A1="","",A1)` is."""
    signs = (_NO_VALUE, _ZERO) if zeros_too else (_NO_VALUE,)
    if b"</f>" not in sheet or not any(sign.search(sheet) for sign in signs):
        return
    for at, tag, content in _elements(sheet):
        if content and any(sign.search(content) for sign in signs):
            is_empty_text = _attributes(tag).get("t") == "str" and b"<v" in content
            if not is_empty_text or _ZERO.search(content):
                yield at


def _struck(sheet: bytes, styles: set[str]) -> Iterator[CellAt]:
    numbers = "|".join(styles).encode()
    if styles and re.search(rb"""s=["'](?:%b)["']""" % numbers, sheet):
        for at, tag, content in _elements(sheet):
            if content and _attributes(tag).get("s") in styles:
                yield at


def _formats(sheet: bytes, styles: dict[str, str]) -> Iterator[tuple[CellAt, str]]:
    for at, tag, content in _elements(sheet) if styles else ():
        if content and (code := styles.get(_attributes(tag).get("s", "0"))):
            yield at, code


def _reach(sheet: bytes) -> tuple[int, int]:
    """How many rows and columns the cells span. The sheet's own word for it may be wrong."""
    end = sheet.rfind(b"</c>")
    last_row = sheet[sheet.rfind(b"<row", 0, end) : end]
    rows = max((element.at[0] + 1 for element in _elements(last_row)), default=0)
    columns, start = 1, 0
    while found := _beyond(columns - 1).search(sheet, start):
        columns, start = column_number(found[1].decode()) + 1, found.end()
    return rows, columns


def _beyond(column: int) -> re.Pattern[bytes]:
    """A pattern for the cells to the right of a column, which takes their letters.

    >>> _beyond(column_number("AB")).findall(b'r="Z1" r="AB1" r="AC1" r="BA1" r="XFD1"')
    [b'AC', b'BA', b'XFD']
    """
    last = column_letters(column)
    choices = [f"[A-Z]{{{len(last) + 1},}}"]
    for at, letter in enumerate(last):
        if letter < "Z":
            choices.append(f"{last[:at]}[{chr(ord(letter) + 1)}-Z]" + "[A-Z]" * len(last[at + 1 :]))
    return re.compile(rf'r="({"|".join(choices)})\d'.encode())


def _packing(sheet: bytes) -> Packing:
    rows, columns = set(), set()
    for (row, column), _, content in _elements(sheet):
        if content:
            rows.add(row)
            columns.add(column)
    return Packing.of(rows, columns)


def _packed(sheet: bytes, packing: Packing) -> bytes:
    """The sheet with only its filled cells, each at its packed position."""
    start, end = sheet.index(b"<sheetData"), sheet.rindex(b"</sheetData>")
    pieces = [re.sub(rb"<dimension\b[^>]*/>", b"", sheet[:start]), b"<sheetData><row>"]
    for (row, column), tag, content in _elements(sheet):
        if content:
            name = address((packing.rows[row], packing.columns[column])).encode()
            others = re.sub(rb"""\sr=["']\w*["']""", b"", tag)
            pieces.append(b'<c r="%b"%b>%b</c>' % (name, others, content))
    return b"".join([*pieces, b"</row>", sheet[end:]])


def _found(archive: zipfile.ZipFile, part: str, path: str) -> list[ElementTree.Element]:
    if part not in archive.namelist():
        return []
    return ElementTree.fromstring(xml_part(archive, part)).findall(path)


def _telling_styles(archive: zipfile.ZipFile) -> dict[str, str]:
    """The number format of each style that changes what a cell means."""
    formats = _found(archive, "xl/styles.xml", "{*}numFmts/*")
    codes = {element.get("numFmtId"): element.get("formatCode", "") for element in formats}
    telling = {number: code for number, code in codes.items() if is_telling(code)}
    styles = _found(archive, "xl/styles.xml", "{*}cellXfs/*") if telling else []
    return {
        str(number): code
        for number, style in enumerate(styles)
        if (code := telling.get(style.get("numFmtId")))
    }


def _struck_styles(archive: zipfile.ZipFile) -> set[str]:
    """The styles whose font has a line through it."""
    fonts = {
        str(number)
        for number, font in enumerate(_found(archive, "xl/styles.xml", "{*}fonts/*"))
        if any(strike.get("val") not in _NO for strike in font.findall("{*}strike"))
    }
    styles = _found(archive, "xl/styles.xml", "{*}cellXfs/*") if fonts else []
    return {str(number) for number, style in enumerate(styles) if style.get("fontId") in fonts}


def _comments(archive: zipfile.ZipFile, sheet_part: str) -> Iterator[tuple[str, str]]:
    """Each with its cell's name. Excel keeps a copy of a thread here too, after a preamble."""
    folder, _, name = sheet_part.rpartition("/")
    parts = linked_parts(archive, f"{folder}/_rels/{name}.rels").values()
    for part in (part for part in parts if "comment" in part.lower() and part.endswith(".xml")):
        for comment in _found(archive, part, "{*}commentList/*"):
            text = "".join(run.text or "" for run in comment.iterfind(".//{*}t"))
            if text := tidy(_THREAD_PREAMBLE.sub("", text)):
                yield comment.get("ref", ""), text


def linked_parts(archive: zipfile.ZipFile, links: str) -> dict[str, str]:
    """The parts that a workbook links to, by the links' ids. Their case may differ in the zip."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    parts = {}
    for link in _found(archive, links, "*"):
        target = link.get("Target", "").lower().removeprefix("/").removeprefix("../")
        if part := names.get(f"xl/{target}") or names.get(target):
            parts[link.get("Id", "")] = part
    return parts


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    parts = linked_parts(archive, "xl/_rels/workbook.xml.rels")
    for sheet in _found(archive, "xl/workbook.xml", "{*}sheets/*"):
        link = next((link for key, link in sheet.items() if key.endswith("}id")), "")
        if link in parts:
            yield sheet.get("name", ""), parts[link]


def survey_xlsx(data: bytes, archive: zipfile.ZipFile) -> Survey:
    settings: dict[str, str] = {}
    for tag in ("workbookPr", "calcPr"):
        for element in _found(archive, "xl/workbook.xml", "{*}" + tag):
            settings |= element.attrib
    for part in archive.namelist():
        if part.lower() in ("xl/sharedstrings.xml", "xl/styles.xml"):
            check_xml(archive, part)
    # Only a program that has not calculated its formulas asks Excel to do so on opening.
    zeros_too = settings.get("fullCalcOnLoad") in _YES
    is_manual = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in _NO
    survey = Survey(data, book=Workbook(from_1904=settings.get("date1904") in _YES))
    styles, struck, packed = _telling_styles(archive), _struck_styles(archive), {}
    for name, part in _sheet_parts(archive):
        sheet = _without_prefix(xml_part(archive, part))
        survey.book.is_stale |= is_manual and b"</f>" in sheet
        survey.markings[name] = Markings(
            hidden_rows=_hidden_rows(sheet),
            hidden_columns=_hidden_columns(sheet),
            uncalculated=list(_uncalculated(sheet, zeros_too=zeros_too)),
            formats=dict(_formats(sheet, styles)),
            struck=list(_struck(sheet, struck)),
            comments=dict(_comments(archive, part)),
        )
        if not survey.markings[name].uncalculated and b"</f>" in sheet:
            survey.book.formulas.add(bool(_SOMETHING.search(sheet)))
        if is_mostly_empty(*_reach(sheet), len(sheet)):
            packing = _packing(sheet)
            survey.packings[name], packed[part] = packing, _packed(sheet, packing)
    survey.data = with_parts(data, packed)
    return survey
