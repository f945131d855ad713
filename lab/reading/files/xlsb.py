"""What an xlsb workbook says besides its values. The records are those of [MS-XLSB]."""

import struct
import zipfile
from collections.abc import Iterator

from lab.reading.files.long_cells import BLOCK, too_long
from lab.reading.files.number_formats import xlsb_has_telling
from lab.reading.files.sheets import Markings, Workbook
from lab.reading.files.survey import Packing, Survey, is_mostly_empty, with_parts
from lab.reading.files.xlsx import linked_parts

_ROW, _COLUMNS, _SETTINGS, _SHEET = 0, 60, 153, 156
_CELLS = range(2, 12)
"""The records of cells that hold something. Each begins with its column."""
_FORMULAS = {8: 4, 9: 8}
"""Those of formulas that give text or a number, and the size of its length or of its value."""
_HIDDEN_ROW, _HIDDEN_COLUMNS, _DATE_1904 = 0x10, 0x01, 0x01
_NUMBER = struct.Struct("<I")


def _seven_bits_at_a_time(part: bytes, at: int) -> tuple[int, int]:
    r"""A number whose bytes each say in their top bit that another follows, and where it ends.

    >>> _seven_bits_at_a_time(b"\x99\x01", 0)
    (153, 2)
    """
    number = 0
    for shift in (0, 7, 14, 21):
        byte, at = part[at], at + 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, at


def _records(part: bytes) -> Iterator[tuple[int, int]]:
    """Each record's kind, and where its body starts."""
    at = 0
    while at < len(part):
        kind, at = _seven_bits_at_a_time(part, at)
        size, at = _seven_bits_at_a_time(part, at)
        if size > BLOCK:
            raise too_long()
        yield kind, at
        at += size


def _number(part: bytes, at: int) -> int:
    return int.from_bytes(part[at : at + _NUMBER.size], "little")


def _string(part: bytes, at: int) -> tuple[str, int]:
    """Some text after its length, and where it ends."""
    start = at + _NUMBER.size
    end = start + 2 * _number(part, at)
    return part[start:end].decode("utf-16-le", "replace"), end


def _looked_over(sheet: bytes, book: Workbook) -> tuple[Markings, set[int], set[int]]:
    """A sheet's markings, and its filled rows and columns. Its formulas are noted in the `book`."""
    markings, rows, columns, row = Markings(), set(), set(), 0
    for kind, at in _records(sheet):
        if kind in _CELLS:
            rows.add(row)
            columns.add(_number(sheet, at))
            if size := _FORMULAS.get(kind):
                book.formulas.add(any(sheet[at + 8 : at + 8 + size]))
        elif kind == _ROW:
            row = _number(sheet, at)
            if sheet[at + 11] & _HIDDEN_ROW:
                markings.hidden_rows.add(row)
        elif kind == _COLUMNS and sheet[at + 16] & _HIDDEN_COLUMNS:
            markings.hidden_columns.append(range(_number(sheet, at), _number(sheet, at + 4) + 1))
    return markings, rows, columns


def _packed(sheet: bytes, packing: Packing) -> bytes:
    packed = bytearray(sheet)
    for kind, at in _records(sheet):
        if kind in _CELLS:
            _NUMBER.pack_into(packed, at, packing.columns[_number(sheet, at)])
        elif kind == _ROW:
            _NUMBER.pack_into(packed, at, packing.rows.get(_number(sheet, at), 0))
    return bytes(packed)


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    return archive.read(name) if name in archive.namelist() else b""


def survey_xlsb(data: bytes, archive: zipfile.ZipFile) -> Survey:
    for _ in _records(_part(archive, "xl/sharedStrings.bin")):
        pass  # Which refuses one that is too long.
    survey = Survey(data)
    survey.book.has_unread_formats = xlsb_has_telling(_part(archive, "xl/styles.bin"))
    book, packed = archive.read("xl/workbook.bin"), {}
    parts = linked_parts(archive, "xl/_rels/workbook.bin.rels")
    for kind, at in _records(book):
        if kind == _SETTINGS:
            survey.book.from_1904 = bool(book[at] & _DATE_1904)
        elif kind == _SHEET:
            link, end = _string(book, at + 8)
            if link not in parts:
                continue
            name, sheet = _string(book, end)[0], archive.read(parts[link])
            survey.markings[name], rows, columns = _looked_over(sheet, survey.book)
            if rows and is_mostly_empty(max(rows) + 1, max(columns) + 1, len(sheet)):
                survey.packings[name] = Packing.of(rows, columns)
                packed[parts[link]] = _packed(sheet, survey.packings[name])
    survey.data = with_parts(data, packed)
    return survey
