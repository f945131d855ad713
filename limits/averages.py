"""Limits on a site's averages and loads, over a day, a week or a month."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from limits.criteria import Criterion, Verdict
from limits.findings import Finding, Status
from limits.intervals import Interval, mean_of
from limits.sums import Content, pooled


class Contribution(NamedTuple):
    """One bottle's share in an average or a load, with the figure in force on its day."""

    criterion: Criterion
    content: Content
    factor: Fraction | None
    """What turns its concentration into what is averaged. None for a load with no flow."""


def average_findings(contributions: Iterable[Contribution]) -> Iterator[Finding]:
    """One finding for each site, analyte, kind of limit and day, week or month."""
    groups: dict[tuple[object, ...], list[Contribution]] = defaultdict(list)
    for each in contributions:
        sample, basis = each.content.sample, each.criterion.kind.basis
        key = sample.site, each.criterion.limit.analyte, basis, basis.last_day(sample.date)
        groups[key].append(each)
    for group in groups.values():
        if finding := _finding(group):
            yield finding


def _finding(group: Sequence[Contribution]) -> Finding | None:
    """A bottle in which only a part was measured is left out, unless it shows an exceedance."""
    usable = [each for each in group if each.factor is not None]
    counted = [each for each in usable if each.content.results]
    verdict = _verdict(counted) if counted else None
    if len(usable) > len(counted) and not (verdict and verdict.status is Status.EXCEEDS):
        with_parts = _verdict(usable)
        if with_parts.status is Status.EXCEEDS:
            verdict, counted = with_parts._replace(qualifier=">"), usable
    if verdict is None:
        return None
    results = [result for each in counted for result in each.content.shown_by(verdict)]
    criterion, day = verdict.criterion, results[0].sample.date
    verdict = verdict.noting(_how(counted, group))
    return verdict.on(criterion.limit.analyte, criterion.kind.basis.last_day(day), *results)


def _verdict(group: Sequence[Contribution]) -> Verdict:
    """Where the figure changed between the samples, the verdict must hold for each figure."""
    average = _mean_of_days(group)
    criteria = {id(each.criterion): each.criterion for each in group}.values()
    by_figure = sorted(criteria, key=attrgetter("as_catalogued"))
    strictest, loosest = average.against(by_figure[0]), average.against(by_figure[-1])
    by_member = (_pooled(group) or average).against(by_figure[0])
    if strictest.status is Status.COMPLIES and by_member.status is Status.EXCEEDS:
        note = "The days had different members measured, and this adds up each member's mean."
        return by_member._replace(status=Status.INDETERMINATE).noting(note)
    if loosest.status is strictest.status:
        return loosest
    changed = strictest._replace(status=Status.INDETERMINATE)
    return changed.noting(f"For some of the days, {loosest.criterion.section} allowed more.")


def _mean_of_days(group: Iterable[Contribution]) -> Interval:
    """The samples of a day count as one day. So a month's load is the mean of its days' loads."""
    days: dict[date, list[Contribution]] = defaultdict(list)
    for each in group:
        days[each.content.sample.date].append(each)
    return mean_of([_pooled(day) or _mean_of_bottles(day) for day in days.values()])


def _mean_of_bottles(group: Sequence[Contribution]) -> Interval:
    return mean_of([each.content.amount.times(each.factor or Fraction(0)) for each in group])


def _pooled(group: Sequence[Contribution]) -> Interval | None:
    amount = pooled([each.content for each in group])
    factor = sum((each.factor or Fraction(0) for each in group), Fraction(0)) / len(group)
    return amount and amount.times(factor)


def _how(counted: Sequence[Contribution], group: Sequence[Contribution]) -> str:
    if group[0].criterion.kind.basis.is_load:
        days = {each.content.sample.date for each in counted}
        unweighed = {each.content.sample.date for each in group if each.factor is None} - days
        how = "From one day's flow." if len(days) == 1 else f"The mean of {len(days)} days' loads."
        return f"{how} Days left out for want of a flow: {len(unweighed)}." if unweighed else how
    if any(each.content.is_a_sum for each in counted):
        return counted[0].content.words if len(counted) == 1 else f"From {len(counted)} samples."
    count = sum(len(each.content.results or each.content.parts) for each in counted)
    return f"The mean of {count} {'result' if count == 1 else 'results'}."
