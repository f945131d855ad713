"""Runs of calendar days, such as a billing period or an averaging window."""

import re
from calendar import monthrange
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

from lab.common.problems import InputError

DAY = timedelta(days=1)

_IN_WORDS = {"%B %Y": "%Y-%m", "%b %Y": "%Y-%m", "%B %d, %Y": "%Y-%m-%d", "%b %d, %Y": "%Y-%m-%d"}


@lru_cache(maxsize=4096)  # Speed: saves 50 ms in issuing 2,000 bills.
def add_months(day: date, months: int) -> date:
    """The same day in another month, or that month's last day when it is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


@dataclass(frozen=True, order=True)
class Period:
    """The days from `start` to `end`, both included."""

    start: date
    end: date

    @classmethod
    def parse(cls, text: str) -> "Period":
        """Read `2025-06`, `June 2025`, `2025`, `2025-Q2`, or a range: `2025-05-15..2025-06-14`."""
        first, _, last = text.strip().replace(" to ", "..").partition("..")
        try:
            period = cls(_named(first).start, _named(last or first).end)
        except ValueError:
            raise InputError(
                f'"{text}" is not a period (expected a month such as 2025-06, a year, a quarter '
                "such as 2025-Q2, or a range such as 2025-05-15..2025-06-14)"
            ) from None
        if period.end < period.start:
            raise InputError(f'the period "{text}" ends before it starts')
        return period

    @classmethod
    def month_of(cls, day: date) -> "Period":
        return cls.months_from(day.replace(day=1), 1)

    @classmethod
    def months_from(cls, start: date, months: int) -> "Period":
        return cls(start, add_months(start, months) - DAY)

    @classmethod
    def months_to(cls, end: date, months: int) -> "Period":
        return cls(add_months(end + DAY, -months), end)

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    def overlap(self, other: "Period") -> int:
        """How many days are in both."""
        return max(0, (min(self.end, other.end) - max(self.start, other.start)).days + 1)

    def __contains__(self, day: date) -> bool:
        return self.start <= day <= self.end

    def __str__(self) -> str:
        """The shortest text that `parse` reads back."""
        if self == Period.month_of(self.start):
            return f"{self.start:%Y-%m}"
        if self == Period.months_from(date(self.start.year, 1, 1), 12):
            return str(self.start.year)
        return f"{self.start}..{self.end}"

    @property
    def words(self) -> str:
        """The period for people: `June 2025`, or `2025-05-15 to 2025-06-14`."""
        if self == Period.month_of(self.start):
            return f"{self.start:%B %Y}"
        return str(self).replace("..", " to ")


def _named(text: str) -> Period:
    """A period such as `2025`, `2025-Q2`, `2025/6` or `2025-06-30`."""
    for spelling, digits in _IN_WORDS.items():
        with suppress(ValueError):
            text = datetime.strptime(text.strip(), spelling).strftime(digits)
    found = re.fullmatch(
        r"((?:19|20|21)\d\d)(?:-?[Qq]([1-4])|[-/](\d\d?)(?:[-/](\d\d?))?)?", text.strip()
    )
    if not found:
        raise ValueError(text)
    year, quarter, month, day = int(found[1]), found[2], found[3], found[4]
    if day:
        return Period(date(year, int(month), int(day)), date(year, int(month), int(day)))
    if month:
        return Period.month_of(date(year, int(month), 1))
    if quarter:
        return Period.months_from(date(year, 3 * int(quarter) - 2, 1), 3)
    return Period.months_from(date(year, 1, 1), 12)
