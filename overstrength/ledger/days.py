"""Arithmetic on runs of days. A run may be open at either end, as `ALWAYS` is."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from lab.common.periods import DAY, Period

ALWAYS = Period(date.min, date.max)


def within(bounds: Period, runs: Iterable[Period]) -> list[Period]:
    """The parts of the runs that lie inside the bounds."""
    return [
        Period(max(run.start, bounds.start), min(run.end, bounds.end))
        for run in runs
        if run.overlap(bounds)
    ]


def joined(runs: Iterable[Period]) -> list[Period]:
    """The same days in order, with runs that touch or overlap made one."""
    found: list[Period] = []
    for run in sorted(runs):
        if found and (run.start - found[-1].end).days <= 1:
            found[-1] = Period(found[-1].start, max(found[-1].end, run.end))
        else:
            found.append(run)
    return found


def without(whole: Period, runs: Iterable[Period]) -> list[Period]:
    """The days of `whole` that are in none of the runs."""
    left, start = [], whole.start
    for run in joined(within(whole, runs)):
        if start < run.start:
            left.append(Period(start, run.start - DAY))
        if run.end == whole.end:
            return left
        start = run.end + DAY
    return [*left, Period(start, whole.end)]


def includes(runs: Iterable[Period], day: date) -> bool:
    return any(day in run for run in runs)


def months_of(days: Period) -> Iterator[Period]:
    """Each calendar month that holds some of the days."""
    month = Period.month_of(days.start)
    while month.start <= days.end:
        yield month
        month = Period.month_of(month.end + DAY)


def in_words(runs: Sequence[Period]) -> str:
    """Some runs of days, for a message.

    >>> in_words([Period.parse("2025-06-01"), Period.parse("2025-06-29..2025-06-30")])
    '2025-06-01 and 2025-06-29 to 2025-06-30'
    """
    return " and ".join(str(run.start) if run.days == 1 else run.words for run in runs)
