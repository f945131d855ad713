"""Results from a PDF are stored only once a person has checked them against its pages."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from lab import InputError, Problem, Reading, Result, Upload
from lab.common.advice import Advice
from lab.reading.files.pdfs import is_pdf
from lab.records import StandardResults

PdfConfirmation = bool | Collection[Result]
"""The results that someone confirmed beside their pages. True is all of them, and False none."""

CONFIRM_THE_PDF = Advice(
    "check them against its pages (`overstrength read` lists them), and then give --confirm-pdf",
    page="check them beside its pages, and confirm them",
)


class UnconfirmedError(InputError):
    """A PDF's results have yet to be confirmed. It holds the reading, so that they can be shown."""

    def __init__(self, reading: Reading) -> None:
        cause = "results from a PDF are stored only once they are confirmed; " + CONFIRM_THE_PDF
        super().__init__(Problem(_names(pdfs_with_results(reading)), cause))
        self.reading = reading


class HandedIn(NamedTuple):
    """Some files, sorted by whether any of the results come from them."""

    sources: list[Upload]
    spare_pdfs: list[Upload]


def from_pdfs(reading: Reading) -> list[Result]:
    return [result for result in reading.results if result.source.page] if reading.pdfs else []


def pdfs_with_results(reading: Reading) -> list[Upload]:
    names = {result.source.file for result in from_pdfs(reading)}
    return [pdf for pdf in reading.pdfs if pdf.name in names]


def handed_in(reading: Reading, uploads: Sequence[Upload]) -> HandedIn:
    """A PDF in a zip is a file of its own here."""
    read = pdfs_with_results(reading)
    others = [upload for upload in uploads if not is_pdf(upload.data)]
    return HandedIn(others + read, [pdf for pdf in reading.pdfs if pdf not in read])


def only_confirmed(reading: Reading, confirmed: PdfConfirmation) -> Reading:
    """The reading as it may be stored. With False, other files' results go on without a PDF's."""
    printed = from_pdfs(reading)
    if confirmed is True or set(printed) <= set(confirmed or ()):
        return reading
    rest = StandardResults(result for result in reading.results if not result.source.page)
    if confirmed is not False or not rest:
        raise UnconfirmedError(reading)
    warning = (
        f"{_names(pdfs_with_results(reading))}: is only attached, and its results that no other "
        f"file gives ({len(printed):,}) are not stored; to store them, " + CONFIRM_THE_PDF
    )
    skipped = reading.figures.skipped + len(printed)
    figures = replace(reading.figures, results=len(rest), skipped=skipped)
    return replace(reading, results=rest, figures=figures, warnings=(warning, *reading.warnings))


def _names(pdfs: Sequence[Upload]) -> str:
    return ", ".join(pdf.name for pdf in pdfs)
