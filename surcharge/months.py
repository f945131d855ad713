"""Cutting a billing period into the pieces that monthly and yearly charges apply to."""

from calendar import isleap
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from lab.common.periods import DAY, Period, add_months


@dataclass(frozen=True)
class Slice:
    """Days that lie in one billing month, one calendar month and one version of the rates."""

    days: Period
    billing_month: Period

    @property
    def months(self) -> Fraction:
        return Fraction(self.days.days, self.billing_month.days)

    @property
    def years(self) -> Fraction:
        return Fraction(self.days.days, 366 if isleap(self.days.start.year) else 365)


def slices(part: Period, period: Period) -> Iterator[Slice]:
    """Cut up part of a billing period. Billing months run from the period's first day."""
    for n in count():
        month = Period(add_months(period.start, n), add_months(period.start, n + 1) - DAY)
        if month.start > part.end:
            return
        start, last = max(month.start, part.start), min(month.end, part.end)
        while start <= last:
            days = Period(start, min(last, Period.month_of(start).end))
            yield Slice(days, month)
            start = days.end + DAY
