"""Refusing a cell of many megabytes from its bytes, before any reader has made a copy of it.

The bytes are taken a block at a time, and a cell that fills a whole block is far past the limit.
The limit itself is checked later, on the cells of the grid.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO

from lab.common.problems import InputError
from lab.reading.request import MAX_CELL_LENGTH

BLOCK = 4_000_000

_MARKUP = re.compile(rb"\W{0,200}<\0*[?!A-Za-z]")
r"""The start of a web page or of XML, after any byte-order mark.

>>> bool(_MARKUP.match(b"\xef\xbb\xbf\n<html>")), bool(_MARKUP.match(b",,<5"))
(True, False)
"""
_SHARED_STRING = re.compile(rb"[<:]si[ >/]")
"""The start of one cell's text in an xlsx, `<si>`, which may hold any number of other tags."""


def too_long() -> InputError:
    return InputError(f"has a cell of more than {MAX_CELL_LENGTH:,} characters")


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(stream.read, BLOCK), b"")


def check_text(stream: IO[bytes]) -> None:
    """Refuse a text file in which one cell fills a block."""
    is_markup, is_quoted = None, False
    for block in _blocks(stream):
        if len(block) < BLOCK:
            return
        if is_markup is None:
            is_markup = bool(_MARKUP.match(block))
        if not (b"<" in block if is_markup else b"\n" in block or b"\r" in block):
            raise too_long()
        if b'"' in block:
            is_quoted = _ends_inside_quotes(block)
        elif is_quoted and not is_markup:
            raise InputError(f'{too_long()}, or a quotation mark (") that is never closed')


def _ends_inside_quotes(block: bytes) -> bool:
    r"""Whether the last quotation mark opens a field, as one for inches does not.

    >>> [_ends_inside_quotes(b) for b in (b'A,"Lot', b'A,6" pipe', b'A,"Lot 1,",5')]
    [True, False, False]
    """
    before, _, after = block.rpartition(b'"')
    return before[-1:] in b",;\t|\r\n" and after[:1] not in b",;\t|\r\n"


def xml_blocks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """One of a workbook's XML parts, for as long as no text fills a block."""
    holds_strings = part.lower().endswith("sharedstrings.xml")
    with archive.open(part) as stream:
        for block in _blocks(stream):
            is_divided = _SHARED_STRING.search(block) if holds_strings else b"<" in block
            if len(block) == BLOCK and not is_divided:
                raise too_long()
            yield block


def check_xml(archive: zipfile.ZipFile, part: str) -> None:
    for _ in xml_blocks(archive, part):
        pass


def xml_part(archive: zipfile.ZipFile, part: str) -> bytes:
    whole = io.BytesIO()
    whole.writelines(xml_blocks(archive, part))
    return whole.getvalue()
