"""Results find their planned sample by our number, and take its site, kind and times."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from itertools import chain, combinations
from operator import attrgetter
from typing import Literal, NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import Kind, Problem, Result, Sample
from lab.common.advice import Advice
from lab.reading.results.bottles import one_per_bottle
from lab.sample_numbers import looks_like_ours, our_number, our_numbers
from lab.sites import KnownSites
from limits.parts import totals_given_by
from overstrength.ledger.imports.matching import share_an_analyte
from overstrength.ledger.planned_samples import slips
from overstrength.ledger.planned_samples.records import TrackedSample, tracked
from overstrength.ledger.planned_samples.states import IS_OPEN
from overstrength.ledger.results.flags import custody_doubts
from overstrength.store.tables import PlannedSample, Site
from overstrength.store.work import Snapshot, in_chunks

GoBy = Literal["plan", "file"]
"""Which of the two is right, where they conflict."""

SAY_WHICH_IS_RIGHT = Advice(
    "say which is right (--go-by plan, or --go-by file)",
    page="put the sample’s number or its details right",
)

_names = attrgetter("id", "client_id", "site")
"""A file with no column of sites gives the client's ID as the site."""


class PlanMatch(NamedTuple):
    planned: TrackedSample
    sample: Sample
    """As it is stored. Its client ID is the lab's own number."""
    analytes: tuple[str, ...]

    @property
    def still_missing(self) -> tuple[str, ...]:
        here = {*self.analytes, *totals_given_by(self.analytes), *self.planned.awaiting_approval}
        return tuple(test for test in self.planned.missing if test not in here)


@dataclass
class PlanMatching:
    results: Sequence[Result]
    """All that arrived, with those of planned samples under the plan's details."""
    matches: list[PlanMatch] = field(default_factory=list)
    conflicts: list[Problem] = field(default_factory=list)
    """These stop an import until someone says what to go by."""
    warnings: list[str] = field(default_factory=list)


def by_number(snapshot: Snapshot, numbers: Collection[str]) -> dict[str, TrackedSample]:
    listed = sorted(numbers)
    chunks = ([listed[n] for n in chunk] for chunk in in_chunks(range(len(listed))))
    found = (tracked(snapshot, col(PlannedSample.number).in_(chunk)) for chunk in chunks)
    return {each.number: each for each in chain.from_iterable(found)}


def match_plans(snapshot: Snapshot, results: Sequence[Result], go_by: GoBy | None) -> PlanMatching:
    """A conflict that is not settled is shown as the plan has it."""
    matching = PlanMatching(results)
    if not (results and snapshot.rows(select(col(PlannedSample.id)).limit(1))):
        return matching
    names, days = _names_and_days(results)
    plans = by_number(snapshot, our_numbers(names))
    waiting = tracked(snapshot, IS_OPEN, col(PlannedSample.day).between(min(days), max(days)))
    if not (plans or waiting or any(map(looks_like_ours, names))):
        return matching
    sites = KnownSites(snapshot.session.scalars(select(col(Site.name))))
    arriving: dict[tuple[Sample, str], list[Result]] = defaultdict(list)
    for result in results:
        arriving[result.sample, result.sample.client_id].append(result)
    taken: dict[tuple[Sample, str], Sample] = {}
    reports: dict[str, list[list[Result]]] = defaultdict(list)
    unmatched = []
    for (said, client_id), its_results in arriving.items():
        if said.by_customer:
            continue
        planned = next(filter(None, (plans.get(our_number(name)) for name in _names(said))), None)
        if not planned:
            unmatched.append(its_results)
            continue
        sample = _settled(matching, planned, its_results, sites, go_by, snapshot.today)
        if sample.site == planned.sample.site:
            taken[said, client_id] = sample
            reports[planned.number].append(its_results)
    left = (each for each in waiting if each.number not in reports)
    matching.warnings += map(str, slips.of_the_rest(unmatched, left, sites))
    fullest = one_per_bottle(list(taken.values()))
    taken = {key: fullest.get(sample, sample) for key, sample in taken.items()}
    matching.results = [
        result._replace(sample=taken.get((result.sample, result.sample.client_id), result.sample))
        for result in results
    ]
    for number, parts in reports.items():
        first = parts[0][0].sample
        analytes = tuple(dict.fromkeys(result.analyte for result in chain(*parts)))
        matching.matches.append(PlanMatch(plans[number], taken[first, first.client_id], analytes))
        matching.warnings += _reported_twice(number, parts)
    return matching


def _names_and_days(results: Sequence[Result]) -> tuple[set[str], set[date]]:
    samples = list(map(attrgetter("sample"), results))
    # `==` ignores client IDs.
    distinct = dict(zip(map(id, samples), samples, strict=True)).values()
    return set(chain.from_iterable(map(_names, distinct))), {each.date for each in distinct}


