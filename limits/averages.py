"""Limits on a site's daily and monthly averages."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from statistics import mean

from lab import Result
from lab.common.numbers import as_decimal
from lab.common.periods import Period
from lab.records import Qualifier
from limits.findings import Basis, Finding, Status
from limits.in_force import InForce


def average_findings(results: Iterable[Result], in_force: InForce) -> Iterator[Finding]:
    """One finding for each site, analyte and day or calendar month that has such a limit."""
    groups: dict[tuple[Basis, str, str, date, Decimal, str], list[Result]] = defaultdict(list)
    for result in results:
        site, day = result.sample.site, result.sample.date
        if (limit := in_force(site, day).limits.get(result.analyte)) is None:
            continue
        for basis, last_day, figure in (
            (Basis.DAILY_AVERAGE, day, limit.daily_average),
            (Basis.MONTHLY_AVERAGE, Period.month_of(day).end, limit.monthly_average),
        ):
            if figure is not None:
                groups[basis, site, result.analyte, last_day, figure, limit.section].append(result)
    for (basis, _, analyte, last_day, figure, section), group in groups.items():
        status, qualifier, value = _judge(group, Fraction(figure))
        note = f"The mean of {len(group)} result{'s' if len(group) > 1 else ''}."
        yield Finding(
            status,
            basis,
            last_day,
            analyte,
            qualifier,
            as_decimal(value),
            "max",
            figure,
            section,
            tuple(group),
            note,
        )


def _judge(results: Sequence[Result], limit: Fraction) -> tuple[Status, Qualifier, Fraction]:
    """Non-detects are tried at zero and at their limit; the verdict must hold for both."""
    least = _mean([(r, 0 if r.qualifier == "<" else r.value or 0) for r in results])
    most = _mean([(r, r.value or 0) for r in results])
    open_ended = any(r.qualifier == ">" for r in results)
    if least > limit or (open_ended and least == limit):
        return Status.EXCEEDS, ">" if open_ended or most > least else "", least
    if open_ended:
        return Status.INDETERMINATE, ">", least
    status = Status.COMPLIES if most <= limit else Status.INDETERMINATE
    return status, "<" if most > least else "", most


def _mean(values: Iterable[tuple[Result, Decimal | int]]) -> Fraction:
    """Repeat analyses count as one sample, and the samples of a day as one day."""
    days: dict[date, dict[str, list[Fraction]]] = defaultdict(lambda: defaultdict(list))
    for result, value in values:
        days[result.sample.date][result.sample.id].append(Fraction(value))
    return mean(mean(map(mean, samples.values())) for samples in days.values())
