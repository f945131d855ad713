"""Rows that are not a sample's result: quality control, statistics, other clients' samples."""

import re
from collections.abc import Iterable
from functools import cache

from lab.profiles import Profile
from lab.reading.dates import looks_like_date
from lab.reading.sieve import Sieve
from lab.reading.table import Table
from lab.reading.values import SEVERAL
from lab.text import folded, words
from lab.vocabulary import any_of, data, mentions

_ZEROS = str.maketrans("123456789", "0" * 9)
_GAP = re.compile(r"[^\w\n]+|_")


@cache
def _rules() -> list[tuple[str, list[str], re.Pattern[str]]]:
    return [
        (rule["reason"], rule["columns"], re.compile(any_of(rule["phrases"]).pattern, re.MULTILINE))
        for rule in data("skips")["skip"]
    ]


def _as_lines(cells: str) -> str:
    """The words of some cells, with each cell on a line of its own."""
    lines = _GAP.sub(" ", folded(cells).replace(SEVERAL, "\n"))
    return lines.replace(" \n", "\n").replace("\n ", "\n").strip(" ")


def _shapes(cells: Iterable[str]) -> str:
    """Cells, one to a line, with every digit as 0. A million sample numbers have few shapes."""
    return "\n".join(set("\n".join(cells).translate(_ZEROS).split("\n")))


def _is_summary(label: str) -> bool:
    return len(label) < 40 and mentions(label, "statistic")


def screen(table: Table, sieve: Sieve, profile: Profile) -> None:
    """Set aside the rows that the rules in `skips.toml`, or the profile, describe."""
    whole_column = cache(lambda role: _as_lines(_shapes(table[role].values)))
    for reason, roles, pattern in _rules():
        for role in roles:
            if pattern.search(whole_column(role)):  # One search clears most columns.
                sieve.skip(table[role].map(_as_lines).where(pattern.search), reason)
    if unwanted := set(map(words, profile.skip)):
        for role in ("site", "label", "sample", "sample_type"):
            cells = table[role].map(lambda cell: map(words, cell.split(SEVERAL)))
            sieve.skip(cells.where(unwanted.intersection), "left out by the profile")
    dated = table["day"].where(str.isdigit)
    for role in ("date", "start", "end"):
        dated |= table[role].where(looks_like_date)
    if not dated.all():
        for role in ("lead", "site", "label", "sample", "date", "day"):
            sieve.skip(~dated & table[role].where(_is_summary), "a summary row, not a sample")
