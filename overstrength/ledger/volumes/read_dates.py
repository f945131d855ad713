"""The day that two cycles share: a reading covers its own date, and not the previous one's."""

from collections.abc import Sequence
from dataclasses import replace

from lab.common.periods import DAY, Period
from overstrength.ledger.volumes.records import AccountVolume


def after_shared_dates(
    volumes: Sequence[AccountVolume], others: Sequence[AccountVolume]
) -> list[AccountVolume]:
    """The volumes of one series, whole, with each moved off the day on which an earlier one ends.

    After 28 March to 28 April, a cycle given as 28 April to 28 May starts on 29 April.
    """
    read_dates = {other.days.end for other in others}
    moved = []
    for volume in volumes:
        if volume.days.start in read_dates and any(_follows(volume, other) for other in others):
            days = Period(volume.days.start + DAY, volume.days.end)
            moved.append(replace(volume, days=days, between_reads=True))
        else:
            moved.append(volume)
    return moved


def _follows(later: AccountVolume, earlier: AccountVolume) -> bool:
    """A single day's volume is no cycle, so one that is given for the same day clashes with it."""
    if later.between_reads or later.days.days == 1:
        return False
    is_cycle = earlier.between_reads or earlier.days.days > 1
    return is_cycle and earlier.days.end == later.days.start and later.clashes(earlier)
