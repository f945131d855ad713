"""The wrapping of an xls workbook: a small file system, whose streams lie in scattered sectors."""

import struct
from collections.abc import Iterator, Sequence

_NAMES = ("Workbook", "Book")
_LAST_SECTOR = 0xFFFFFFFA
_ENTRY = struct.Struct("<64sH50xII4x")
"""Of the directory: a stream's name, the name's length, the first sector, and the size."""
_SMALL_STREAM = 4096
_SMALL_SECTOR = 64


def _chain(first: int, following: Sequence[int]) -> Iterator[int]:
    """A stream's sectors. A damaged table may go round in a circle."""
    for _ in following:
        if first > _LAST_SECTOR:
            return
        yield first
        first = following[first]


def joined(data: bytes, pieces: Sequence[slice]) -> bytes:
    return b"".join(data[piece] for piece in pieces)


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def workbook_pieces(data: bytes) -> list[slice]:
    """Where the pieces of the workbook's stream are, in their order."""
    (shift,) = struct.unpack_from("<H", data, 30)
    directory, _, _, small_table, _, more_tables = struct.unpack_from("<6I", data, 48)
    size = 1 << min(shift, 12)

    def sector(number: int) -> slice:
        return slice((number + 1) * size, (number + 2) * size)

    tables = list(_numbers(data[76:512]))
    while more_tables <= _LAST_SECTOR and len(tables) * size < len(data):
        *listed, more_tables = _numbers(data[sector(more_tables)])
        tables += listed
    following = _numbers(joined(data, [sector(n) for n in tables if n <= _LAST_SECTOR]))

    def stream(first: int) -> list[slice]:
        return [sector(number) for number in _chain(first, following)]

    root, *entries = _ENTRY.iter_unpack(joined(data, stream(directory)))
    for name, length, first, stream_size in entries:
        if name[: length - 2].decode("utf-16-le", "replace").title() not in _NAMES:
            continue
        if stream_size >= _SMALL_STREAM:
            return stream(first)
        # Small streams share the sectors of the root's.
        starts = [n for s in stream(root[2]) for n in range(s.start, s.stop, _SMALL_SECTOR)]
        small = _chain(first, _numbers(joined(data, stream(small_table))))
        return [slice(starts[number], starts[number] + _SMALL_SECTOR) for number in small]
    return []


def with_stream(data: bytes, pieces: Sequence[slice], stream: bytes) -> bytes:
    """The file with another stream of the same length in those pieces."""
    changed, start = bytearray(data), 0
    for piece in pieces:
        length = len(changed[piece])
        changed[piece] = stream[start : start + length]
        start += length
    return bytes(changed)
