"""What a certificate's words and phrases are: labels, headings, figures or titles."""

import re
from functools import cache

from lab.common.text import words
from lab.reading.files.pdf_lines import PdfLine
from lab.reading.layouts.headings import Headings
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.figures import NUMBER
from lab.reading.parsing.times import clock
from lab.reading.parsing.values import is_any_unit, looks_like_value
from lab.vocabulary import any_of, data, mentions

_CODE = r"[A-Z][A-Z\d*+-]{0,5}"
_FLAGGED = re.compile(
    rf"(?P<value>(?:[<>≤≥] ?)?(?>{NUMBER.pattern})|ND\b) ?(?P<flags>{_CODE}(?:[, ] ?{_CODE})*)"
)
"""A value with a lab's flags after it, such as `250U` or `<0.5 DLM, H`."""
_NOTE = re.compile(r" ?\[\d\d?(?:, ?\d\d?)*\]")
"""A footnote's number in brackets, as in `120 [2]`."""
_POWER = re.compile(r"(?<=\d) ?[x×] ?10\^(?=[-+]?\d)")
"""As in `1.2 x 10^3`, whose 3 was raised."""
_PLACEHOLDER = re.compile(r"[-–—_. ]*|\d\d?:")
"""What stands in an empty cell, such as `----`, or only numbers a column, as `5:` does."""
_LONGEST_TITLE = 14


@cache
def _topic(name: str) -> re.Pattern[str]:
    return any_of(data("certificates")["topics"][name])


@cache
def _roles() -> dict[str, re.Pattern[str]]:
    return {role: any_of(each) for role, each in data("certificates")["roles"].items()}


def is_a(text: str, topic: str) -> bool:
    """Whether the whole text is one of the phrases of a topic in `certificates.toml`."""
    return bool(_topic(topic).fullmatch(words(text)))


def has_a(text: str, topic: str) -> bool:
    """Whether one of them is anywhere in the text."""
    return bool(_topic(topic).search(words(text)))


def role_of(text: str, headings: Headings) -> str:
    """A label's or a heading's role: by the profile, as certificates use it, or as sheets do.

    >>> role_of("Sample:", headings), role_of("Sample #", headings), role_of("Units", headings)
    ('label', 'sample', 'unit')
    """
    text = text.rstrip(": *").replace("#", " no")
    if chosen := headings.chosen(text):
        return chosen
    plain = words(text)
    for role, pattern in _roles().items():
        if pattern.fullmatch(plain):
            return role
    return headings.role(text)


def heads_no_results(heading: str) -> bool:
    """Whether a column's figures are known to be something else.

    >>> [heads_no_results(text) for text in ("Dil Fac", "Bylaw limit", "MH-1")]
    [True, True, False]
    """
    is_listed = mentions(heading, "not_results") or mentions(heading, "about_limits")
    return is_listed or has_a(heading, "no_results")


def value_and_flags(cell: str) -> tuple[str, str]:
    """A result's cell, parted from the flags that are printed in it.

    >>> [value_and_flags(cell) for cell in ("250U", "<5 DLM [2]", "1.2E3", "5 NTU")]
    [('250', 'U'), ('<5', 'DLM'), ('1.2E3', ''), ('5 NTU', '')]
    """
    cell = _POWER.sub("E", _NOTE.sub("", cell))
    found = _FLAGGED.fullmatch(cell)
    if not found:
        return cell, ""
    is_unit = len(found["flags"]) > 1 and is_any_unit(found["flags"])
    return (cell, "") if is_unit else (found["value"], found["flags"])


def is_figure(text: str) -> bool:
    """Whether a phrase could be a result.

    >>> [is_figure(text) for text in ("<5 DLM", "ND", "J", "<", "7440-66-6")]
    [True, True, False, False, False]
    """
    value = value_and_flags(text)[0]
    has_substance = len(words(value)) > 1 or any(map(str.isdigit, value))
    return has_substance and not is_placeholder(value) and looks_like_value(value)


def is_moment(text: str) -> bool:
    """Whether a phrase is a date or a time of day, and no mere number.

    >>> [is_moment(text) for text in ("02-Jun-25", "08:30", "45778")]
    [True, True, False]
    """
    return not NUMBER.fullmatch(text) and (looks_like_date(text) or clock(text) is not None)


def is_title(text: str) -> bool:
    """A note is a sentence or a definition.

    >>> [is_title(text) for text in ("Total Metals", "Metals were filtered.", "D = dissolved")]
    [True, False, False]
    """
    is_note = "=" in text or text[0] in "*(" or bool(re.search(r"[a-z]{3}\.$", text))
    is_note = is_note or has_a(text, "verb")
    return len(text.split()) <= _LONGEST_TITLE and not is_note


def is_placeholder(text: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(text))


def figures_in(line: PdfLine) -> int:
    return sum(is_figure(phrase.text) for phrase in line.phrases)
