"""Whatever falls due: a timetable, and the dated records that meet it.

>>> monthly = Timetable(date(2025, 1, 1), Frequency.parse("monthly"))
>>> sampled = [DatedRecord(day=date(2025, 1, 9), done=date(2025, 1, 9))]
>>> for each in occasions(monthly, sampled, until=date(2025, 3, 31)):
...     print(each.span, each.state(today=date(2025, 3, 5)))
2025-01 met
2025-02 missed
2025-03 due
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import count
from operator import attrgetter
from typing import Literal, NamedTuple

from lab import InputError
from lab.common.periods import DAY, Period, add_months

OccasionState = Literal["met", "met late", "due", "overdue", "missed", "excused"]

LAPSED: tuple[OccasionState, ...] = ("met late", "overdue", "missed")

_DAYS_IN = {"day": 1, "week": 7}
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_TIMES = {"once": 1, "twice": 2}
_ADVERBS = {
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "quarterly": "quarter",
    "yearly": "year",
    "annually": "year",
}
# "twice a month", "4 times a year", "2/week", "every 6 months"
_FREQUENCY = re.compile(
    r"(?:(once|twice|[1-9]\d{0,2})(?: times?)? ?)?(?:a|per|every|in|/) ?"
    r"(?:([1-9]\d?) )?(day|week|month|quarter|year)s?"
)


@dataclass(frozen=True)
class Frequency:
    """So many times in every so many days, weeks, months, quarters or years."""

    times: int
    every: int
    unit: str

    @classmethod
    def parse(cls, text: str) -> "Frequency":
        words = " ".join(text.lower().split())
        if words in _ADVERBS:
            return cls(1, 1, _ADVERBS[words])
        if not (found := _FREQUENCY.fullmatch(words)):
            raise InputError(
                f'"{text}" is not a frequency (expected words such as "monthly", '
                '"twice a year" or "4 times every 6 months")'
            )
        times, every, unit = found.groups(default="1")
        return cls(_TIMES.get(times) or int(times), int(every), unit)

    def __str__(self) -> str:
        """Words that `parse` reads back.

        >>> print(Frequency(2, 1, "month"), "or", Frequency(1, 6, "month"))
        twice a month or once every 6 months
        """
        times = _times_words(self.times)
        if self.every == 1:
            return f"{times} a {self.unit}"
        return f"{times} every {self.every} {self.unit}s"

    def spans(self, starts: date) -> Iterator[Period]:
        """One after another, from a first day."""
        for n in count():
            yield Period(self._after(starts, n), self._after(starts, n + 1) - DAY)

    def _after(self, starts: date, spans: int) -> date:
        if self.unit in _DAYS_IN:
            return starts + timedelta(days=spans * self.every * _DAYS_IN[self.unit])
        return add_months(starts, spans * self.every * _MONTHS_IN[self.unit])


@dataclass(frozen=True)
class Deadline:
    """So many times in all, by a day."""

    day: date
    times: int = 1

    def __str__(self) -> str:
        return f"{_times_words(self.times)} by {self.day}"


@dataclass(frozen=True)
class Timetable:
    """When a duty falls due. Spans are counted from its first day."""

    starts: date
    when: Frequency | Deadline
    ends: date = date.max
    days_after: int | None = None
    """For what is handed in after each span, as a report is. That can be done late, where a
    sample that was not taken in its span is missed for good."""
    excused: frozenset[date] = frozenset()
    """The first days of the spans for which nothing is owed."""


class DatedRecord(NamedTuple):
    """Something done, such as a sample taken or a report handed in."""

    day: date
    """The day that it is for. A report gives any day of the span that it covers."""
    done: date
    number: int = 0
    """Its number among the records of its kind."""


@dataclass(frozen=True)
class Occasion:
    """One span of a duty, with what was done for it."""

    span: Period
    due_on: date
    required: int
    records: tuple[DatedRecord, ...]
    """In the order in which they were done."""
    last_chance: date
    """After this day it can no longer be met."""
    is_excused: bool = False

    @property
    def wanted(self) -> int:
        """How many more it takes."""
        return max(0, self.required - len(self.records))

    @property
    def met_on(self) -> date | None:
        return None if self.wanted else self.records[self.required - 1].done

    def state(self, today: date) -> OccasionState:
        if self.is_excused:
            return "excused"
        if self.met_on:
            return "met" if self.met_on <= self.due_on else "met late"
        if today <= self.due_on:
            return "due"
        return "overdue" if today <= self.last_chance else "missed"

    def days_late(self, today: date) -> int:
        """When it was met, or else so far."""
        return max(0, ((self.met_on or today) - self.due_on).days)


def occasions(
    timetable: Timetable, records: Iterable[DatedRecord], until: date = date.max
) -> Iterator[Occasion]:
    """In order, those that start by a day. One that the duty's end cuts short is dropped.

    A last report is still owed, for the days up to the end.
    """
    for occasion in _every_occasion(timetable, sorted(records)):
        if occasion.span.start > min(until, timetable.ends):
            return
        if occasion.met_on or occasion.span.end <= timetable.ends:
            is_excused = occasion.span.start in timetable.excused
            yield replace(occasion, is_excused=True) if is_excused else occasion


def next_due(
    timetable: Timetable, records: Iterable[DatedRecord], today: date = date.max
) -> Occasion | None:
    """The first that is unmet. A missed one stays until there is a later record.

    `today` matters only where some records are planned for days to come.
    """
    records = [record for record in records if timetable.starts <= record.day <= timetable.ends]
    latest = max((record.day for record in records), default=date.min)
    unmet = (each for each in occasions(timetable, records) if not (each.met_on or each.is_excused))
    return next((each for each in unmet if each.last_chance >= min(latest, today)), None)


def _times_words(times: int) -> str:
    return {1: "once", 2: "twice"}.get(times, f"{times} times")


def _every_occasion(timetable: Timetable, records: list[DatedRecord]) -> Iterator[Occasion]:
    when, starts, ends = timetable.when, timetable.starts, timetable.ends
    if isinstance(when, Deadline):
        done = _done_for(Period(starts, ends), records)
        yield Occasion(Period(starts, when.day), when.day, when.times, done, last_chance=ends)
        return
    for span in when.spans(starts):
        in_force = Period(span.start, min(span.end, ends))
        done = _done_for(in_force, records)
        if timetable.days_after is None:
            yield Occasion(span, span.end, when.times, done, last_chance=span.end)
        else:
            due_on = in_force.end + timedelta(days=timetable.days_after)
            yield Occasion(in_force, due_on, when.times, done, last_chance=date.max)


def _done_for(days: Period, by_day: list[DatedRecord]) -> tuple[DatedRecord, ...]:
    first = bisect_left(by_day, days.start, key=attrgetter("day"))
    last = bisect_right(by_day, days.end, key=attrgetter("day"))
    return tuple(sorted(by_day[first:last], key=attrgetter("done")))
