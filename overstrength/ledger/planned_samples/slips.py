"""Signs that a sample's number was mistyped: for nobody's, or for another sample's."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from lab import Kind, Problem, Result, Sample, analyte_name
from lab.containers import is_field_test
from lab.sample_numbers import looks_like_ours
from lab.sites import KnownSites
from limits.parts import totals_given_by
from overstrength.ledger.planned_samples.records import TrackedSample


def of_a_match(planned: TrackedSample, results: Sequence[Result], stored: Sample) -> Iterator[str]:
    """What does not fit the planned sample whose number some results bear."""
    analytes = list(dict.fromkeys(result.analyte for result in results))
    in_parts = [t for t in totals_given_by(analytes) if t in planned.missing and t not in analytes]
    if in_parts:
        yield (
            f"has {_named(in_parts)} only as its parts; that ends the wait, but a mean or a "
            "sampling frequency counts only the total"
        )
    elif not set(analytes) & set(planned.tests):
        yield f"was planned for {_named(planned.tests)}, but has only {_named(analytes)} here"
    days = (r.analysed.date() for r in results if r.analysed and not is_field_test(r.analyte))
    if (first_day := min(days, default=date.max)) < stored.date:
        yield f"was collected on {stored.date}, but analysed on {first_day} here"
    before = planned.stored.client_id if planned.stored else ""
    is_repeated = set(analytes) & (set(planned.tests) - set(planned.missing))
    if is_repeated and before and stored.client_id not in ("", before):
        yield f"was reported already as the lab's {before}, but is {stored.client_id} here"


def of_the_rest(
    unmatched: Iterable[Sequence[Result]], waiting: Iterable[TrackedSample], sites: KnownSites
) -> Iterator[Problem]:
    """Given the results of each sample that found no plan, and the plans that found none."""
    by_visit: dict[tuple[str | None, date], list[TrackedSample]] = defaultdict(list)
    for planned in waiting:
        by_visit[planned.site, planned.day].append(planned)
    days = {day for _, day in by_visit}
    for results in unmatched:
        said = results[0].sample
        names = (said.id, said.client_id, said.site)
        typed = next((n for n in names if looks_like_ours(n) and not sites.meant_by(n)), "")
        there = by_visit.get((sites.meant_by(said.site), said.date)) if said.date in days else None
        if meant := next((each for each in there or () if _awaits(each, results)), None):
            cause = (
                f"sample {typed or said.id} is kept apart from {meant.number}, which awaits such "
                f"results from {meant.site} for that day; if they are one, use that number instead"
            )
            yield Problem(results[0].place, cause)
        elif typed:
            cause = f'"{typed}" looks like one of our numbers, but no planned sample has it'
            yield Problem(results[0].place, cause)


def _awaits(planned: TrackedSample, results: Sequence[Result]) -> bool:
    """What is measured in the field is stored under a number of its own."""
    tests = {result.analyte for result in results if not is_field_test(result.analyte)}
    return results[0].sample.kind in (planned.kind, Kind.UNKNOWN) and bool(
        tests & {*planned.missing}
    )


def _named(analytes: Iterable[str]) -> str:
    return ", ".join(map(analyte_name, analytes))
