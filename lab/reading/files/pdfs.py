"""A PDF's pages as lines of text or as pictures, within the limits on its size and on time."""

import json
import subprocess
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from lab.common.problems import InputError, located
from lab.reading.files.pdf_lines import PdfLine, Word, lines_of
from lab.reading.request import Upload, check_size

T = TypeVar("T")

MAX_PDF_BYTES = 50_000_000
MAX_PAGES = 300
MAX_SECONDS = 120

_WORKER = Path(__file__).with_name("pdf_worker.py")
_DAMAGED = "is a damaged PDF; ask the lab to send it again"
_REFUSALS = {
    3: _DAMAGED,
    4: "is a PDF that needs a password; save a copy without one, or ask the lab for that",
    5: f"has more than {MAX_PAGES} pages; save the pages of results as a PDF of their own",
    6: "has a page with too much on it to read; ask the lab for its CSV or Excel export",
}
"""By the worker's exit code."""
_FEW_WORDS = 30


class PdfPage(NamedTuple):
    number: int
    lines: tuple[PdfLine, ...]
    aslant: str
    """The text that runs in another direction, such as a watermark."""
    covered: float
    """The share of the page that pictures cover."""
    hidden: bool
    """Whether its text is not what is seen, as that from OCR is not."""
    corrected: bool
    """Whether something was typed or struck out on top of it."""

    @property
    def is_scan(self) -> bool:
        """A scan may have a few words of real text, such as a stamped page number."""
        words = sum(len(line.words) for line in self.lines)
        return self.hidden or (self.covered > 0.5 and words < _FEW_WORDS)

    @property
    def is_garbled(self) -> bool:
        """Whether its fonts do not say which letters they draw."""
        text = "".join(line.text for line in self.lines)
        return 5 * text.count("\ufffd") > len(text)


def is_pdf(data: bytes) -> bool:
    r"""Some programs put a blank line or a byte-order mark first.

    >>> is_pdf(b"\r\n%PDF-1.7"), is_pdf(b"note,%PDF-1.7")
    (True, False)
    """
    return data[:1024].lstrip(b"\xef\xbb\xbf\x00 \t\r\n").startswith(b"%PDF")


def _too_slow() -> InputError:
    return InputError(
        f"takes more than {MAX_SECONDS} seconds to read; save the pages of results as a PDF of "
        "their own"
    )


def in_time(pages: Iterable[T], since: float) -> Iterator[T]:
    """Each page in turn, until the time that began at a `monotonic` moment is up."""
    for page in pages:
        if monotonic() - since > MAX_SECONDS:
            raise _too_slow()
        yield page


def _ask_worker(data: bytes, job: str, number: int) -> bytes:
    command = [sys.executable, "-P", str(_WORKER), job, str(number)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise _too_slow() from None
    if done.returncode == 1:  # It did not start, which is no fault of the file's.
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"cannot be opened, since the reader of PDFs does not start ({cause})")
    if done.returncode:
        raise InputError(_REFUSALS.get(done.returncode, _DAMAGED))
    return done.stdout


def _page(number: int, letters: list[list[Any]], **rest: Any) -> PdfPage:
    return PdfPage(number, lines_of([Word(*letter) for letter in letters]), **rest)


@lru_cache(maxsize=4)  # Speed: each answer reads an import again. Saves 0.2 s a page.
def _pages(data: bytes) -> tuple[PdfPage, ...]:
    started = monotonic()
    described = in_time(json.loads(_ask_worker(data, "letters", MAX_PAGES)), started)
    return tuple(_page(number, **page) for number, page in enumerate(described, start=1))


def pages_of(pdf: Upload) -> tuple[PdfPage, ...]:
    """Every page, turned so that most of its text is upright."""
    with located(pdf.name):
        check_size(len(pdf.data), MAX_PDF_BYTES, "bytes")
        return _pages(pdf.data)


def picture_of(pdf: Upload, page: int) -> bytes:
    """One page as a PNG, turned in the same way."""
    with located(pdf.name):
        return _ask_worker(pdf.data, "picture", page)
