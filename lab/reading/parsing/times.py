"""Times of day as people write them. A time zone is ignored."""

import re
from datetime import datetime, time, timedelta
from decimal import Decimal

from lab.common.text import folded

_SERIAL_DAY_ZERO = datetime(1899, 12, 30)

_CLOCK = re.compile(
    r"(?P<hour>\d\d?)"
    r"(?: ?[:h] ?(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|h|(?= ?[ap]))"  # :45:30.5, h45
    r" ?(?:(?P<half>[ap])\.?m\.?)?"  # p.m.
    r" ?(?:z|utc|gmt|[a-z]{1,3}t)?"  # mst
    r" ?(?:[-+]\d\d?(?::?\d\d)?)?"  # -07:00
)
"""A time of day, in lower case.

>>> all(map(_CLOCK.fullmatch, ["9:45:30.5", "21h45", "21h", "9 p.m.", "9:45 mst", "9:45-07:00"]))
True
"""
_AROUND_A_CLOCK = re.compile(r"^\d{4}-\d\d-\d\d[ t]| ?hrs?$")  # "1899-12-31 9:45", "0945 hrs"
_FRACTION_OF_DAY = re.compile(r"0[.,]\d{3,}|0[.,]\d")  # 0.375 is 9:00, but 0.45 is 0:45
_RUN_TOGETHER = (
    re.compile(r"(\d\d?)\.?(\d\d)"),  # 945, 9.45
    re.compile(r"(\d\d)(\d\d)(\d\d)"),  # 094530
)


def from_serial(serial: str) -> datetime:
    """A spreadsheet's count of days, to the second."""
    seconds = round(Decimal(serial.replace(",", ".")) * 86_400)
    return _SERIAL_DAY_ZERO + timedelta(seconds=seconds)


def _with_colons(text: str) -> str:
    for pattern in _RUN_TOGETHER:
        if digits := pattern.fullmatch(text):
            return ":".join(digits.groups())
    return text


def clock(text: str) -> time | None:
    """A time of day. None for any other text.

    >>> [str(clock(text)) for text in ("945", "9.45", "0945 hrs", "1899-12-31 9:45")]
    ['09:45:00', '09:45:00', '09:45:00', '09:45:00']
    >>> [str(clock(text)) for text in ("094530", "9:45 PM", "0.375", "0.45", "24:00")]
    ['09:45:30', '21:45:00', '09:00:00', '00:45:00', '23:59:59']
    """
    text = _AROUND_A_CLOCK.sub("", folded(text))
    if _FRACTION_OF_DAY.fullmatch(text):
        return from_serial(text).time()
    if not (found := _CLOCK.fullmatch(_with_colons(text))):
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= 12:
        hour %= 12
        if found["half"] == "p":
            hour += 12
    if (hour, minute, second) == (24, 0, 0):
        return time(23, 59, 59)
    try:
        return time(hour, minute, second)
    except ValueError:
        return None
