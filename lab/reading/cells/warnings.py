"""Warnings about whatever was passed over, or taken on trust, in the rows that were kept."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

import pandas as pd

from lab.reading.cells.measurements import Measurement, Measurer
from lab.reading.cells.samples import Sampler
from lab.reading.columns import Column, Mask, combine
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.dates import clock
from lab.reading.parsing.durations import duration_in
from lab.reading.parsing.values import SEVERAL
from lab.records import Sample
from lab.text import words
from lab.vocabulary import mentions, says


def _quoted(texts: Iterable[str], most: int = 10) -> str:
    return ", ".join(f'"{text}"' for text in sorted(set(texts))[:most])


def _is_no_duration(cell: str) -> bool:
    return not (cell[0].isdigit() or duration_in(cell) or mentions(cell, "grab"))


def _is_vague(kind: str) -> bool:
    """A weekly composite may be one day's, taken every week."""
    return mentions(kind, "composite") and mentions(kind, "several_days") and not duration_in(kind)


def assumptions(
    table: RoleTable, kept: Mask, measurer: Measurer, sampler: Sampler
) -> Iterator[str]:
    def cells(*roles: str) -> list[str]:
        whole = (cell for role in roles for cell in table[role].only(kept).values)
        parts = (part for cell in whole for part in cell.split(SEVERAL))
        return [part for part in parts if words(part) and not says(part, "no_result")]

    if flags := _quoted(flag for cell in cells("flag") for flag in measurer.marks(cell).unknown):
        yield f"the flags {flags} are not known, and their results were read as they stand"
    for role, outcome in (("kind", "of unknown kind"), ("sample_type", "ordinary samples")):
        others = (cell for cell in cells(role) if not says(cell, "field_sample"))
        if types := _quoted(cell for cell in others if not sampler.kind_named(cell)):
            yield f"samples marked {types} were read as {outcome}"
    times = (cell for cell in cells("time", "start_time", "end_time") if cell != "0")
    if unread := _quoted((cell for cell in times if clock(cell) is None), 3):
        yield f"times such as {unread} cannot be read, and were left out"
    if unread := _quoted(filter(_is_no_duration, cells("duration")), 3):
        yield f"durations such as {unread} cannot be read, and were left out"
    if vague := _quoted(c for c in cells("kind", "sample_type", "collection") if _is_vague(c)):
        yield f"samples marked {vague} were read as one day's; if not, give their duration"
    if unread := _quoted((cell for cell in cells("analysed") if not sampler.analysed(cell, "")), 3):
        yield f"dates of analysis such as {unread} cannot be settled, and were left out"
    if not (sampler.profile.site or sampler.sites or "site" in table.frame):
        named = "each sample's name" if cells("label") else "the client's or the facility's name"
        if kept.any():
            yield f"there is no site column, so {named} was taken as its site"
    elif len(sites := table["site"].only(kept).values) > 1 and "" in sites:
        yield "some rows have no site, and took --site or their sample's name, not the site above"


def merged_sites(table: RoleTable, kept: Mask) -> Iterator[str]:
    """A second site column may tell apart places that the first one does not."""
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
