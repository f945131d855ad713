"""What an officer is told of the days for which an account's meters are not read."""

from collections.abc import Iterator
from datetime import date

from lab.common.periods import DAY, Period
from overstrength.ledger.bills.inputs import Inputs
from overstrength.ledger.days import in_words, joined, without
from overstrength.ledger.volumes.coverage import UnreadDays, read_cycle, unread_days
from overstrength.ledger.volumes.meters import SEWER_FLOW, Meters
from overstrength.ledger.volumes.records import WATER, meter_key


def no_volume(inputs: Inputs) -> str:
    missing = joined(
        gap
        for meters in inputs.meters
        for gap in without(meters.days, [volume.days for volume in meters.measured()])
    )
    if missing in ([], [inputs.period]):
        return "No volume is recorded for the whole period."
    return f"No volume is recorded for {in_words(missing)}."


def awaited_readings(inputs: Inputs) -> Iterator[str]:
    """A bill that lacks one of its meters would be too low, and so waits for it."""
    for meters in inputs.meters:
        for unread in _unread_flows(meters):
            if unread.is_awaited:
                yield (
                    f"Meter {unread.meter} has no reading for {in_words([unread.days])}. If it "
                    "was taken out or is not in use, record 0 for those days under its number."
                )


def meter_remarks(inputs: Inputs) -> Iterator[str]:
    """What the bill is priced without, or is spread over days to get."""
    for meters in inputs.meters:
        for unread in _unread_flows(meters):
            if not unread.is_awaited:
                days = in_words([unread.days])
                yield f"Meter {unread.meter} has no earlier reading, so it adds nothing for {days}."
        if not meters.readings(["sewer_metered"]):
            for unread in unread_days(meters.series(["deduct"]), meters.days):
                days = in_words([unread.days])
                yield f"Deduct meter {unread.meter} has no reading to take off for {days}."
        for meter in _only_opened(meters):
            yield f"Meter {meter} has only a first reading, so it is not in this bill."
        if cycle := _cut_short(meters, inputs.period):
            yield f"The account is read on other days, so its cycle of {cycle.words} is divided."


def _unread_flows(meters: Meters) -> Iterator[UnreadDays]:
    """Of each figure that the bill has. One that it lacks altogether is told of elsewhere."""
    if not any(volume.meter for volume in meters.volumes):
        return
    whole = ["sewer_metered"] if meters.readings(["sewer_metered"]) else WATER
    sites = sorted({volume.site_id for volume in meters.volumes if volume.site_id})
    for bases, site_id in [(whole, None), *((SEWER_FLOW, site_id) for site_id in sites)]:
        if meters.volume(bases, site_id) is not None:
            yield from unread_days(meters.series(bases, site_id), meters.days)


def _only_opened(meters: Meters) -> list[str]:
    """The meters that were first read before these days ended, and not since."""
    in_use = {meter_key(each.meter) for each in meters.volumes if each.basis != "opening"}
    opened = (each.meter for each in meters.series(["opening"]) if each.days.end < meters.days.end)
    return [meter for meter in opened if meter_key(meter) not in in_use]


def _cut_short(meters: Meters, period: Period) -> Period | None:
    """A utility that bills by the calendar expects to divide cycles, and is not told so."""
    if period.start.day == (period.end + DAY).day == 1:
        return None
    cycles = [volume.days for volume in meters.measured() if volume.between_reads]
    if all(cycle.end != period.end for cycle in cycles):
        return next((cycle for cycle in cycles if period.end in cycle), None)
    if all(cycle.start != period.start for cycle in cycles):
        return next((cycle for cycle in cycles if period.start in cycle), None)
    return None


def cycle_offer(inputs: Inputs, billed_to: date) -> str:
    """A read cycle that could be billed, where the period cannot. There may be none."""
    cycle = read_cycle(inputs.meters[-1].supply(), inputs.period, billed_to)
    if cycle is None or cycle == inputs.period:
        return ""
    return f"Wait for the reading, or bill this account by its read cycle, {in_words([cycle])}."
