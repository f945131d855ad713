"""What an xls workbook says besides its values. The records are those of Microsoft's [MS-XLS]."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from lab.reading.files.compound_files import joined, with_stream, workbook_pieces
from lab.reading.files.number_formats import xls_has_telling
from lab.reading.files.sheets import Markings, Workbook
from lab.reading.files.survey import Packing, Survey, is_mostly_empty

_BEGIN, _END, _PASSWORD, _DATE_1904, _SHEET = 0x809, 0x0A, 0x2F, 0x22, 0x85
_ROW, _COLUMNS, _DIMENSIONS, _FORMULA, _UNCALCULATED = 0x208, 0x7D, 0x200, 0x06, 0x5E
_CELLS = {_FORMULA, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}
"""The records of cells that hold something. Each begins with its row."""
_HIDDEN_ROW, _HIDDEN_COLUMNS = 0x20, 0x01
_EMPTY_TEXT = 3
_EXCEL_97 = 0x600
_WIDTH = 256
_CELL_BYTES = 14
_HEAD = struct.Struct("<HH")
_WORD = struct.Struct("<H")


class _XlsRecord(NamedTuple):
    kind: int
    start: int
    body: bytes


def _records(stream: bytes, start: int) -> Iterator[_XlsRecord]:
    """Those of the workbook's own part or of one sheet, without those of the charts inside it."""
    depth = 0
    while start + _HEAD.size <= len(stream):
        kind, size = _HEAD.unpack_from(stream, start)
        start += _HEAD.size
        if kind == _BEGIN:
            depth += 1
        if depth == 1:
            yield _XlsRecord(kind, start, stream[start : start + size])
        if kind == _END and not (depth := depth - 1):
            return
        start += size


def _word(body: bytes, at: int = 0) -> int:
    return int.from_bytes(body[at : at + 2], "little")


def _markings(records: list[_XlsRecord]) -> Markings:
    markings = Markings()
    for kind, _, body in records:
        if kind == _ROW and _word(body, 12) & _HIDDEN_ROW:
            markings.hidden_rows.add(_word(body))
        elif kind == _COLUMNS and (_word(body, 8) & _HIDDEN_COLUMNS or not _word(body, 4)):
            markings.hidden_columns.append(range(_word(body), _word(body, 2) + 1))
    return markings


def _pack(stream: bytearray, records: list[_XlsRecord], packing: Packing) -> None:
    for kind, start, body in records:
        if kind in _CELLS:
            _WORD.pack_into(stream, start, packing.rows[_word(body)])
        elif kind == _DIMENSIONS:  # calamine sets aside room for as many cells as this claims.
            stream[start : start + len(body)] = bytes(len(body))


def _is_something(value: bytes) -> bool:
    """Whether a formula's stored value is neither 0 nor empty text."""
    is_empty_text = value.endswith(b"\xff\xff") and value[0] == _EMPTY_TEXT
    return any(value) and not is_empty_text


def _sheet_name(body: bytes, version: int) -> str:
    if version < _EXCEL_97:
        return body[7:].decode("cp1252", "replace")
    return body[8:].decode("utf-16-le" if body[7] & 1 else "latin-1", "replace")


def survey_xls(data: bytes) -> Survey:
    """Only its rows are ever packed, since a sheet has no more than 256 columns."""
    survey = Survey(data, book=Workbook(has_unread_formats=xls_has_telling(data)))
    try:
        pieces = workbook_pieces(data)
    except (struct.error, IndexError, ValueError):  # calamine may read it all the same.
        survey.book.is_unsurveyed = True
        return survey
    stream = joined(data, pieces)
    book = list(_records(stream, 0))
    if not book or any(record.kind == _PASSWORD for record in book):
        return survey
    survey.book.from_1904 = any(kind == _DATE_1904 and _word(body) for kind, _, body in book)
    packed = bytearray(stream)
    for sheet in (record.body for record in book if record.kind == _SHEET):
        name = _sheet_name(sheet, version=_word(book[0].body))
        records = list(_records(stream, int.from_bytes(sheet[:4], "little")))
        survey.markings[name] = _markings(records)
        survey.book.is_stale |= {_UNCALCULATED, _FORMULA} <= {record.kind for record in records}
        values = (body[6:14] for kind, _, body in records if kind == _FORMULA)
        survey.book.formulas.update(map(_is_something, values))
        rows = {_word(body) for kind, _, body in records if kind in _CELLS}
        if is_mostly_empty(max(rows, default=0), _WIDTH, size=len(rows) * _WIDTH * _CELL_BYTES):
            packing = Packing.of(rows, range(_WIDTH))
            survey.packings[name] = packing
            _pack(packed, records, packing)
    if survey.packings:
        survey.data = with_stream(data, pieces, bytes(packed))
    return survey
