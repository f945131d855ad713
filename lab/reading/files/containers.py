"""Bytes to grids. A file is told by its content, because labs' extensions often lie."""

import io
import lzma
import re
import zipfile
import zlib
from dataclasses import replace
from typing import NamedTuple

from lab.common.code_pages import misread
from lab.common.problems import InputError, Problem, located
from lab.common.text import decode
from lab.reading.files.delimited import delimited_grid
from lab.reading.files.grid import Grid
from lab.reading.files.long_cells import check_text
from lab.reading.files.markup import declared_encoding, is_markup, markup_grids
from lab.reading.files.pdfs import is_pdf
from lab.reading.files.workbooks import workbook_grids
from lab.reading.outcome import Skipped
from lab.reading.request import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, Upload, check_size
from lab.records import Source

MAX_MEMBERS = 1_000

_OPENING = 8_000
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_XLS = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NOT_TABLES = {
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}
_ZIP_ERRORS = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError,
)  # fmt: skip


class _NoTableError(InputError):
    """The file is of a kind that holds no table, which is no fault inside a zip."""

    def __init__(self, what: str) -> None:
        super().__init__(f"is {what}, not a table; ask the lab for its CSV or Excel export")


def _is_binary(text: str) -> bool:
    r"""Whether there are more than ten control characters near the start.

    >>> _is_binary("\x01\x02" * 6), _is_binary("a\tb\r\n" * 20)
    (True, False)
    """
    return len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > 10


def _decoded(data: bytes, encoding: str | None) -> str:
    return data.decode(encoding, "replace") if encoding else decode(data)


def _text_grids(upload: Upload, encoding: str | None) -> list[Grid]:
    if _is_binary(_decoded(upload.data[:_OPENING], encoding)):
        raise _NoTableError("binary data")
    check_text(io.BytesIO(upload.data))
    encoding = encoding or declared_encoding(upload.data)
    text = _decoded(upload.data, encoding)
    if is_markup(text):
        grids = markup_grids(upload.name, text)
    else:
        grids = [delimited_grid(Source(upload.name), text)]
    doubts = () if encoding else _encoding_warnings(upload)
    return [replace(grid, warnings=(*doubts, *grid.warnings)) for grid in grids]


def _encoding_warnings(upload: Upload) -> tuple[str, ...]:
    if not (doubt := misread(upload.data)):
        return ()
    from charset_normalizer import from_bytes

    guess = from_bytes(upload.data[:100_000]).best()
    hint = f' (it may be "{guess.encoding}")' if guess else ""
    return (f"{upload.name}: {doubt}; save it as UTF-8, or give its encoding in a profile{hint}",)


def _member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """One that is larger than a file may be has its cells' lengths checked before it is held."""
    if entry.file_size > MAX_FILE_BYTES:
        with archive.open(entry) as stream:
            check_text(stream)
    return archive.open(entry).read(entry.file_size)


def _members(upload: Upload) -> list[Upload] | None:
    """The files in a zip, or None when the zip is a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(upload.data)) as archive:
            entries = archive.infolist()
            unpacked = sum(entry.file_size for entry in entries)
            check_size(unpacked, MAX_UNPACKED_BYTES, "bytes when unpacked")
            if _WORKBOOK_PARTS & set(archive.namelist()):
                return None
            if "word/document.xml" in archive.namelist():
                raise _NoTableError("a Word document")
            check_size(len(entries), MAX_MEMBERS, "files in it")
            return [
                Upload(f"{upload.name}/{entry.filename}", _member(archive, entry))
                for entry in entries
                if not (entry.is_dir() or entry.filename.startswith("__MACOSX/"))
            ]
    except InputError:
        raise
    except _ZIP_ERRORS:
        raise InputError("is a damaged or password-protected zip file or workbook") from None


def _grids(
    upload: Upload, encoding: str | None, *, zipped: bool = False
) -> list[Grid | Skipped | Upload]:
    """A PDF is given back as it is."""
    if is_pdf(upload.data):
        return [upload]
    try:
        for signature, what in _NOT_TABLES.items():
            if upload.data.startswith(signature):
                raise _NoTableError(what)
        if not upload.data.startswith((*_ZIP, _XLS)):
            return [*_text_grids(upload, encoding)]
        members = _members(upload) if upload.data.startswith(_ZIP) else None
        if members is None:
            return [*workbook_grids(upload.name, upload.data)]
        if zipped:
            raise InputError("is a zip inside a zip; unpack the outer one")
        return [found for member in members for found in _grids(member, encoding, zipped=True)]
    except MemoryError:
        cause = "is too large for this machine's memory; split it into smaller files"
        raise InputError(Problem(upload.name, cause)) from None
    except InputError as error:
        if zipped and isinstance(error, _NoTableError):
            return [Skipped(upload.name, "not a table")]
        with located(upload.name):
            raise


class Unpacked(NamedTuple):
    grids: list[Grid]
    """Every sheet that has anything in it."""
    skipped: list[Skipped]
    """The parts of a zip that are neither tables nor PDFs."""
    pdfs: list[Upload]


def unpack_all(upload: Upload, encoding: str | None = None) -> Unpacked:
    """Everything that a lab's file holds."""
    found = _grids(upload, encoding)
    grids = [grid for grid in found if isinstance(grid, Grid) and len(grid.cells)]
    pdfs = [part for part in found if isinstance(part, Upload)]
    if not (grids or pdfs):
        raise InputError(Problem(upload.name, "holds no table" if upload.data else "is empty"))
    return Unpacked(grids, [part for part in found if isinstance(part, Skipped)], pdfs)


def unpack(upload: Upload, encoding: str | None = None) -> tuple[list[Grid], list[Skipped]]:
    """The sheets of a file that has to be a table, and the parts of a zip that are not."""
    grids, skipped, pdfs = unpack_all(upload, encoding)
    if not grids:
        raise InputError(Problem(pdfs[0].name, "is a PDF, not a table in CSV or Excel"))
    return grids, skipped + [Skipped(pdf.name, "not a table") for pdf in pdfs]
