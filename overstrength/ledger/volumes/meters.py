"""An account's volume on any days, from readings that need not line up with them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from fractions import Fraction
from functools import cache
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab import Problem
from lab.common.periods import DAY, Period
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import in_words, months_of, within, without
from overstrength.ledger.volumes.records import WATER
from overstrength.store.tables import VolumeRow
from overstrength.store.work import Snapshot
from surcharge.account import DatedVolume, volume_on

SEWER_FLOW = (*WATER, "sewer_metered")
AWAITED_FOR = timedelta(days=100)
"""How long after a meter's last reading its next is waited for. That is over a quarter."""


@dataclass(frozen=True)
class RecordedVolume(DatedVolume):
    """A recorded volume, or a piece of one."""

    id: int
    basis: str
    site_id: int | None
    is_stranded: bool = False
    """The account was closed on these days, or did not have the site, so no bill takes it."""
    meter: str = ""
    between_reads: bool = False


def recorded_from(row: Any) -> RecordedVolume:
    return RecordedVolume(
        days=Period(row.starts, row.ends),
        cubic_metres=Fraction(row.cubic_metres),
        id=row.id,
        basis=row.basis,
        site_id=row.site_id,
        meter=row.meter,
        between_reads=row.between_reads,
    )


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


def bearing_on(days: Period) -> tuple[Any, ...]:
    """The same, and those that tell which meters were in use before them."""
    is_recent = col(VolumeRow.ends) >= days.start - AWAITED_FOR - DAY
    is_needed = (col(VolumeRow.ends) >= days.start) | (col(VolumeRow.meter) != "")
    return col(VolumeRow.starts) <= days.end, is_recent, is_needed


@dataclass
class Meters:
    """One account's volumes, as they bear on some days on which it was open."""

    volumes: Sequence[RecordedVolume]
    days: Period
    gaps: list[Problem] = field(default_factory=list)

    def series(self, bases: Sequence[str], site_id: int | None = None) -> list[RecordedVolume]:
        """Whatever their days."""
        own = (v for v in self.volumes if v.basis in bases and v.site_id == site_id)
        return [volume for volume in own if not volume.is_stranded]

    def readings(
        self, bases: Sequence[str], site_id: int | None = None, days: Period | None = None
    ) -> list[RecordedVolume]:
        return [v for v in self.series(bases, site_id) if v.days.overlap(days or self.days)]

    def supply(self) -> list[RecordedVolume]:
        """The series that the account is billed on: sewer metering comes before water."""
        return self.series(["sewer_metered"] if self.readings(["sewer_metered"]) else WATER)

    def measured(self) -> list[RecordedVolume]:
        return [volume for volume in self.supply() if volume.days.overlap(self.days)]

    def deductions(self) -> list[RecordedVolume]:
        """Deduct meters come off the water supplied. A sewer meter never saw that water."""
        deducts = self.readings(["deduct"])
        if not deducts or self.readings(["sewer_metered"]) or self.volume(WATER) is None:
            return []
        return deducts

    def credits(self) -> list[RecordedVolume]:
        return self.readings(["credit"]) + self.deductions()

    def volume(
        self, bases: Sequence[str], site_id: int | None = None, what: str = ""
    ) -> Fraction | None:
        """None unless the readings cover every day. Only some days of `what` is a gap."""
        found = self.readings(bases, site_id)
        if not (missing := _missing(found, self.days)):
            return volume_on(self.days, found)
        if found and what:
            part = f"The readings of {what} cover only part of the period"
            self.gaps.append(Problem("", f"{part}, and not {in_words(missing)}."))
        return None

    def billed_readings(self) -> list[DatedVolume]:
        """How the billed volume fell over the days: what was measured, less the credits."""
        measured: list[DatedVolume] = [*self.measured()]
        credits = self.credits()
        if credits and _is_ever_more(credits, measured):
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
        return None if _missing(found, days) else volume_on(days, found) / outside


def _missing(readings: Iterable[DatedVolume], days: Period) -> list[Period]:
    return without(days, [reading.days for reading in readings])


def _is_ever_more(credits: Sequence[DatedVolume], measured: Sequence[DatedVolume]) -> bool:
    """On any day that is measured. The daily volumes change only where one starts or has ended."""
    changes = {day for v in (*credits, *measured) for day in (v.days.start, v.days.end + DAY)}
    days = [Period(day, day) for day in changes if any(day in v.days for v in measured)]
    return any(volume_on(day, credits) > volume_on(day, measured) for day in days)
