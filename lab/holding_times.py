"""How long a sample may wait to be analysed."""

import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from functools import cache

from lab.analytes import analyte_name
from lab.common.problems import InputError
from lab.common.text import folded
from lab.records import Sample
from lab.vocabulary import any_of, data

HoldingTimes = Mapping[str, timedelta]
"""By the catalogue's keys."""

_LENGTH = re.compile(r"(\d{1,6}) ?([a-z]+)")
"""A whole number and a unit, such as `4 days`."""
_LONGEST = timedelta(days=3660)
_MINUTE, _HOUR, _DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


def parse_holding_time(text: str) -> timedelta:
    """Read a time such as `4 days`, `96 h` or `15 minutes`.

    >>> parse_holding_time("4 days") == parse_holding_time("96h")
    True
    """
    if found := _LENGTH.fullmatch(folded(text).strip()):
        for unit, spellings in data("phrases")["durations"].items():
            length = timedelta(**{unit: int(found[1])})
            if any_of(spellings).fullmatch(found[2]) and timedelta() < length <= _LONGEST:
                return length
    raise InputError(
        f'"{text}" is not a holding time (expected a whole number of minutes, hours or days, '
        'such as "4 days", up to ten years)'
    )


def holding_time_words(length: timedelta) -> str:
    """A time as `parse_holding_time` reads it. Up to two days, labs count in hours.

    >>> [holding_time_words(timedelta(hours=hours)) for hours in (0.25, 1, 48, 96)]
    ['15 minutes', '1 hour', '48 hours', '4 days']
    """
    if length > 2 * _DAY and not length % _DAY:
        return f"{length.days} days"
    count, unit = (length // _MINUTE, "minute") if length % _HOUR else (length // _HOUR, "hour")
    return f"1 {unit}" if count == 1 else f"{count} {unit}s"


@cache
def usual_holding_times() -> HoldingTimes:
    """Those of 40 CFR 136.3, Table II."""
    told, times = data("holding_times"), dict[str, timedelta]()
    for family, text in told["families"].items():
        times |= dict.fromkeys(data(f"analytes/{family}"), parse_holding_time(text))
    for text, keys in told["analytes"].items():
        times |= dict.fromkeys(keys, parse_holding_time(text))
    return {key: length for key, length in times.items() if key not in told["none"]}


def holding_time(key: str, own: HoldingTimes) -> timedelta | None:
    """A utility's `own` time, or else the usual one. A dissolved analyte has its total's."""
    total = key.removesuffix("_dissolved")
    return own.get(key) or own.get(total) or usual_holding_times().get(total)


def _wait(sample: Sample, analysed: datetime) -> timedelta:
    """Where a time of day is missing, it is counted in whole days."""
    # An end on a later day, or after a start with no time, is only reckoned from a duration.
    end = sample.end if sample.end and sample.end.date() == sample.date else None
    if end and time.min not in (end.time(), (sample.start or end).time(), analysed.time()):
        return analysed - end
    return analysed.date() - sample.date


def lateness(sample: Sample, key: str, analysed: datetime, own: HoldingTimes) -> str:
    """What to say of an analysis that began too late. Empty if it did not."""
    allowed = holding_time(key, own)
    if not allowed or _wait(sample, analysed) <= allowed:
        return ""
    when = f"sampled on {sample.date} and analysed on {analysed.date()}"
    return f"{analyte_name(key)} was {when}, past its {holding_time_words(allowed)}"
