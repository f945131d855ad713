"""Finding the results that are of no use as they stand, and that someone could put right."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from sqlmodel import col

from lab import ANALYTES, Kind, Result, Sample
from lab.common.periods import Period
from lab.display_units import DisplayUnits
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import ALWAYS, includes, joined
from overstrength.ledger.loose_ends.listing import Covered, LooseEnd, relist, waived
from overstrength.ledger.results.reach import Unusable, reaches_on
from overstrength.ledger.units import units_of_sites
from overstrength.store.tables import LooseEndRow
from overstrength.store.work import Work, in_chunks

_MOST_NAMED = 5
_OF_A_NAME = (Unusable.UNKNOWN_ANALYTE, Unusable.WRONG_UNIT)
_WORDS = {
    Unusable.NO_ACCOUNT: (
        "No account held the site then, so nothing is billed or checked.",
        "If a business was there, give its account the site from the day that it came. If a "
        "sample's date or site is wrong, correct the sample.",
    ),
    Unusable.UNKNOWN_KIND: (
        "The kind of sample is not known, so no bill uses them.",
        "Import the file again and give the kind, or correct each sample's kind.",
    ),
    Unusable.UNKNOWN_ANALYTE: (
        "The catalogue has no such analyte, so nothing is billed or checked.",
        "If it is the lab's name for one in the catalogue, withdraw the import, map the name in a "
        "profile, and import the file again. If your bylaw names it, define it under [analytes] in "
        "the tariff or the limit file.",
    ),
    Unusable.WRONG_UNIT: (
        "The unit is missing or does not convert, so nothing is billed or checked.",
        "Correct each result and give its unit. If the file has none, withdraw the import, give "
        "the unit in a profile, and import the file again.",
    ),
    Unusable.NO_FLOW: (
        "No flow is given for the day, so a limit on load or flow is not checked.",
        "Import the file again with a column such as Flow ({volume}/d), or correct each sample's "
        "flow.",
    ),
}


def list_unused(
    work: Work,
    timeline: Timeline,
    results: Mapping[str, Sequence[Result]],
    sample_ids: Mapping[Sample, int],
    without_a_flow: Sequence[Result],
) -> None:
    """Call after sites' results or holders change. `results` are all of theirs."""
    for chunk in in_chunks(timeline.site_names):
        excused, loose_ends = waived(work, "site_id", chunk), []
        doubtful = [result for n in chunk for result in _doubtful(timeline, n, results)]
        site_ids = {timeline.site_names[site_id]: site_id for site_id in chunk}
        groups: dict[tuple[int, Unusable], dict[str, list[Result]]] = defaultdict(dict)
        reasons = (reach.unusable for reach in reaches_on(work, timeline, doubtful))
        unusable = list(zip(doubtful, reasons, strict=True))
        unusable += ((r, Unusable.NO_FLOW) for r in without_a_flow if r.sample.site in site_ids)
        for result, reason in unusable:
            if reason and not result.sample.self_reported:  # Their report's page says so.
                site_id, record = site_ids[result.sample.site], _record(result, reason, sample_ids)
                if not excused[site_id][record]:
                    groups[site_id, reason].setdefault(record, []).append(result)
        units = units_of_sites(work, {site_id for site_id, _ in groups})
        for (site_id, why), records in groups.items():
            loose_ends.append(_loose_end(site_id, why, records, units[site_id]))
        relist(work, loose_ends, col(LooseEndRow.site_id).in_(chunk))


def _doubtful(
    timeline: Timeline, site_id: int, results: Mapping[str, Sequence[Result]]
) -> Iterator[Result]:
    """The results that are not plainly of use.

    Speed: sparing the others the closer look takes 200,000 results from 2.7 s to 0.2 s.
    """
    held = joined(stay.days for stay in timeline.stays(site_id))
    always_held = held == [ALWAYS]
    unknown = Kind.UNKNOWN  # Speed: saves 0.3 s in 1,000,000 results.
    for result in results.get(timeline.site_names[site_id], ()):
        is_known = result.sample.kind != unknown and result.analyte in ANALYTES
        if not (is_known and (always_held or includes(held, result.sample.date))):
            yield result


def _record(result: Result, why: Unusable, sample_ids: Mapping[Sample, int]) -> str:
    """Waiving a name holds for the site's later reports too, which will repeat it."""
    if why in _OF_A_NAME:
        return f"analyte {result.analyte}"
    return f"sample {sample_ids[result.sample]} of {result.sample.date} {why.name}"


def _loose_end(
    site_id: int, why: Unusable, records: Mapping[str, Sequence[Result]], units: DisplayUnits
) -> LooseEnd:
    results = [result for own in records.values() for result in own]
    samples = sorted({result.sample for result in results}, key=lambda s: (s.date, s.id))
    if why in _OF_A_NAME:
        named = "for " + _some(sorted({f'"{result.analyte}"' for result in results}))
    else:
        named = "in " + _some([f"sample {sample.id} of {sample.date}" for sample in samples])
    count = "1 result" if len(results) == 1 else f"{len(results):,} results"
    fate, remedy = _WORDS[why]
    return LooseEnd(
        kind="unused_results",
        days=Period(samples[0].date, samples[-1].date),
        message=f"{count} {named}. {fate}",
        remedy=remedy.format(volume=units.volume.replace("³", "3")),
        covers=list(map(Covered, sorted(records))),
        site_id=site_id,
    )


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
