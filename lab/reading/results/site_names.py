"""One spelling for each site, however many ways the sheets and files have of writing it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter

from lab.common.advice import IN_A_PROFILE
from lab.profiles import Profile
from lab.reading.cells.interpreter import Interpreted
from lab.records import Sample
from lab.sites import site_key

_MOST_LISTED = 10


def _warnings(place: str, renamed: Mapping[str, str]) -> Iterator[str]:
    """Letter case needs none."""
    differing = [name for name, kept in renamed.items() if name.casefold() != kept.casefold()]
    for name in differing[:_MOST_LISTED]:
        yield (
            f'{place}: "{name}" was read as the site "{renamed[name]}"; if they are two places, '
            "name it under [sites] " + IN_A_PROFILE
        )
    if rest := differing[_MOST_LISTED:]:
        yield f"{place}: {len(rest):,} more sites were read under a spelling like their own"


def _respelled(table: Interpreted, renamed: Mapping[str, str]) -> Interpreted:
    def respelled(sample: Sample) -> Sample:
        return sample._replace(site=renamed[sample.site]) if sample.site in renamed else sample

    warnings = (*table.warnings, *_warnings(table.row_filter.source.at(), renamed))
    return replace(table, samples=table.samples.map(respelled), warnings=warnings)


def one_spelling_each(tables: Sequence[Interpreted], profile: Profile) -> list[Interpreted]:
    """The tables with each site as it is first spelt. A name that the profile gives is final."""
    chosen = set(profile.sites.values())
    first: dict[str, str] = {}
    spelt = []
    for table in tables:
        names = dict.fromkeys(map(attrgetter("site"), table.samples.values))
        kept = {
            name: first.setdefault(site_key(name), name) for name in names if name not in chosen
        }
        renamed = {name: other for name, other in kept.items() if name != other}
        spelt.append(_respelled(table, renamed) if renamed else table)
    return spelt
