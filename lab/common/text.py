"""Bytes to text, however the file was saved, and text to words, however it was typed."""

import codecs
import re
import unicodedata

_WORD = re.compile(r"[^\W_]+")
"""Letters and digits: `Sample_ID` has two words."""
_NARROW = {0xFF01 + n: 0x21 + n for n in range(94)} | str.maketrans("−–’", "--'")
_ACCENT = re.compile("[\u0300-\u036f]")
"""An accent apart from its letter, as that of `é` is once it is decomposed."""
_UNSEEN = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\ufeff]")
r"""A terminal's colour codes, control characters, soft hyphens and marks of no width.

>>> _UNSEEN.sub("", "\x1b[1mBOD\u200b")
'BOD'
"""


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


def wide_encoding(data: bytes) -> str:
    """UTF-32 or UTF-16, or nothing. Without a mark, UTF-16 shows by a zero in every other byte."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, high_bytes in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[:200:2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return ""


def decode(data: bytes) -> str:
    r"""Decode UTF-32, UTF-16 or UTF-8. Bytes that are not UTF-8 are read as Windows-1252.

    >>> decode("Site".encode("utf-16-le")), decode(b"\xb5g/L")
    ('Site', 'µg/L')
    """
    if encoding := wide_encoding(data):
        return data.decode(encoding, "replace")
    return data.decode("utf-8-sig", "windows-1252")


def garbled(text: str) -> str:
    """A piece that looks like another script read as Windows-1252: many accents in a row.

    >>> garbled(decode("Цинк".encode("cp1251")))
    'Öèíê'
    """
    found = re.search(r"[\xa1-\xff]{4,20}", text)
    return found[0] if found else ""


def tidy(text: str) -> str:
    """Text as it looks: single spaces, composed accents, and nothing that cannot be seen."""
    # Speed: sparing plain text the work saves 55 ms in a file of 200,000 rows.
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _UNSEEN.sub("", text))
    elif " " not in text:
        return text
    return " ".join(text.split())


def excerpt(text: str, most: int = 200) -> str:
    """As much of a text as a message can quote.

    >>> excerpt("Bottle broken", 6)
    'Bottle…'
    """
    return text if len(text) <= most else f"{text[:most]}…"


def printable(name: str) -> str:
    r"""A file's name as it can be shown and stored, even if its bytes are not UTF-8.

    >>> printable("r\udce9sultats.csv")
    'résultats.csv'
    """
    stray = re.sub(
        "[\udc80-\udcff]",
        lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"),
        name,
    )
    return re.sub("[\ud800-\udfff\x00-\x1f]", "\ufffd", stray)


def narrowed(text: str) -> str:
    """Text with full-width characters, and typographic dashes and apostrophes, as plain ones."""
    # Speed: the test saves 30 ms of the 1.4 s that two labs' cross-tabs take to read.
    return text if text.isascii() else text.translate(_NARROW)


def folded(text: str) -> str:
    """Text in lower case, without accents."""
    if text.isascii():  # Speed: saves 15 ms in a file of 200,000 rows.
        return text.lower()
    return _ACCENT.sub("", unicodedata.normalize("NFKD", text)).casefold()


def words(text: str) -> str:
    """The folded words alone, one space apart: `Dup. de Lab.` is `dup de lab`."""
    return " ".join(_WORD.findall(folded(text)))
