"""Number formats that change what a cell means, as `"<"0.0` and `000` do.

The workbook reader gives bare numbers. An xlsx file's formats are applied; in other workbooks
they are only noticed.
"""

import operator
import re
from collections.abc import Iterator
from decimal import Decimal

from lab.reading.parsing.values import UNMARKED, read_flags
from lab.units import Dimension, is_unit

_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])*')
"""One of the parts of a format that semicolons divide, such as `"<"0.0` in `"<"0.0;0`."""
_TOKEN = re.compile(
    r'"([^"]*)"'  # Quoted text: "<"
    r"|\\(.)"  # An escaped character: \<
    r"|\[[^\]]*\]|[_*]."  # What shows no text: [Red] and the padding _)
    r"|((?i:general)|[0#?@][0#?.,]*)"  # The place of the digits: #,##0.0
    r"|(.)"
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d*\.?\d+)\]")
"""When a section applies, such as `[<0.5]`."""
_TESTS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
_XLS_FORMAT = re.compile(rb"\x1e\x04.\x00..(.)\x00([\x00\x01])", re.DOTALL)
r"""The start of an xls FORMAT record: its code's length, and whether that is in UTF-16.

>>> list(_xls_codes(b"\x1e\x04\x08\x00\xa4\x00\x03\x00\x00000"))
['000']
"""
_XLSB_FORMAT = re.compile(rb'["\\]\x00[<>]\x00|\x00\x00(0\x00){2}')
"""In UTF-16, a quoted or escaped sign, or a code that starts with two zeros.

>>> bool(_XLSB_FORMAT.search('"<"0.0'.encode("utf-16-le")))
True
"""
_ODS_FORMAT = re.compile(rb'<number:text>[^<]*&[lg]t;|<number:number [^>]*integer-digits="[2-9]')
"""A style that adds a sign or leading zeros.

>>> bool(_ODS_FORMAT.search(b"<number:text>&lt;</number:text>"))
True
>>> bool(_ODS_FORMAT.search(b'<number:number number:min-integer-digits="3"/>'))
True
"""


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
    if number == 0 and len(sections) > 2:
        return sections[2], number
    return sections[0], number


def _tells(literal: str) -> bool:
    """Whether some text beside a number is a qualifier or a unit of concentration.

    >>> _tells("<"), _tells(" mg/L"), _tells("$")
    (True, True, False)
    """
    marks = read_flags(re.sub(r"[\d.,]+", " ", literal))
    return (marks != UNMARKED and not marks.unknown) or is_unit(literal, Dimension.CONCENTRATION)


def shown(figure: str, code: str) -> str:
    """A figure in all its digits, with any qualifier, unit or leading zeros that a format adds.

    >>> shown("0.25", '"<"0.0'), shown("7", '"MH-"000'), shown("0.2", '[<0.5]"<0.5";0.0')
    ('<0.25', 'MH-007', '<0.5')
    """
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


def is_telling(code: str) -> bool:
    """Whether a format changes the meaning of any of a few trial figures.

    >>> is_telling('"<"0.0'), is_telling("#,##0.00")
    (True, False)
    """
    return any(shown(figure, code) != figure for figure in ("1", "-1", "0", "0.000001", "9999999"))


def _xls_codes(data: bytes) -> Iterator[str]:
    for record in _XLS_FORMAT.finditer(data):
        width, encoding = (2, "utf-16-le") if record[2][0] else (1, "latin-1")
        start = record.end()
        yield data[start : start + record[1][0] * width].decode(encoding, "replace")


def xls_has_telling(data: bytes) -> bool:
    # Bytes may look like a record by chance. A true code, such as `0.0`, shows digits.
    codes = (code for code in _xls_codes(data) if re.search(r"[0#@]|General", code))
    return any(map(is_telling, codes))


def xlsb_has_telling(styles: bytes) -> bool:
    return bool(_XLSB_FORMAT.search(styles))


def ods_has_telling(xml: bytes) -> bool:
    return bool(_ODS_FORMAT.search(xml))
