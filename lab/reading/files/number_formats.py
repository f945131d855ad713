"""Number formats that change what a cell means, as `"<"0.0` and `000` do.

The workbook reader gives bare numbers. An xlsx file's formats are read here and applied; in other
workbooks they are only noticed.
"""

import io
import operator
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree

from lab.reading.parsing.values import UNMARKED, read_flags
from lab.units import Dimension, is_unit

Formats = dict[tuple[int, int], str]
"""A sheet's telling formats, by row and column from 0."""

_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])*')
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|((?i:general)|[0#?@][0#?.,]*)|(.)')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d*\.?\d+)\]")
_TESTS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
_XLS_FORMAT = re.compile(rb"\x1e\x04.\x00..(.)\x00([\x00\x01])", re.DOTALL)
_ODS_FORMAT = re.compile(rb'<number:text>[^<]*&[lg]t;|<number:number [^>]*integer-digits="[2-9]')


def _section(code: str, number: Decimal) -> tuple[str, Decimal]:
    """The part of a format that applies to a number, and the number as that part shows it."""
    sections = [*filter(None, _SECTION.findall(code))][:3] or [""]
    if any(conditions := [_CONDITION.search(section) for section in sections]):
        for section, condition in zip(sections, conditions, strict=True):
            if not condition or _TESTS[condition[1]](number, Decimal(condition[2])):
                return section, abs(number) if "<" in _CONDITION.sub("", section) else number
        return "", number
    if number < 0 and len(sections) > 1:
        return sections[1], -number
    return sections[2 if number == 0 and len(sections) > 2 else 0], number


def _tells(literal: str) -> bool:
    """Whether some text beside a number is a qualifier or a unit of concentration."""
    marks = read_flags(re.sub(r"[\d.,]+", " ", literal))
    return (marks != UNMARKED and not marks.unknown) or is_unit(literal, Dimension.CONCENTRATION)


def shown(figure: str, code: str) -> str:
    """A figure in all its digits, with any qualifier, unit or leading zeros that a format adds."""
    section, number = _section(code, Decimal(figure))
    before, digits, after = "", "", ""
    for quoted, escaped, placeholder, other in _TOKEN.findall(section):
        digits += placeholder
        if digits:
            after += quoted + escaped + other
        else:
            before += quoted + escaped + other
    if re.fullmatch("0+", digits) and figure.isdecimal() and not after.strip():
        is_name = _tells(before) or re.match(r"[^\W\d]", before)
        return (before if is_name else "") + figure.zfill(len(digits))
    if _tells(before) or _tells(after):
        return f"{before}{format(number, 'f') if digits else ''}{after}"
    return figure


def _is_telling(code: str) -> bool:
    return any(shown(figure, code) != figure for figure in ("1", "-1", "0", "0.000001", "9999999"))


def _elements(archive: zipfile.ZipFile, part: str, path: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(archive.read(part)).findall(path)


def _cells(sheet: bytes, styles: dict[str, str]) -> Iterator[tuple[tuple[int, int], str]]:
    row, column = -1, -1
    for event, element in ElementTree.iterparse(io.BytesIO(sheet), ("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if event == "end":
            element.clear()
        elif tag == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
        elif tag == "c":
            letters = element.get("r", "").rstrip("0123456789")
            places = (26**n * (ord(letter) - 64) for n, letter in enumerate(reversed(letters)))
            column = sum(places) - 1 if letters else column + 1
            if code := styles.get(element.get("s", "0")):
                yield (row, column), code


def _xlsx_formats(archive: zipfile.ZipFile) -> dict[str, Formats]:
    formats = _elements(archive, "xl/styles.xml", "{*}numFmts/*")
    codes = {element.get("numFmtId"): element.get("formatCode", "") for element in formats}
    styles = {
        str(number): code
        for number, style in enumerate(_elements(archive, "xl/styles.xml", "{*}cellXfs/*"))
        if (code := codes.get(style.get("numFmtId"))) and _is_telling(code)
    }
    if not styles:
        return {}
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "*")
    parts = {link.get("Id"): link.get("Target", "") for link in links}
    found = {}
    for sheet in _elements(archive, "xl/workbook.xml", "{*}sheets/*"):
        part = parts[next((link for key, link in sheet.items() if key.endswith("}id")), "")]
        content = archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
        found[sheet.get("name", "")] = dict(_cells(content, styles))
    return found


def _xls_codes(data: bytes) -> Iterator[str]:
    for record in _XLS_FORMAT.finditer(data):
        width, encoding = (2, "utf-16-le") if record[2][0] else (1, "latin-1")
        start = record.end()
        yield data[start : start + record[1][0] * width].decode(encoding, "replace")


def telling_formats(data: bytes) -> dict[str, Formats] | None:
    """Each sheet's telling formats. None when the workbook has some that cannot be placed."""
    if not data.startswith(b"PK"):
        codes = (code for code in _xls_codes(data) if re.search(r"[0#@]|General", code))
        return None if any(map(_is_telling, codes)) else {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = set(archive.namelist())
        if "xl/styles.xml" in parts:
            return _xlsx_formats(archive)
        if "xl/styles.bin" in parts:
            styles = archive.read("xl/styles.bin")
            return None if re.search(rb'["\\]\x00[<>]\x00|\x00\x00(0\x00){2}', styles) else {}
        ods = parts & {"content.xml", "styles.xml"}
        return None if any(_ODS_FORMAT.search(archive.read(part)) for part in ods) else {}