def _settled(
    matching: PlanMatching,
    planned: TrackedSample,
    results: Sequence[Result],
    sites: KnownSites,
    go_by: GoBy | None,
    today: date,
) -> Sample:
    """The sample to store, with whatever has to be said about it noted in `matching`."""

    def about(cause: str) -> Problem:
        return Problem(results[0].place, f"sample {planned.number} {cause}")

    said, ours = results[0].sample, planned.sample
    site = sites.meant_by(said.site)
    conflicts = list(_conflicts(planned, said._replace(site=site or ours.site), today))
    if go_by:
        matching.warnings += (str(about(f"{each}; going by the {go_by}")) for each in conflicts)
    else:
        matching.conflicts += map(about, conflicts)
    if go_by == "file" and site and site != ours.site:
        return said
    is_as_said = go_by == "file" if conflicts else not (planned.ended or planned.stored)
    sample = _combined(_as_said(ours, said) if is_as_said else ours, said)
    cautions = chain(
        _cautions(planned, said, sample, is_known_site=bool(site)),
        slips.of_a_match(planned, results, sample),
    )
    matching.warnings += (str(about(each)) for each in cautions)
    return sample


def _conflicts(planned: TrackedSample, said: Sample, today: date) -> Iterator[str]:
    ours = planned.sample
    if said.site != ours.site:
        yield f"is from {ours.site} by the plan, but from {said.site} here"
    first_day = (ours.start or datetime.combine(ours.date, time.min)).date()
    if (planned.ended or planned.stored) and not first_day <= said.date <= ours.date:
        yield f"was collected on {ours.date} by our records, but on {said.date} here"
    if said.kind not in (ours.kind, Kind.UNKNOWN):
        yield f"is a {ours.kind} by the plan, but a {said.kind} here"
    if planned.closed_because and planned.state == "planned":
        yield f"was cancelled ({planned.closed_because}), but has results here"
    if planned.state == "planned" and said.date > today:
        yield f"is not collected, and is planned for {ours.date}, but has results here"


def _as_said(ours: Sample, said: Sample) -> Sample:
    """Our times and flow hold only for our day and kind."""
    kind = ours.kind if said.kind is Kind.UNKNOWN else said.kind
    if (said.date, kind) == (ours.date, ours.kind):
        return ours
    return ours._replace(date=said.date, kind=kind, start=None, end=None, flow=None)


def _combined(ours: Sample, said: Sample) -> Sample:
    """The file fills in what we have not recorded."""
    sample = ours._replace(collector=ours.collector or said.collector, lab=said.lab or ours.lab)
    if said.date == ours.date and not ours.end:
        sample = sample._replace(start=said.start, end=said.end)
    if ours.flow is None:
        sample = sample._replace(flow=said.flow)
    # A sample with no number is named for its date.
    names = (name for name in (said.id, said.client_id) if not name.startswith(str(said.date)))
    labs_numbers = (name for name in names if not our_number(name))
    return sample.with_client_id(next(labs_numbers, "") or ours.client_id)


def _cautions(
    planned: TrackedSample, said: Sample, sample: Sample, *, is_known_site: bool
) -> Iterator[str]:
    if not (planned.ended or planned.stored):
        yield (
            f"was planned for {planned.day}, and its collection was never recorded; its results "
            f"are dated {sample.date}"
        )
    if planned.closed_because and planned.state in ("collected", "at the lab"):
        yield f"was closed ({planned.closed_because}); its results count all the same"
    if not (is_known_site or our_number(said.site)):
        yield f'is from "{said.site}" here, which is no site of ours; it goes under {sample.site}'
    for moment in {said.start, said.end} - {sample.start, sample.end}:
        if moment and moment.time() != time.min:
            yield f"has the time {moment:%F %R} here, which is not ours; our times stand"
    if said.flow not in (None, sample.flow):
        yield f"has a flow of {said.flow} m³ here, but our {sample.flow} m³ stands"
    for doubt in chain.from_iterable(map(custody_doubts, planned.hand_overs)):
        yield f"will have its results flagged: {doubt}"


def _reported_twice(number: str, parts: Sequence[Sequence[Result]]) -> Iterator[str]:
    """Two of the lab's bottles under one number of ours may be a slip of the pen."""
    for one, other in combinations(parts, 2):
        if one[0].source.file == other[0].source.file and share_an_analyte(one, other):
            cause = (
                f"sample {number} has the same test in {one[0].place} too, under other details; "
                "the two are taken as repeats of one bottle"
            )
            yield str(Problem(other[0].place, cause))
