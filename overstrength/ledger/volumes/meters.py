"""An account's volume on any days, from readings that need not line up with them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab import Problem
from lab.common.periods import DAY, Period
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import months_of, within
from overstrength.store.tables import VolumeRow
from overstrength.store.work import Snapshot
from surcharge.account import DatedVolume, volume_on

WATER = ("metered", "estimated")
SEWER_FLOW = (*WATER, "sewer_metered")


@dataclass(frozen=True)
class RecordedVolume(DatedVolume):
    """A recorded volume, or a piece of one."""

    id: int
    basis: str
    site_id: int | None
    is_stranded: bool = False
    """The account was closed on these days, or did not have the site, so no bill takes it."""


def recorded_from(row: Any) -> RecordedVolume:
    days = Period(row.starts, row.ends)
    return RecordedVolume(days, Fraction(row.cubic_metres), row.id, row.basis, row.site_id)


def laid_out(volume: RecordedVolume, open_days: Sequence[Period]) -> Iterator[RecordedVolume]:
    """A volume on the days when it can have flowed.

    A leaver's "June" is all theirs, so each month's share falls on that month's open days. The
    share of a month with none is stranded.
    """
    if within(volume.days, open_days) == [volume.days]:
        yield volume
        return
    for month in within(volume.days, months_of(volume.days)):
        share = volume_on(month, [volume])
        if not (runs := within(month, open_days)):
            yield replace(volume, days=month, cubic_metres=share, is_stranded=True)
        for run in runs:
            of_the_days = Fraction(run.days, sum(each.days for each in runs))
            yield replace(volume, days=run, cubic_metres=share * of_the_days)


def volumes_of(
    snapshot: Snapshot, timeline: Timeline, account_ids: Collection[int], *conditions: Any
) -> dict[int, list[RecordedVolume]]:
    """The volumes that stand and meet some conditions, laid out on each account's open days."""
    standing = (col(VolumeRow.account_id).in_(account_ids), ~col(VolumeRow.superseded))
    volumes: dict[int, list[RecordedVolume]] = defaultdict(list)
    open_days = cache(timeline.open_days)  # Speed: saves 0.3 s in 48,000 volumes.
    for row in snapshot.rows(select(VolumeRow).where(*standing, *conditions)):
        days = open_days(row.account_id, row.site_id)
        volumes[row.account_id] += laid_out(recorded_from(row), days)
    return volumes


def touching(days: Period) -> tuple[Any, ...]:
    """The conditions for volumes that hold any of some days."""
    return col(VolumeRow.starts) <= days.end, col(VolumeRow.ends) >= days.start


@dataclass
class Meters:
    """One account's volumes, as they bear on some days on which it was open."""

    volumes: Sequence[RecordedVolume]
    days: Period
    gaps: list[Problem] = field(default_factory=list)

    def readings(
        self, bases: Sequence[str], site_id: int | None = None, days: Period | None = None
    ) -> list[RecordedVolume]:
        series = (v for v in self.volumes if v.basis in bases and v.site_id == site_id)
        return [v for v in series if v.days.overlap(days or self.days) and not v.is_stranded]

    def volume(
        self, bases: Sequence[str], site_id: int | None = None, what: str = ""
    ) -> Fraction | None:
        """None unless the readings cover every day. Only some days of `what` is a gap."""
        found = self.readings(bases, site_id)
        if _cover(found, self.days):
            return volume_on(self.days, found)
        if found and what:
            self.gaps.append(Problem("", f"The readings of {what} cover only part of the period."))
        return None

    def billed_readings(self) -> list[DatedVolume]:
        """How the billed volume fell over the days: what was measured, less the credits."""
        measured: list[DatedVolume] = [*(self.readings(["sewer_metered"]) or self.readings(WATER))]
        credits = self.readings(["credit"])
        if any(_daily(c) > _daily(m) for c in credits for m in measured if m.days.overlap(c.days)):
            return measured  # No day may come out below zero, so the credits go in proportion.
        return measured + [DatedVolume(credit.days, -credit.cubic_metres) for credit in credits]

    def off_season_average(self, season: Collection[int]) -> Fraction | None:
        """In a season, the monthly mean of the months before it, such as last winter."""
        outside = 12 - len(set(season))
        in_season = [month for month in months_of(self.days) if month.start.month in season]
        if not (in_season and outside):
            return None
        month = in_season[-1]
        while month.start.month in season:
            month = Period.month_of(month.start - DAY)
        days = Period.months_to(month.end, outside)
        found = self.readings(WATER, days=days)
        return volume_on(days, found) / outside if _cover(found, days) else None


def _cover(readings: Iterable[DatedVolume], days: Period) -> bool:
    return sum(reading.days.overlap(days) for reading in readings) == days.days


def _daily(volume: DatedVolume) -> Fraction:
    return volume.cubic_metres / volume.days.days
