"""An account's volume for a period, from readings that need not line up with it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sqlalchemy import select
from sqlmodel import col

from lab.periods import DAY, Period
from overstrength.store.tables import Volume
from overstrength.store.work import View

WATER = ("metered", "estimated")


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


def overlapping(
    readings: Iterable[Reading], period: Period, bases: Sequence[str], site_id: int | None = None
) -> list[Reading]:
    return [
        r for r in readings if r.basis in bases and r.site_id == site_id and r.days.overlap(period)
    ]


def prorated(readings: Iterable[Reading], period: Period) -> Fraction:
    """The readings' volume on the period's days, each spread evenly over its own."""
    shares = (r.cubic_metres * Fraction(r.days.overlap(period), r.days.days) for r in readings)
    return sum(shares, Fraction(0))


def complete(readings: Sequence[Reading], period: Period) -> Fraction | None:
    """The period's volume, or None unless the readings cover every day of it."""
    covered = sum(reading.days.overlap(period) for reading in readings)
    return prorated(readings, period) if covered == period.days else None


def off_season_average(
    readings: Sequence[Reading], period: Period, season: Collection[int]
) -> Fraction | None:
    """Monthly mean of the latest whole run of months outside a season, such as last winter."""
    month, run = Period.month_of(period.end), []
    for _ in range(12):
        if month.start.month not in season:
            run.append(month)
        elif run:
            break
        month = Period.month_of(month.start - DAY)
    if len(run) < 12 - len(set(season)) or not run:
        return None
    days = Period(run[-1].start, run[0].end)
    total = complete(overlapping(readings, days, WATER), days)
    return None if total is None else total / len(run)
