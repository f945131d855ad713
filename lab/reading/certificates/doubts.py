"""Warnings of what someone who looks at a certificate would see, and its results do not show."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from lab.common.advice import IN_A_PROFILE
from lab.common.text import words
from lab.reading.certificates.walk import PageRead
from lab.reading.certificates.wording import has_a, is_a
from lab.reading.files.pdf_lines import PdfLine
from lab.reading.files.pdfs import PdfPage

_LARGE_PICTURE = 0.3
_MOST_QUOTED = 5
_KEY = re.compile(r"[A-Z]{1,2}\d?( ?[-=:] .*)?")
"""How a line in a key to flags begins: `R`, or `R = Rejected`."""
_TOWN_OR_STREET = re.compile(r"\D+|\d+ \w+ .+")
"""A place that is not numbered as sewers are: `Springfield`, or `12 Mill Road`."""


def _is_correction(line: PdfLine) -> bool:
    return has_a(line.text, "correction") and not _KEY.fullmatch(line.phrases[0].text)


def _is_among(line: PdfLine, comments: list[str]) -> bool:
    return any(comment in line.text for comment in filter(None, comments))


def _quoted(lines: Sequence[PdfLine], read: PageRead) -> Iterator[str]:
    """The lines that are no results, and may change them."""
    taken = {number for column in read.entries.values() for number in column}
    taken |= {line.number for line, _ in read.unclear}
    for line in lines:
        if line.number in taken:
            continue
        if struck := " ".join(word.text for word in line.words if word.struck):
            yield f'has "{struck}" struck out on line {line.number}, which was read as if it stood'
        elif _is_correction(line) and not (read.entries and _is_among(line, read.comments)):
            yield f'has a note on line {line.number} that was not acted on: "{line.text}"'


def doubts_of(page: PdfPage, read: PageRead) -> Iterator[str]:
    """Each is said of the page, as in `page 2: is a scan`."""
    yield from dict.fromkeys(read.doubts)
    if not page.is_scan:
        yield from islice(_quoted(page.lines, read), _MOST_QUOTED)
    if page.is_scan or page.is_garbled:
        what = "a scan" if page.is_scan else "in a font whose letters cannot be told"
        yield f"is {what}, so any results on it were not read"
    elif not page.lines:
        yield "has no text; unless it is blank, what is on it was not read"
    elif page.covered > _LARGE_PICTURE and not read.entries:
        yield "has a large picture, and any results in that were not read"
    elif page.covered > 0.9:
        yield "has a picture behind its text; if it is a scan, check every figure"
    if read.entries and page.corrected:
        yield "has notes or corrections on top of its text, which were not read"
    if read.entries:
        yield from (f'has the comment "{comment}"' for comment in read.comments if comment)
    stamps = [phrase.text for line in page.lines for phrase in line.phrases]
    is_stamped = any(is_a(text.lower().removesuffix(" report"), "provisional") for text in stamps)
    if read.entries and (is_stamped or has_a(page.aslant, "provisional")):
        yield "is marked as not final"


def doubtful_sites(file: str, pages: Sequence[PageRead]) -> Iterator[str]:
    """A label such as `Location` may give the town or the plant, and not the sewer."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for column in (column for page in pages for column in page.entries.values()):
        for entry in column.values():
            if entry.get("site") and entry.get("label"):
                names[entry["site"]][entry["label"]] = None
    for site, (first, *others) in names.items():
        if others:
            yield (
                f'{file}: "{first}" and "{others[0]}" were both read as the site "{site}"; if they '
                'are different places, give its label the role "ignore" ' + IN_A_PROFILE
            )
        elif _TOWN_OR_STREET.fullmatch(site) and words(site) not in words(first):
            yield (
                f'{file}: the site of "{first}" was read as "{site}"; if that is not the sewer, '
                'give its label the role "ignore" ' + IN_A_PROFILE
            )
