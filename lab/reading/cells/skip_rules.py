"""Rows that are not a sample's result: quality control, statistics, other clients' samples."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

from lab.profiles import Profile, by_folded_key
from lab.reading.cells.row_filter import RowFilter
from lab.reading.columns import combine
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.values import SEVERAL
from lab.text import folded, words
from lab.vocabulary import any_of, data, mentions, phrases

_ZEROS = str.maketrans("123456789", "0" * 9)
_CONTROL = "lab quality control"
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


def column_words(table: RoleTable, role: str) -> str:
    """The words of all the shapes in a column."""
    if role not in table.words_by_role:
        table.words_by_role[role] = _as_lines(_shapes(table[role].values))
    return table.words_by_role[role]


def _is_summary(label: str) -> bool:
    return len(label) < 40 and mentions(label, "statistic")


def skip_by_rules(table: RoleTable, row_filter: RowFilter, profile: Profile) -> None:
    """Set aside the rows that the rules in `skips.toml`, or the profile, describe."""
    row_filter.skip(
        table["control"].where(lambda t: mentions(t, "about_limits")), "a table of limits"
    )
    row_filter.skip(table["control"].where(bool), _CONTROL)
    for reason, roles, pattern in _rules():
        for role in roles:
            if pattern.search(column_words(table, role)):  # One search clears most columns.
                row_filter.skip(table[role].map(_as_lines).where(pattern.search), reason)
    if unwanted := set(map(words, profile.skip)):
        for role in ("site", "label", "sample", "sample_type"):
            cells = table[role].map(lambda cell: map(words, cell.split(SEVERAL)))
            row_filter.skip(cells.where(unwanted.intersection), "left out by the profile")
    dated = table["day"].where(str.isdigit)
    for role in ("date", "start", "end"):
        dated |= table[role].where(looks_like_date)
    if not dated.all():
        for role in ("lead", "site", "label", "sample", "date", "day"):
            row_filter.skip(~dated & table[role].where(_is_summary), "a summary row, not a sample")


def _code(name: str) -> str:
    """The letters of a name such as `FB-1`, if they are a code for quality control."""
    plain = words(name)
    return re.split(r"[ \d]", plain)[0] if phrases("control_code").fullmatch(plain) else ""


def _own_codes(samples: Iterable[tuple[str, str, str]]) -> set[tuple[str, str]]:
    """The sites whose samples all have codes, each with the one that most of them have."""
    by_site: dict[str, Counter[str]] = {}
    for site, code, _ in samples:
        by_site.setdefault(site, Counter())[code] += 1
    return {
        (site, code)
        for site, codes in by_site.items()
        for code, count in codes.items()
        if "" not in codes and 2 * count > codes.total()
    }


def skip_control_codes(table: RoleTable, row_filter: RowFilter, profile: Profile) -> list[str]:
    """Set aside samples named like `FB-1`, unless that is how their site names them all.

    Two letters prove little, so the warnings that are returned say what was decided.
    """
    words_by_role = (column_words(table, role).split("\n") for role in ("site", "label", "sample"))
    if not any(
        phrases("control_code").fullmatch(line) for lines in words_by_role for line in lines
    ):
        return []
    real = by_folded_key(profile.sites)

    def coded(site: str, label: str, number: str) -> tuple[str, str, str]:
        name = next(filter(_code, (label, number, site)), "")
        return site.casefold(), "" if folded(name) in real else _code(name), name

    samples = combine(coded, table["site"], table["label"], table["sample"])
    live = set(samples.only(row_filter.kept() & table["analyte"].where(bool)).values)
    own = _own_codes(live)
    row_filter.skip(samples.where(lambda sample: sample[1] and sample[:2] not in own), _CONTROL)
    outcomes = {
        False: "were skipped as quality control; if real, list them under [sites] in a profile",
        True: "were read as real; if they are quality control, list them under skip in a profile",
    }
    warnings = []
    for is_own, outcome in outcomes.items():
        names = {name for site, code, name in live if code and ((site, code) in own) == is_own}
        if shown := ", ".join(f'"{name}"' for name in sorted(names)[:10]):
            warnings.append(f"the samples {shown} {outcome}")
    return warnings
