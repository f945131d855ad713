"""Rows that are not a sample's result: quality control, statistics, other clients' samples."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from lab.common.text import folded, words
from lab.profiles import Profile, by_folded_key
from lab.reading.cells.row_filter import RowFilter
from lab.reading.columns import combine
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.values import SEVERAL
from lab.vocabulary import any_of, data, mentions, phrases

_ZEROS = str.maketrans("123456789", "0" * 9)
_CONTROL = "lab quality control"
_WITHDRAWN = "rejected or not reportable"
_SKIPPED = "were skipped as quality control; if real, list them under [sites] in a profile"
_KEPT = "were read as real; if they are quality control, list them under skip in a profile"
_GAP = re.compile(r"[^\w\n]+|_")
"""Punctuation and spaces within a line, such as the ` - ` of `FB - 1`."""
_CLAUSE_END = re.compile(r"[,;:.(]| - ")
"""Such as the comma of `Rejected, bottle broken`."""


@cache
def _rules() -> list[tuple[str, list[str], re.Pattern[str]]]:
    rules = []
    for rule in data("skips")["skip"]:
        pattern = phrases(rule["topic"]) if "topic" in rule else any_of(rule["phrases"])
        rules.append((rule["reason"], rule["columns"], re.compile(pattern.pattern, re.MULTILINE)))
    return rules


def _as_lines(cells: str) -> str:
    r"""The words of some cells, with each cell on a line of its own.

    >>> _as_lines("Field_Blank | N/A")
    'field blank\nn a'
    """
    lines = _GAP.sub(" ", folded(cells).replace(SEVERAL, "\n"))
    return lines.replace(" \n", "\n").replace("\n ", "\n").strip(" ")


def _shapes(cells: Iterable[str]) -> str:
    """Cells, one to a line, with every digit as 0. A million sample numbers have few shapes.

    >>> _shapes(["L25-101", "L25-102"])
    'L00-000'
    """
    return "\n".join(set("\n".join(cells).translate(_ZEROS).split("\n")))


def column_words(table: RoleTable, role: str) -> str:
    """The words of all the shapes in a column."""
    if role not in table.words_by_role:  # Speed: saves 50 ms.
        # Speed: taking shapes instead of cells saves 240 ms.
        table.words_by_role[role] = _as_lines(_shapes(table[role].values))
    return table.words_by_role[role]


def _is_summary(label: str) -> bool:
    """Whether a cell is short and names a statistic.

    >>> _is_summary("Monthly average")
    True
    """
    return len(label) < 40 and mentions(label, "statistic")


def _without(vouched: set[str], cells: str) -> str:
    """The lines of `_as_lines`, but for those that the profile says to keep."""
    return "\n".join(line for line in _as_lines(cells).split("\n") if line not in vouched)


def _withdraws(vouched: set[str], remarks: str) -> bool:
    """Whether a comment, or its first clause, takes the result back.

    >>> _withdraws(set(), "Rejected, bottle broken"), _withdraws(set(), "Rejected run repeated")
    (True, False)
    """
    for remark in remarks.split(SEVERAL):
        opening = _CLAUSE_END.split(remark, maxsplit=1)[0]
        if mentions(remark, "withdrawal") or mentions(opening, "withdrawal"):
            return words(remark) not in vouched
    return False


def skip_by_rules(table: RoleTable, row_filter: RowFilter, profile: Profile) -> None:
    """Set aside the rows that the rules in `skips.toml`, or the profile, describe."""
    row_filter.skip(
        table["control"].where(lambda t: mentions(t, "about_limits")), "a table of limits"
    )
    row_filter.skip(table["control"].where(bool), _CONTROL)
    vouched = set(map(words, profile.keep))
    in_question = partial(_without, vouched)
    for reason, roles, pattern in _rules():
        for role in roles:
            # Speed: one search clears most columns, which saves 500 ms.
            if pattern.search(column_words(table, role)):
                row_filter.skip(table[role].map(in_question).where(pattern.search), reason)
    row_filter.skip(table["remark"].where(partial(_withdraws, vouched)), _WITHDRAWN)
    if unwanted := set(map(words, profile.skip)):
        for role in ("site", "label", "sample", "sample_type", "status"):
            cells = table[role].map(lambda cell: map(words, cell.split(SEVERAL)))
            row_filter.skip(cells.where(unwanted.intersection), "left out by the profile")
    _skip_summaries(table, row_filter)


def _skip_summaries(table: RoleTable, row_filter: RowFilter) -> None:
    """A row such as `Average,,800` is a summary only if it has no date."""
    dated = table["day"].where(str.isdigit)
    for role in ("date", "start", "end"):
        dated |= table[role].where(looks_like_date)
    if not dated.all():
        for role in ("lead", "site", "label", "sample", "date", "day"):
            row_filter.skip(~dated & table[role].where(_is_summary), "a summary row, not a sample")


def _code(name: str) -> str:
    """The letters of a name such as `FB-1`, if they are a code for quality control.

    >>> _code("FB-1"), _code("MH-1")
    ('fb', '')
    """
    plain = words(name)
    return re.split(r"[ \d]", plain)[0] if phrases("control_code").fullmatch(plain) else ""


class _CodedSample(NamedTuple):
    site: str
    code: str
    """Empty for a sample that is not named like quality control."""
    name: str


def _own_codes(samples: Iterable[_CodedSample]) -> set[tuple[str, str]]:
    """The sites whose samples all have codes, each with the one that most of them have.

    Fraser Brewing may name its samples `FB-1` and `FB-2`, and its trip blank `TB-1`.

    >>> names = ["FB-1", "FB-2", "TB-1"]
    >>> _own_codes(_CodedSample("fraser", _code(name), name) for name in names)
    {('fraser', 'fb')}
    """
    by_site: dict[str, Counter[str]] = {}
    for sample in samples:
        by_site.setdefault(sample.site, Counter())[sample.code] += 1
    own = set()
    for site, codes in by_site.items():
        ((commonest, count),) = codes.most_common(1)
        if "" not in codes and 2 * count > codes.total():
            own.add((site, commonest))
    return own


def _has_codes(table: RoleTable) -> bool:
    for role in ("site", "label", "sample"):
        if any(map(phrases("control_code").fullmatch, column_words(table, role).split("\n"))):
            return True
    return False


def _decided(samples: Iterable[_CodedSample], outcome: str) -> Iterator[str]:
    if names := sorted({sample.name for sample in samples}):
        shown = ", ".join(f'"{name}"' for name in names[:10])
        yield f"the samples {shown} {outcome}"


def skip_control_codes(table: RoleTable, row_filter: RowFilter, profile: Profile) -> list[str]:
    """Set aside samples named like `FB-1`, unless that is how their site names them all.

    Two letters prove little, so the warnings that are returned say what was decided.
    """
    if not _has_codes(table):  # Speed: saves 500 ms.
        return []
    real = {*by_folded_key(profile.sites), *map(folded, profile.keep)}

    def coded(site: str, label: str, number: str) -> _CodedSample:
        name = next(filter(_code, (label, number, site)), "")
        code = "" if folded(name) in real else _code(name)
        return _CodedSample(site=site.casefold(), code=code, name=name)

    samples = combine(coded, table["site"], table["label"], table["sample"])
    live = set(samples.only(row_filter.kept() & table["analyte"].where(bool)).values)
    own = _own_codes(live)

    def is_control(sample: _CodedSample) -> bool:
        return bool(sample.code) and (sample.site, sample.code) not in own

    row_filter.skip(samples.where(is_control), _CONTROL)
    skipped = set(filter(is_control, live))
    kept = [sample for sample in live - skipped if sample.code]
    return [*_decided(skipped, _SKIPPED), *_decided(kept, _KEPT)]
