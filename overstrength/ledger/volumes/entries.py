"""A volume, or a meter's readings, as someone gave it."""

import re
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cache

from lab import InputError
from lab.common.periods import DAY, Period
from lab.common.text import words
from overstrength.ledger.volumes.readings import MeterChange

_RANGE = re.compile(r"\.\.| to ")  # 2025-05-15..2025-06-14, or 2025-05-15 to 2025-06-14
_BASIS_SPELLINGS = {
    "metered": (
        "|metered|actual|a|read|r|regular|normal|manual|radio|remote|amr|ami|customer|final|"
        "initial|reel|reelle|water|w|wa|wat|wtr|supply|main|master|domestic|potable|eau|compound|turbine|"
        "water sewer|water and sewer|ws|w s"
    ),
    "estimated": "estimated|estimate|est|e|estimation|estime|estimee",
    "deduct": (
        "deduct|deduction|deducted|ded|subtract|subtractive|exempt|exclusion|irrigation|irr|irrig|"
        "sprinkler|lawn|landscape|evaporation|arrosage"
    ),
    "sewer_metered": "sewer|sewer metered|sewer metering|effluent",
    "credit": "credit|sewer credit",
}
_BASES = {word: basis for basis, all_ in _BASIS_SPELLINGS.items() for word in all_.split("|")}


@dataclass(frozen=True)
class MeterRead:
    """What was read off a meter on one day. Some lists leave the previous reading out."""

    day: date
    current: Fraction
    previous: Fraction | None = None
    multiplier: Fraction = Fraction(1)
    dials: int | None = None
    change: MeterChange | None = None


@dataclass(frozen=True)
class VolumeEntry:
    """A volume as it was typed. With a site, it is the measured flow through that one sewer."""

    account: str
    period: str
    volume: str
    """A figure and its unit, unless that is in `unit`. With readings, it may be blank."""
    basis: str = "metered"
    site: str = ""
    place: str = ""
    may_be_a_month: bool = False
    """A spreadsheet turns 2025-06 into a day, so a month's first or last day means the month."""
    meter: str = ""
    unit: str | None = None
    read: MeterRead | None = None
    between_reads: bool = False


def cycle_between(previous_date: date, read_date: date) -> str:
    """The period of a reading: the days after the previous read date, up to its own.

    >>> cycle_between(date(2025, 5, 31), date(2025, 6, 30))
    '2025-06-01..2025-06-30'
    """
    if read_date <= previous_date:
        raise InputError(
            f"the read date, {read_date}, is not after the previous one, {previous_date}"
        )
    return f"{previous_date + DAY}..{read_date}"


@cache  # Speed: saves 5 s in 48,000 volumes.
def days_in(text: str, may_be_a_month: bool) -> Period:
    """A lone date may be when the meter was read. One day's volume is "2025-06-01..2025-06-01"."""
    period = Period.parse(text)
    if period.days > 1 or _RANGE.search(text):
        return period
    month = Period.month_of(period.start)
    if may_be_a_month and period.start in (month.start, month.end):
        return month
    raise InputError(f'"{text}" is one day; give a month, or its first and last days')


@cache  # Speed: it is asked for each row in a list of volumes.
def basis_in(text: str) -> str | None:
    """The basis that a word stands for. A `D` may be domestic or deduct, so it is not known.

    >>> [basis_in(text) for text in ("", "Irrigation meter", "EST", "sewer_metered", "D")]
    ['metered', 'deduct', 'estimated', 'sewer_metered', None]
    """
    return _BASES.get(re.sub(r" (meter|read|reading)$", "", words(text.replace("_", " "))))
