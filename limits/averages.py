"""Limits on a site's daily and monthly averages."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from statistics import mean
from typing import NamedTuple

from lab import Result
from lab.common.numbers import as_decimal
from lab.common.periods import Period
from lab.records import Qualifier
from limits.findings import Basis, Finding, Status
from limits.in_force import InForce


class _Average(NamedTuple):
    """One average that is limited. The results that share it are averaged together."""

    basis: Basis
    site: str
    analyte: str
    last_day: date
    limit: Decimal
    section: str


def average_findings(results: Iterable[Result], in_force: InForce) -> Iterator[Finding]:
    """One finding for each site, analyte and day or calendar month that has such a limit."""
    groups: dict[_Average, list[Result]] = defaultdict(list)
    for result in results:
        site, day = result.sample.site, result.sample.date
        if (limit := in_force(site, day).limits.get(result.analyte)) is None:
            continue
        for basis, last_day, figure in (
            (Basis.DAILY_AVERAGE, day, limit.daily_average),
            (Basis.MONTHLY_AVERAGE, Period.month_of(day).end, limit.monthly_average),
        ):
            if figure is not None:
                average = _Average(
                    basis=basis,
                    site=site,
                    analyte=result.analyte,
                    last_day=last_day,
                    limit=figure,
                    section=limit.section,
                )
                groups[average].append(result)
    for average, group in groups.items():
        yield _finding(average, group)


def _finding(average: _Average, results: Sequence[Result]) -> Finding:
    status, qualifier, value = _judge(results, Fraction(average.limit))
    noun = "result" if len(results) == 1 else "results"
    return Finding(
        status=status,
        basis=average.basis,
        date=average.last_day,
        analyte=average.analyte,
        qualifier=qualifier,
        value=as_decimal(value),
        bound="max",
        limit=average.limit,
        section=average.section,
        results=tuple(results),
        note=f"The mean of {len(results)} {noun}.",
    )


def _judge(results: Sequence[Result], limit: Fraction) -> tuple[Status, Qualifier, Fraction]:
    """Non-detects are tried at zero and at their limit; the verdict must hold for both.

    The mean of 10 and <4 lies between 5 and 7: it exceeds 4, meets 7, and may be above 6.
    """
    least = _mean(results, _at_least)
    most = _mean(results, _as_reported)
    if any(result.qualifier == ">" for result in results):
        status = Status.EXCEEDS if least >= limit else Status.INDETERMINATE
        return status, ">", least
    is_range = most > least
    if least > limit:
        return Status.EXCEEDS, ">" if is_range else "", least
    status = Status.COMPLIES if most <= limit else Status.INDETERMINATE
    return status, "<" if is_range else "", most


def _as_reported(result: Result) -> Fraction:
    return Fraction(result.value or 0)


def _at_least(result: Result) -> Fraction:
    return Fraction(0) if result.qualifier == "<" else _as_reported(result)


def _mean(results: Iterable[Result], value_of: Callable[[Result], Fraction]) -> Fraction:
    """Repeat analyses count as one sample, and the samples of a day as one day."""
    days: dict[date, dict[str, list[Fraction]]] = defaultdict(lambda: defaultdict(list))
    for result in results:
        days[result.sample.date][result.sample.id].append(value_of(result))
    daily_means = []
    for samples in days.values():
        sample_means = [mean(repeats) for repeats in samples.values()]
        daily_means.append(mean(sample_means))
    return mean(daily_means)
