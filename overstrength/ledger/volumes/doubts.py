"""What is possible but unlikely among one series' new volumes, and so is queried."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import pairwise
from statistics import median_low

from lab.common.numbers import plain
from lab.common.periods import DAY
from lab.display_units import DisplayUnits
from overstrength.ledger.volumes.records import AccountVolume
from overstrength.queries import UNUSUAL

Volumes = Sequence[AccountVolume]


def unusual(new: Volumes, recorded: Volumes, units: DisplayUnits) -> Iterator[str]:
    """A slip of the unit or of a digit shows as a daily volume far from its meter's median.

    A meter with no past may well be a small one, but is not expected to dwarf the others.
    """
    history = _by_source(recorded)
    for source, own in _by_source(new).items():
        if usual := _usual(history[source] or own):
            yield from _far_from(usual, own, units)
        if not history[source] and (usual := _usual(recorded)):
            yield from _far_from(usual, [each for each in own if each.daily > usual], units)


def not_begun(new: Volumes, today: date) -> Iterator[str]:
    for volume in new:
        if volume.days.start > today:
            yield f"{volume.named}: {volume.days} has not begun; check the date"


def broken_runs(standing: Volumes) -> Iterator[str]:
    """Water is lost, or counted twice, if a cycle does not start from the last one's reading."""
    for own in _by_source([each for each in standing if each.trace.current_reading]).values():
        for earlier, later in pairwise(sorted(own, key=lambda volume: volume.days)):
            ended, began = earlier.trace.current_reading, later.trace.previous_reading
            is_next = later.days.start == earlier.days.end + DAY
            if is_next and began not in ("", ended) and (named := later.named or earlier.named):
                yield (
                    f"{named}: one cycle ends on {earlier.days.end} at {ended}, and the next "
                    f"starts from {began}; check the readings, unless the meter was changed"
                )


def renamed_meters(new: Volumes, recorded: Volumes) -> Iterator[str]:
    """A meter under a second name would be counted twice."""
    for volume in (each for each in new if each.meter and each.cubic_metres):
        for old in recorded:
            if old.meter and old.source != volume.source and volume.agrees_with(old):
                yield (
                    f"{volume.named}: meter {old.meter} has the same {old.typed} for {old.days}, "
                    "and both will count; check that they are two meters"
                )


def _by_source(volumes: Volumes) -> dict[tuple[bool, str], list[AccountVolume]]:
    groups: dict[tuple[bool, str], list[AccountVolume]] = defaultdict(list)
    for volume in volumes:
        groups[volume.source].append(volume)
    return groups


def _usual(volumes: Volumes) -> Fraction | None:
    flowing = [volume.daily for volume in volumes if volume.cubic_metres]
    return median_low(flowing) if flowing else None


def _far_from(usual: Fraction, volumes: Volumes, units: DisplayUnits) -> Iterator[str]:
    low, high = usual / UNUSUAL, usual * UNUSUAL
    for volume in volumes:
        daily = volume.daily
        if daily >= high:
            far = f"{plain(daily / usual, 0, commas=True)} times"
        elif daily and daily <= low:
            far = f"1/{plain(usual / daily, 0, commas=True)} of"
        else:
            continue
        expected = units.volume_words(usual * volume.days.days, 1)
        yield (
            f"{volume.named}: {volume.typed} for {volume.days} is {far} its usual "
            f"{expected} in that time; check the figure and its unit"
        )
