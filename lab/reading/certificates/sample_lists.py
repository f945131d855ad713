"""Samples' details in a small table of their own, with the labels above them.

Lab ID    Client ID    Matrix    Collected
L77-1     MH-1         Water     2025-06-17 08:00
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from lab.reading.certificates.labels import PdfDetail, has_label
from lab.reading.certificates.wording import is_moment, role_of
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import DATE_ROLES, SAMPLE_ROLES, Headings


class SampleList(NamedTuple):
    lines: Sequence[PdfLine]
    """Its labels, and then its rows."""
    samples: list[list[PdfDetail]]


def _details(line: PdfLine, labels: dict[Word, str]) -> list[PdfDetail]:
    cells: dict[Word, list[str]] = {}
    for phrase in line.phrases:
        cells.setdefault(max(labels, key=phrase.overlap), []).append(phrase.text)
    return [PdfDetail(labels[label], label.text, " ".join(cells[label])) for label in cells]


def _is_dated(details: list[PdfDetail]) -> bool:
    return any(detail.role in DATE_ROLES and is_moment(detail.text) for detail in details)


def _starts_with_label(line: PdfLine) -> bool:
    return line.phrases[0].text.endswith(":")


def sample_lists(lines: Sequence[PdfLine], headings: Headings) -> Iterator[SampleList]:
    """Each list among some lines. It ends at the first line that has no date where one belongs."""
    for at, line in enumerate(lines):
        if any(has_label(phrase.text) or is_moment(phrase.text) for phrase in line.phrases):
            continue
        labels = {phrase: role_of(phrase.text, headings) for phrase in line.phrases}
        roles = SAMPLE_ROLES.intersection(labels.values())
        if len(roles) > 1 and roles & DATE_ROLES:
            unlabelled = takewhile(lambda row: not _starts_with_label(row), lines[at + 1 :])
            rows = (_details(row, labels) for row in unlabelled)
            samples = list(takewhile(_is_dated, rows))
            yield SampleList(lines[at : at + 1 + len(samples)], samples)
