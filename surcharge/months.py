"""Cutting a billing period into the pieces that monthly and yearly charges apply to."""

from calendar import isleap
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Literal

from lab.common.periods import DAY, Period, add_months

Proration = Literal["days", "months"]
"""How part of a year is measured: by its days, or at a twelfth for each month."""


@dataclass(frozen=True)
class Slice:
    """Days that lie in one billing month, one calendar month and one version of the rates."""

    days: Period
    billing_month: Period
    years: Fraction
    """How much of a yearly rate they bear."""

    @property
    def months(self) -> Fraction:
        return Fraction(self.days.days, self.billing_month.days)


def slices(part: Period, period: Period, proration: Proration = "days") -> Iterator[Slice]:
    """Cut up part of a billing period. Billing months run from the period's first day."""
    for n in count():
        month = _months_of(period, n, 1)
        if month.start > part.end:
            return
        start, last = max(month.start, part.start), min(month.end, part.end)
        while start <= last:
            days = Period(start, min(last, Period.month_of(start).end))
            year = 12 * month.days if proration == "months" else _days_in_year(days, n, period)
            yield Slice(days, month, years=Fraction(days.days, year))
            start = days.end + DAY


def _months_of(period: Period, first: int, how_many: int) -> Period:
    """Some of a period's billing months, which are numbered from zero."""
    return Period(add_months(period.start, first), add_months(period.start, first + how_many) - DAY)


def _days_in_year(days: Period, month: int, period: Period) -> int:
    """Twelve whole billing months are a year, July to June too. The rest go by the calendar's."""
    billing_year = _months_of(period, month - month % 12, 12)
    if billing_year.end <= period.end:
        return billing_year.days
    return 366 if isleap(days.start.year) else 365
