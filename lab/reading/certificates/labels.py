"""What a line outside a table's columns says: labelled details, and titles.

Client Sample ID: MH-1        Collected: 2025-06-02 08:00
MH-1 (25F0123-01) | Matrix: Water | Sampled: 2025-06-02
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lab.common.text import words
from lab.reading.certificates.wording import is_a, is_moment, is_placeholder, role_of
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import DATE_ROLES, SAMPLE_ROLES, Headings
from lab.reading.parsing.dates import looks_like_date
from lab.vocabulary import says

_COLON = re.compile(r"(?<!\d)\s?:|:(?!\d)")
"""The end of a label, and not the middle of `08:30`."""
_NAME_AND_NUMBER = re.compile(r"(?P<label>[^:|]+?) \((?P<sample>\w*\d{3}\w*-\d+\w*)\)")
"""A sample's name, with the lab's number after it: `MH-1 (25F0123-01)`."""
_NUMBER_AND_MATRIX = re.compile(r"(?P<sample>\w*\d{3}\w*-\d+\w*) \((?P<matrix>[A-Za-z ]+)\)")
"""A lab's number that stands under the sample's name: `25F0123-01 (Water)`."""
_NUMBER_AND_NAME = re.compile(r"(?P<sample>[A-Z]{1,3}\d{5,}-\d+) (?P<label>[^:(]*[A-Za-z][^:]*)$")
"""A lab's number with the sample's name beside it: `L2461234-1 MH-1`."""
_BY_WHOM_AND_WHEN = re.compile(r"(?P<collector>.*?) ?\bon (?P<date>\d.+)")
"""As in `Sampled by: JS on 02-JUN-25 @ 08:00`."""
_CONTINUED = re.compile(r"[, ]*\(?\b(?:continued|cont'd|suite)\b\)?\.?$", re.IGNORECASE)
"""As in `MH-1 (Continued)`."""
_TOWN = re.compile(r"[^\d,]+, ?(?![NS][EW])[A-Z]{2}\.?(?: \d{5}| \w{3} ?\w{3})?")
"""A town with its state or province, as in `Springfield, MA`. `Manhole, NW` is none."""
_LOOSELY = 1.0
"""Within a label or its text, a gap may be this many ems wide."""
_FURTHEST = 22
"""From a label to its text, in ems."""
_LONGEST_LABEL = 4


class PdfDetail(NamedTuple):
    role: str
    """Empty for a label that is not known."""
    label: str
    text: str


class Said(NamedTuple):
    details: list[PdfDetail]
    titles: list[str]


def has_label(text: str) -> bool:
    return bool(_COLON.search(text))


def _text_and_next_label(between: str, headings: Headings) -> tuple[str, str]:
    """What stands between two colons.

    >>> _text_and_next_label("MH-1 Lab ID", headings)
    ('MH-1', 'Lab ID')
    >>> _text_and_next_label("2025-06-02 08:00 Sample Depth", headings)
    ('2025-06-02 08:00', 'Sample Depth')
    """
    parts = between.split()
    after_digits = max((n + 1 for n, part in enumerate(parts) if re.search(r"\d", part)), default=0)
    starts = range(max(after_digits, len(parts) - _LONGEST_LABEL), len(parts))
    known = (n for n in starts if role_of(" ".join(parts[n:]), headings))
    start = next(known, after_digits or len(parts) - 1)
    return " ".join(parts[:start]), " ".join(parts[start:])


def _pairs(phrase: str, headings: Headings) -> Iterator[tuple[str, str]]:
    """The labels in one phrase, each with its text."""
    label, *middles, last = map(str.strip, _COLON.split(phrase))
    for between in middles:
        text, following = _text_and_next_label(between, headings)
        yield label, text
        label = following
    yield label, last


def _pieces(line: PdfLine) -> list[Word]:
    return [
        phrase._replace(text=part.strip())
        for phrase in line.phrases_within(_LOOSELY)
        for part in phrase.text.split("|")
        if part.strip()
    ]


def _takes(piece: Word, following: list[Word], headings: Headings) -> bool:
    """Whether the next piece is this label's text, and no label itself."""
    if not following or has_label(following[0].text):
        return False
    others = {"composite", "facility"} if following[1:] else {"composite", "facility", "site"}
    is_label = role_of(following[0].text, headings) in SAMPLE_ROLES - others
    is_near = following[0].left - piece.right < _FURTHEST * piece.em
    return is_near and not (is_label and not has_label(piece.text))


def _is_date(text: str) -> bool:
    return is_moment(text) and looks_like_date(text)


def _details(label: str, text: str, headings: Headings) -> Iterator[PdfDetail]:
    role = "" if says(label, "vague_label") else role_of(label, headings)
    text = "" if is_placeholder(text) else _CONTINUED.sub("", text)
    if role == "site" and is_a(text, "unstated"):
        text = ""
    if role == "site" and _TOWN.fullmatch(text) and not headings.chosen(label):
        role = "facility"  # It stands in for a site only if the sample has no name.
    if role == "collector" and (found := _BY_WHOM_AND_WHEN.fullmatch(text)):
        yield PdfDetail("date", label, found["date"].replace(" @", ""))
        text = found["collector"]
    if role in DATE_ROLES:
        text = re.sub(r" (?:@|at|à) | ?\bby\b.*", " ", text).strip()  # 2025-06-02 @ 08:00 by JS
    yield PdfDetail(role, label, text)


def names_on(line: PdfLine, headings: Headings) -> tuple[list[PdfDetail], str]:
    """The names with which a sample's line begins, and the text that they take up."""
    found = _NUMBER_AND_MATRIX.match(line.text) or _NAME_AND_NUMBER.match(line.text)
    if not found and len(line.phrases) == 2:
        found = _NUMBER_AND_NAME.match(line.text)
    if not found or headings.analyte(found.groupdict().get("label", "")):
        return [], ""
    return [PdfDetail(role, "", text) for role, text in found.groupdict().items()], found[0]


def said_on(line: PdfLine, headings: Headings) -> Said:
    """A label needs no colon if it is one of a sample's details and has its text beside it."""
    details, opening = names_on(line, headings)
    titles, pieces = [], _pieces(line)
    while pieces:
        piece = pieces.pop(0)
        if has_label(piece.text):
            *pairs, (label, text) = _pairs(piece.text, headings)
        elif role_of(piece.text, headings) in SAMPLE_ROLES and _takes(piece, pieces, headings):
            pairs, label, text = [], piece.text, ""
        else:
            if not (opening and words(piece.text) in words(line.text[: len(opening)])):
                titles.append(piece.text)
            continue
        if not text and _takes(piece, pieces, headings):
            text = pieces.pop(0).text
        if pieces and role_of(label, headings) == "collector" and _is_date(pieces[0].text):
            pairs.append((label, text))  # Collected by:   JS   2025-06-02
            label, text = "Collected", pieces.pop(0).text
        if pieces and is_moment(text) and is_moment(pieces[0].text) and ":" in pieces[0].text[:3]:
            text += " " + pieces.pop(0).text
        for each, its_text in (*pairs, (label, text)):
            if opening and each.startswith(opening):  # MH-1 (25F0123-01) Water Sampled: ...
                each = _text_and_next_label(each, headings)[1]
            details += _details(each, its_text, headings)
    return Said(details, titles)
