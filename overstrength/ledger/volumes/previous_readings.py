"""Lists with one reading to a row: each is measured from the one before, here or on record."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction

from lab import InputError, Problem
from lab.common.periods import DAY
from lab.common.problems import attempt
from overstrength.ledger.volumes.entries import MeterRead, VolumeEntry, cycle_between
from overstrength.ledger.volumes.readings import written
from overstrength.ledger.volumes.records import WATER, AccountVolume, meter_key, standing_volumes
from overstrength.store.work import Snapshot

DatedReadings = dict[date, Fraction]


def with_previous_readings(
    snapshot: Snapshot,
    entries: Sequence[VolumeEntry],
    accounts: Mapping[str, int],
    problems: list[Problem],
) -> Iterator[VolumeEntry]:
    """The entries, each with its days and a figure. A meter's first reading becomes an opening."""
    lone = [entry for entry in entries if _is_lone(entry)]
    account_ids = {accounts[entry.account] for entry in lone if entry.account in accounts}
    series = standing_volumes(snapshot, account_ids).values()
    recorded = _recorded_readings(volume for volumes in series for volume in volumes)
    given: dict[tuple[int, str], DatedReadings] = defaultdict(dict)
    for entry in entries if lone else ():
        if entry.read:
            given[_meter(entry, accounts)][entry.read.day] = entry.read.current
    histories = {meter: _MeterHistory(own, recorded[meter]) for meter, own in given.items()}
    for entry in entries:
        if entry.read and _is_lone(entry):
            history = histories[_meter(entry, accounts)]
            yield from attempt(problems, history.cycles, entry, entry.read) or ()
        else:
            yield entry


def _is_lone(entry: VolumeEntry) -> bool:
    """Whether it needs an earlier reading, for its days or for its figure."""
    if entry.read is None:
        return False
    return not entry.period or (entry.read.previous is None and not entry.volume)


def _meter(entry: VolumeEntry, accounts: Mapping[str, int]) -> tuple[int, str]:
    return accounts.get(entry.account, 0), meter_key(entry.meter)


def _recorded_readings(volumes: Iterable[AccountVolume]) -> dict[tuple[int, str], DatedReadings]:
    """Where two records give a reading for one day, the later is a correction."""
    readings: dict[tuple[int, str], DatedReadings] = defaultdict(dict)
    for volume in sorted(volumes, key=lambda volume: volume.id):
        if not volume.meter and (volume.site_id or volume.basis not in (*WATER, "opening")):
            continue
        own, trace = readings[volume.account_id, meter_key(volume.meter)], volume.trace
        if trace.previous_reading:
            own[volume.days.start - DAY] = Fraction(trace.previous_reading)
        if trace.current_reading:
            own[volume.days.end] = Fraction(trace.current_reading)
    return readings


class _MeterHistory:
    """One meter's readings: those in a list, among those on record."""

    def __init__(self, given: DatedReadings, recorded: DatedReadings) -> None:
        self._given, self._recorded = given, recorded
        self._readings = recorded | given
        self._days = sorted(self._readings)

    def cycles(self, entry: VolumeEntry, read: MeterRead) -> list[VolumeEntry]:
        """The one that a reading ends, and any that it begins and a recorded reading ends."""
        if not entry.meter and (entry.site or entry.basis not in WATER):
            cause = "give the meter's number, so that its readings are told from the supply's"
            raise InputError(Problem(entry.place, cause))
        cycles = [self._up_to(entry, read)]
        later = self._days[bisect_right(self._days, read.day) :]
        is_news = self._recorded.get(read.day) != read.current
        if is_news and later and later[0] not in self._given:
            following = replace(read, day=later[0], current=self._readings[later[0]], change=None)
            cycles.append(_measured(replace(entry, volume=""), following, read.day, read.current))
        return cycles

    def _up_to(self, entry: VolumeEntry, read: MeterRead) -> VolumeEntry:
        if not (earlier := bisect_left(self._days, read.day)):
            return replace(entry, basis="opening", period=f"{read.day}..{read.day}")
        day = self._days[earlier - 1]
        if read.previous not in (None, reading := self._readings[day]):
            cause = (
                f"its previous reading is not the last one known, {written(reading)} on {day}; "
                "give the previous read date, or import the readings between them first"
            )
            raise InputError(Problem(entry.place, cause))
        return _measured(entry, read, day, reading)


def _measured(entry: VolumeEntry, read: MeterRead, since: date, previous: Fraction) -> VolumeEntry:
    return replace(
        entry,
        period=cycle_between(since, read.day),
        read=replace(read, previous=previous),
        between_reads=True,
    )
