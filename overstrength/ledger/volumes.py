"""An account's volume for a period, from readings that need not line up with it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from sqlalchemy import select
from sqlmodel import col

from lab import Problem
from lab.periods import DAY, Period
from overstrength.store.tables import Volume
from overstrength.store.work import View

WATER = ("metered", "estimated")
SEWER_FLOW = (*WATER, "sewer_metered")


@dataclass(frozen=True)
class Reading:
    days: Period
    cubic_metres: Fraction
    basis: str
    site_id: int | None


def readings_of(view: View, account_ids: Collection[int], days: Period) -> dict[int, list[Reading]]:
    query = select(Volume).where(
        col(Volume.account_id).in_(account_ids),
        col(Volume.starts) <= days.end,
        col(Volume.ends) >= days.start,
        ~col(Volume.superseded),
    )
    readings: dict[int, list[Reading]] = defaultdict(list)
    for row in view.rows(query):
        reading = Reading(
            Period(row.starts, row.ends), Fraction(row.cubic_metres), row.basis, row.site_id
        )
        readings[row.account_id].append(reading)
    return readings


def prorated(readings: Iterable[Reading], period: Period) -> Fraction:
    """The readings' volume on the period's days, each spread evenly over its own."""
    shares = (r.cubic_metres * Fraction(r.days.overlap(period), r.days.days) for r in readings)
    return sum(shares, Fraction(0))


@dataclass
class Meters:
    """One account's readings, as they bear on one billing period."""

    readings: Sequence[Reading]
    period: Period
    open_days: Period
    """The part of the period in which the account was open."""
    gaps: list[Problem] = field(default_factory=list)

    def overlapping(
        self, bases: Sequence[str], site_id: int | None = None, days: Period | None = None
    ) -> list[Reading]:
        series = (r for r in self.readings if r.basis in bases and r.site_id == site_id)
        return [reading for reading in series if reading.days.overlap(days or self.period)]

    def volume(
        self, bases: Sequence[str], site_id: int | None = None, what: str = ""
    ) -> Fraction | None:
        """None unless the readings cover every open day. Only some days of `what` is a gap."""
        found = self.overlapping(bases, site_id)
        if _cover(found, self.open_days):
            return prorated(found, self.period)
        if found and what:
            self.gaps.append(Problem("", f"The readings of {what} cover only part of the period."))
        return None

    def off_season_average(self, season: Collection[int]) -> Fraction | None:
        """In a season, the monthly mean of the months before it, such as last winter."""
        month, outside = Period.month_of(self.period.end), 12 - len(set(season))
        if month.start.month not in season or not outside:
            return None
        while month.start.month in season:
            month = Period.month_of(month.start - DAY)
        days = Period.months_to(month.end, outside)
        found = self.overlapping(WATER, days=days)
        return prorated(found, days) / outside if _cover(found, days) else None


def _cover(readings: Iterable[Reading], days: Period) -> bool:
    return sum(reading.days.overlap(days) for reading in readings) == days.days
