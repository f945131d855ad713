"""Warnings about whatever was passed over, or taken on trust, in the rows that were kept."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

import pandas as pd

from lab.analytes import ANALYTES
from lab.bases import split_basis
from lab.common.advice import IN_A_PROFILE, Advice
from lab.common.text import words
from lab.names import identify
from lab.reading.cells.measurements import Measurer
from lab.reading.cells.samples import Sampler
from lab.reading.cells.scales import Measurement
from lab.reading.cells.statuses import taken_on_trust
from lab.reading.columns import Column, Mask, combine
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.durations import duration_in
from lab.reading.parsing.times import clock
from lab.reading.parsing.values import SEVERAL
from lab.records import Sample
from lab.spellings import bag, entries
from lab.vocabulary import data, mentions, says


def _quoted(texts: Iterable[str], most: int = 10) -> str:
    return ", ".join(f'"{text}"' for text in sorted(set(texts))[:most])


def _is_no_duration(cell: str) -> bool:
    """As `overnight` is, and `24`, `three days` and `grab` are not."""
    return not (cell[0].isdigit() or duration_in(cell) or mentions(cell, "grab"))


def _is_vague(kind: str) -> bool:
    """A weekly composite may be one day's, taken every week.

    >>> _is_vague("Weekly composite"), _is_vague("Weekly 24 h composite")
    (True, False)
    """
    return mentions(kind, "composite") and mentions(kind, "several_days") and not duration_in(kind)


def _cells(table: RoleTable, kept: Mask, *roles: str) -> Iterator[str]:
    """What the kept rows say in some roles."""
    for role in roles:
        for joined in table[role].only(kept).values:
            for cell in joined.split(SEVERAL):
                if words(cell) and not says(cell, "no_result"):
                    yield cell


def _other_basis(measurer: Measurer, name: str, unit: str, basis: str) -> str:
    """What an analyte is often counted as instead, if nothing says how it is counted here."""
    key = identify(name).key
    other: str = data("analytes").get(key, {}).get("often_as", "")
    if not other or name == key:  # A key means what the catalogue says.
        return ""
    if split_basis(unit or identify(name).unit, in_unit=True)[1]:
        return ""
    # As `NO3N`, `Nitrate-N` and `Nitrate nitrogen` do.
    is_named = words(name).endswith(("3n", "2n")) or entries()[key].basis & bag(name)
    return "" if is_named or measurer.subject(name, "", "", basis, unit).basis else other


def _unstated_bases(table: RoleTable, kept: Mask, measurer: Measurer) -> Iterator[str]:
    """31 mg/L of nitrate is 7 mg/L as N, if the lab counted it as NO3."""
    context = combine(
        lambda section, context: section or context, table["section"], table["context"]
    )
    about = combine(lambda *cells: cells, table["analyte"], table["unit"], table["basis"], context)
    for name, unit, basis, heading in about.only(kept).values:
        if other := _other_basis(measurer, name, unit, basis):
            parsed = identify(name)
            # A profile's unit comes before these, so the advice must repeat the one that was used.
            implied = measurer.subject(name, "", heading, basis, unit).section_unit
            read_in = unit or parsed.unit or implied or measurer.default_unit or "mg/L"
            yield (
                f'"{name}" does not say what it is counted as, and was read as '
                f"{ANALYTES[parsed.key].basis}; if it is as {other}, say so in its name or its "
                f'unit, or put "{parsed.text}" = "{read_in} as {other}" '
                "under [units] " + IN_A_PROFILE
            )


def _unknown_kinds(table: RoleTable, kept: Mask, sampler: Sampler) -> Iterator[str]:
    def is_unknown(cell: str) -> bool:
        return not says(cell, "field_sample") and not sampler.kind_named(cell)

    if kinds := _quoted(filter(is_unknown, _cells(table, kept, "kind"))):
        yield f"samples marked {kinds} were read as of unknown kind"
    if marks := _quoted(taken_on_trust(table, kept, sampler)):
        yield f"samples marked {marks} were read as ordinary samples"


def _unread_times(table: RoleTable, kept: Mask, sampler: Sampler) -> Iterator[str]:
    times = _cells(table, kept, "time", "start_time", "end_time")
    if unread := [cell for cell in times if cell != "0" and clock(cell) is None]:
        yield f"times such as {_quoted(unread, 3)} cannot be read, and were left out"
    if unread := list(filter(_is_no_duration, _cells(table, kept, "duration"))):
        yield f"durations such as {_quoted(unread, 3)} cannot be read, and were left out"
    kinds = _cells(table, kept, "kind", "sample_type", "collection")
    if vague := _quoted(filter(_is_vague, kinds)):
        yield f"samples marked {vague} were read as one day's; if not, give their duration"
    if unread := [day for day in _cells(table, kept, "analysed") if not sampler.analysed(day, "")]:
        yield f"dates of analysis such as {_quoted(unread, 3)} cannot be settled, and were left out"


def _missing_sites(table: RoleTable, kept: Mask, sampler: Sampler) -> Iterator[str]:
    if sampler.profile.site or sampler.sites or "site" in table.frame:
        sites = table["site"].only(kept).values
        if len(sites) > 1 and "" in sites:
            given = Advice("--site", page="the site that you gave", program="ReadOptions.site")
            took = given + " or their sample's name, not the site above"
            yield "some rows have no site, and took " + took
    elif kept.any():
        has_names = any(_cells(table, kept, "label"))
        named = "each sample's name" if has_names else "the client's or the facility's name"
        yield f"there is no site column, so {named} was taken as its site"


def assumptions(
    table: RoleTable, kept: Mask, measurer: Measurer, sampler: Sampler
) -> Iterator[str]:
    """The bases, kinds, times and sites that were not understood, and what was done instead."""
    yield from _unstated_bases(table, kept, measurer)
    yield from _unknown_kinds(table, kept, sampler)
    yield from _unread_times(table, kept, sampler)
    yield from filter(None, [sampler.calendar.doubt])
    yield from _missing_sites(table, kept, sampler)


def merged_sites(table: RoleTable, kept: Mask) -> Iterator[str]:
    """A second site column may tell apart what the first does not: two outfalls at a plant."""
    if "other_site" not in table.frame:
        return
    pairs = combine(lambda *pair: pair, table["site"], table["other_site"]).only(kept).values
    places: dict[str, dict[str, str]] = {}
    for site, other in pairs:
        places.setdefault(site, {})[words(other)] = other
    for site, others in places.items():
        if len(others.keys() - {""}) > 1:
            yield (
                f'{_quoted(others.values())} were all read as the site "{site}"; if they are '
                "different places, name the site's column in a profile"
            )
            return


def unnamed_repeats(
    table: RoleTable, samples: Column[Sample], measurements: Column[Measurement]
) -> Iterator[str]:
    """Without sample numbers, two samples of one day look like one that was analysed twice."""
    if "sample" in table.frame or "label" in table.frame:
        return
    analytes = measurements.map(attrgetter("analyte")).merged()
    pairs = pd.Index(samples.codes * len(analytes.values) + analytes.codes)
    if repeats := len(pairs) - pairs.nunique():
        yield (
            f"{repeats:,} of the results share a site, date and analyte with another, and count as "
            "repeat analyses of one sample; if they are not, add a column of sample numbers"
        )
