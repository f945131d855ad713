"""A certificate's headings, for someone to say what each column holds."""

from collections.abc import Iterator

from lab.common.problems import InputError
from lab.profiles import COLUMN_ROLES
from lab.reading.certificates.columns import Head, PdfColumn
from lab.reading.certificates.dating import is_of_tests
from lab.reading.certificates.walk import heads_on
from lab.reading.files.pdfs import pages_of
from lab.reading.layouts.headings import Headings
from lab.reading.outcome import SheetPreview
from lab.reading.request import Upload
from lab.records import Source


def _role(column: PdfColumn, head: Head, headings: Headings) -> str:
    is_open = is_of_tests(column, head, headings, is_labelled=False)
    return column.role if column.role in COLUMN_ROLES and not is_open else ""


def head_previews(pdf: Upload, headings: Headings) -> Iterator[SheetPreview]:
    """Each different head once. A PDF that cannot be opened has none, and `read` says why."""
    try:
        pages = pages_of(pdf)
    except InputError:
        return
    seen = set()
    for page in pages:
        for head in heads_on(page.lines, headings):
            texts = tuple(column.box.text for column in head.columns)
            roles = tuple(_role(column, head, headings) for column in head.columns)
            if texts not in seen:
                seen.add(texts)
                source = Source.of_page(pdf.name, page.number)
                yield SheetPreview(source, rows=(texts,), header=0, roles=roles)
