"""Which days an account's meters have been read for, and so what can be billed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from lab.common.periods import DAY, Period
from overstrength.ledger.days import includes, joined, within, without
from overstrength.ledger.volumes.meters import AWAITED_FOR, RecordedVolume
from overstrength.ledger.volumes.records import meter_key

Addends = Sequence[RecordedVolume]
"""The volumes that add up to one figure, such as those of an account's supply meters."""


class UnreadDays(NamedTuple):
    meter: str
    days: Period
    is_awaited: bool
    """The meter was in use just before them. Otherwise, they come before its first reading."""


def unread_days(series: Addends, days: Period) -> Iterator[UnreadDays]:
    """The days that a numbered meter lacks. One that was replaced, or is idle, lacks none."""
    meters: dict[str, list[RecordedVolume]] = defaultdict(list)
    for volume in sorted(series, key=lambda volume: volume.days):
        meters[meter_key(volume.meter)].append(volume)
    totals = meters.get("", [])
    for key, own in meters.items():
        others = [theirs for other, theirs in meters.items() if other != key]
        for gap in without(days, [volume.days for volume in (*own, *totals)]) if key else ():
            if earlier := [volume for volume in own if volume.days.end < gap.start]:
                if _is_awaited(earlier[-1], own, others, days):
                    yield UnreadDays(own[0].meter, gap, is_awaited=True)
            elif not any(_takes_over(own, theirs[-1].days.end) for theirs in others):
                yield UnreadDays(own[0].meter, gap, is_awaited=False)


def _is_awaited(
    last: RecordedVolume, own: Addends, others: Sequence[Addends], days: Period
) -> bool:
    if not last.cubic_metres or days.start - last.days.end > AWAITED_FOR:
        return False
    return last is not own[-1] or not any(_takes_over(theirs, last.days.end) for theirs in others)


def _takes_over(meter: Addends, last_day: date) -> bool:
    """Whether a meter's first volume starts just as another's last one ends."""
    return timedelta(0) <= meter[0].days.start - last_day <= DAY


def read_cycle(series: Addends, period: Period, billed_to: date = date.min) -> Period | None:
    """The unbilled days of the readings that end in a period, as far as every meter is read."""
    # The volume of an account that opened or closed is in pieces, which are in order.
    last_days = {piece.id: piece.days.end for piece in series}
    ending = [piece.days for piece in series if last_days[piece.id] in period]
    for run in within(Period(billed_to + DAY, date.max), joined(ending)):
        awaited = [unread.days for unread in unread_days(series, run) if unread.is_awaited]
        if not includes(awaited, run.start):
            return without(run, awaited)[0]
    return None
