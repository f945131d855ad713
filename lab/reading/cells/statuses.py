"""The words in columns of statuses and of sample types. One that is not known is asked about."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

from lab.common.problems import InputError
from lab.common.text import words
from lab.profiles import Profile
from lab.reading.cells.questions import whether_it_counts
from lab.reading.cells.row_filter import RowFilter
from lab.reading.cells.samples import Sampler
from lab.reading.columns import Column, Mask, combine
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import RoleTable, joined
from lab.reading.parsing.values import SEVERAL, read_flags
from lab.vocabulary import made_of, says

_LONGEST_CODE = 4
_NAMES = {"status": "status", "sample_type": "sample type"}


def _as_flag(status: str) -> str:
    """A status that says what a flag would, or nothing.

    >>> _as_flag("Not detected"), _as_flag("Estimated"), _as_flag("Below limit")
    ('Not detected', 'Estimated', '')
    """
    if made_of(status, "standing") or ("<" in status and ">" in status):
        return ""
    marks = read_flags(status)
    return status if (marks.is_censored or marks.estimated) and not marks.unknown else ""


def flags_of(table: RoleTable) -> Column[str]:
    """The flags beside each result, with any that stand in its column of statuses."""
    if "status" not in table.frame:
        return table["flag"]
    in_status = table["status"].map(lambda cell: joined(*map(_as_flag, cell.split(SEVERAL))))
    return combine(joined, table["flag"], in_status.merged())


def _is_known_status(status: str) -> bool:
    is_harmless = made_of(status, "not_final", "standing") or says(status, "harmless")
    return is_harmless or bool(_as_flag(status))


def _is_known_type(sampler: Sampler, sample_type: str) -> bool:
    is_real = made_of(sample_type, "real_sample", "field_sample")
    return is_real or bool(sampler.kind_named(sample_type))


def _unknown(is_known: Callable[[str], bool], vouched: set[str], cell: str) -> frozenset[str]:
    said = (word for word in cell.split(SEVERAL) if words(word) not in {"", *vouched})
    return frozenset(word for word in said if not is_known(word))


def _unknown_words(table: RoleTable, role: str, sampler: Sampler) -> Column[frozenset[str]]:
    """For each row, its statuses or its sample types that neither we nor the profile know."""
    is_known = _is_known_status if role == "status" else partial(_is_known_type, sampler)
    vouched = set(map(words, sampler.profile.keep))
    return table[role].map(partial(_unknown, is_known, vouched))


def _is_guessed(table: RoleTable, role: str, profile: Profile) -> bool:
    """Whether a column such as `Notes` got the role from one of its cells, and has other text."""
    headings = Headings(profile)
    uses = (use for use in table.understood.columns if use.role == role)
    return any(headings.role(use.heading) != role for use in uses)


def _harmless_types(table: RoleTable, unknown: Column[frozenset[str]], rows: Mask) -> set[str]:
    """The unknown types that cannot be what tells quality control from the real samples.

    Such is a type that every row has. So are `Brewery` and `Dairy` in a column headed `Type` that
    has no code, and no word for any type of sample.
    """
    said = {word for cell in table["sample_type"].values for word in cell.split(SEVERAL)} - {""}
    if all(len(word) > _LONGEST_CODE for word in said) and said == set().union(*unknown.values):
        return said
    return set(frozenset.intersection(*unknown.only(rows).values))


def _ask(role: str, to_ask: set[str], unknown: frozenset[str]) -> None:
    if asked := unknown & to_ask:
        raise InputError(whether_it_counts(_NAMES[role], min(asked)))


def _to_ask(table: RoleTable, role: str, unknown: Column[frozenset[str]], rows: Mask) -> set[str]:
    found: set[str] = set().union(*unknown.only(rows).values)
    if found and role == "sample_type":
        return found - _harmless_types(table, unknown, rows)
    return found


def ask_about_unknown_words(table: RoleTable, row_filter: RowFilter, sampler: Sampler) -> None:
    """Stop the results whose status or type may mean that they do not count."""
    roles = [role for role in _NAMES if role in table.frame]
    rows = row_filter.kept()
    for role in roles:
        if not _is_guessed(table, role, sampler.profile):
            unknown = _unknown_words(table, role, sampler)
            row_filter.apply(partial(_ask, role, _to_ask(table, role, unknown, rows)), unknown)


def taken_on_trust(table: RoleTable, kept: Mask, sampler: Sampler) -> Iterator[str]:
    """The unknown words that were not worth a question."""
    for role in _NAMES:
        yield from chain.from_iterable(_unknown_words(table, role, sampler).only(kept).values)
