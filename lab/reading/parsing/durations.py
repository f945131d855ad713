"""How long a composite was collected for, as in `72-hour composite` or a column of hours."""

import re
from datetime import timedelta
from decimal import Decimal
from functools import cache

from lab.common.problems import InputError
from lab.common.text import folded
from lab.vocabulary import data, mentions, phrases

_FIGURE = r"\d{1,4}(?:[.,]\d{1,6})?"  # 24, 1.5, 1,5
_CLOCK = re.compile(r"(?:(\d{1,3}) days?, )?(\d{1,3}) ?[:h] ?(\d\d)(?::\d\d)?")  # 1 day, 12:00:00
_HOURS_OR_DAYS = range(2, 8)


@cache
def _pattern() -> re.Pattern[str]:
    """A count and a unit of time, such as `72-hour` or `three days`."""
    told = data("phrases")
    counts = "|".join([_FIGURE, *told["counts"]])
    units = "|".join(f"(?P<{unit}>{'|'.join(names)})" for unit, names in told["durations"].items())
    return re.compile(rf"(?<![\d.])(?P<count>{counts})[ _-]{{0,3}}(?:{units})(?![a-z])")


def _length(count: str, unit: str) -> timedelta:
    number = Decimal(data("phrases")["counts"].get(count) or count.replace(",", "."))
    return timedelta(seconds=round(number * int(timedelta(**{unit: 1}).total_seconds())))


def duration_in(text: str) -> timedelta | None:
    """The longest time that a text states. An interval, or the BOD test's five days, is not one.

    >>> [str(duration_in(text)) for text in ("72-hour composite", "three days", "COMP48")]
    ['3 days, 0:00:00', '3 days, 0:00:00', '2 days, 0:00:00']
    >>> duration_in("every 15 min"), duration_in("BOD 5-day")
    (None, None)
    """
    plain = phrases("other_times").sub(" ", folded(text).replace("_", " "))
    lengths = [
        _length(found["count"], found.lastgroup or "") for found in _pattern().finditer(plain)
    ]
    if coded := phrases("composite_hours").search(plain):
        lengths.append(_length(re.sub(r"\D", "", coded[0]), "hours"))
    return max(lengths, default=None) or None


def duration_in_heading(name: str) -> timedelta | None:
    """In an analyte's name, a time is the sample's only where the name speaks of a composite.

    >>> duration_in_heading("TSS 48 h composite"), duration_in_heading("Settleable solids 1 h")
    (datetime.timedelta(days=2), None)
    """
    return duration_in(name) if mentions(name, "composite") else None


def duration_cell(text: str) -> timedelta | None:
    """A cell of a column of durations. A bare number is hours, unless it could well be days.

    >>> [str(duration_cell(text)) for text in ("12", "23:30", "1 day, 12:00:00")]
    ['12:00:00', '23:30:00', '1 day, 12:00:00']
    """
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
