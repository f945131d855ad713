"""How long a composite was collected for, as in `72-hour composite` or a column of hours."""

import re
from datetime import timedelta
from decimal import Decimal
from functools import cache, lru_cache

from lab.problems import InputError
from lab.text import folded
from lab.vocabulary import data, mentions, phrases

_FIGURE = r"\d{1,4}(?:[.,]\d{1,6})?"
_CLOCK = re.compile(r"(?:(\d{1,3}) days?, )?(\d{1,3}) ?[:h] ?(\d\d)(?::\d\d)?")
_HOURS_OR_DAYS = range(2, 8)


@cache
def _pattern() -> re.Pattern[str]:
    told = data("phrases")
    counts = "|".join([_FIGURE, *told["counts"]])
    units = "|".join(f"(?P<{unit}>{'|'.join(names)})" for unit, names in told["durations"].items())
    return re.compile(rf"(?<![\d.])(?P<count>{counts})[ _-]{{0,3}}(?:{units})(?![a-z])")


def _length(count: str, unit: str) -> timedelta:
    number = Decimal(data("phrases")["counts"].get(count) or count.replace(",", "."))
    return timedelta(seconds=round(number * int(timedelta(**{unit: 1}).total_seconds())))


@lru_cache(maxsize=10_000)
def duration_in(text: str) -> timedelta | None:
    """The longest time that a text states. An interval, or the BOD test's five days, is not one."""
    plain = phrases("other_times").sub(" ", folded(text).replace("_", " "))
    lengths = [
        _length(found["count"], found.lastgroup or "") for found in _pattern().finditer(plain)
    ]
    if coded := phrases("composite_hours").search(plain):
        lengths.append(_length(re.sub(r"\D", "", coded[0]), "hours"))
    return max(lengths, default=None) or None


def duration_in_heading(name: str) -> timedelta | None:
    """In an analyte's name, a time is the sample's only where the name speaks of a composite."""
    return duration_in(name) if mentions(name, "composite") else None


def duration_cell(text: str) -> timedelta | None:
    """A cell of a column of durations. A bare number is hours, unless it could well be days."""
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes = (int(part or 0) for part in clock.groups())
        return timedelta(days=days, hours=hours, minutes=minutes) or None
    if not re.fullmatch(_FIGURE, text):
        return duration_in(text)
    length = _length(text, "hours")
    if length // timedelta(hours=1) in _HOURS_OR_DAYS:
        raise InputError(
            f'the duration "{text}" could be hours or days; head its column "Duration (hours)" '
            'or "Duration (days)"'
        )
    return length or None
