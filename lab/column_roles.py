"""Telling what a column holds from its heading, in a lab's file and in a list alike."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from lab.common.text import words
from lab.heading_units import split_unit

_ASIDE = re.compile(r"\(.*\)|\[.*\]|(?i:\b[dmy]{2,4}\W[dmy]{2,3}\W[dmy]{2,4}\b)")
"""What a heading adds to its name.

>>> _ASIDE.findall("Time (local)"), _ASIDE.findall("Sampled dd/mm/yy")
(['(local)'], ['dd/mm/yy'])
"""


class RankedRole(NamedTuple):
    rank: float
    """Among columns with one role, the lowest rank wins."""
    name: str


def squeezed(heading: str) -> str:
    """A heading as its spellings are written. One with no words goes by its signs.

    >>> squeezed("Date_Sampled"), squeezed("Unité"), squeezed("< / >")
    ('datesampled', 'unite', '<>')
    """
    return words(heading).replace(" ", "") or "".join(re.findall("[<>]", heading))


def bare_names(heading: str) -> tuple[str, str]:
    """A heading without its unit, and without its asides.

    >>> bare_names("Result mg/L")[0], bare_names("Usage (all meters)")[1].strip()
    ('Result', 'Usage')
    """
    return split_unit(heading)[0], _ASIDE.sub("", heading)


class RoleSpellings:
    """The ways in which some roles are spelled: patterns for `squeezed` headings, the best first.

    >>> RoleSpellings({"site": ["site(id)?", "outfall"]}).role("Outfall")
    RankedRole(rank=1, name='site')
    """

    def __init__(self, roles: Mapping[str, Iterable[str]]) -> None:
        self._spellings = [(role, text) for role, texts in roles.items() for text in texts]

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        groups = (f"(?P<n{n}>{text})" for n, (_, text) in enumerate(self._spellings))
        return re.compile("|".join(groups))

    def role(self, heading: str) -> RankedRole | None:
        found = self._pattern.fullmatch(squeezed(heading))
        if not (found and found.lastgroup):
            return None
        rank = int(found.lastgroup[1:])
        return RankedRole(rank, self._spellings[rank][0])
