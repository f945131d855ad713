"""Dates and times as people write them. A time zone is ignored, so a date never shifts."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from lab.problems import InputError
from lab.reading.request import DateOrder, UnsettledError
from lab.text import folded

_MONTH_NAMES = (
    "january janvier", "february fevrier", "march mars", "april avril", "may mai", "june juin",
    "july juillet", "august aout", "september septembre", "october octobre", "november novembre",
    "december decembre",
)  # fmt: skip
_SERIAL_DAY_ZERO = datetime(1899, 12, 30)
_YEARS = range(1900, 2200)

_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?: ?[:h] ?(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|h|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?:z|utc|gmt|[a-z]{1,3}t)? ?(?:[-+]\d\d?(?::?\d\d)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun|lun|mardi|mer|jeu|ven|sam|dim)[a-z]*\.?,? |d-)?"
_REST = r"\.?(?:(?:t|,? (?:at |a |- )?|:)(?P<clock>\d.*)|z|[-+]\d\d:\d\d)?"
_DAY, _NAME, _YEAR = (
    r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?",
    r"(?P<month>[a-z]{3,9})\.?",
    r"(?P<year>\d{4}|\d\d)",
)
_NUMERIC = re.compile(rf"{_WEEKDAY}(?P<a>\d\d?)(?P<gap>[-/. ])(?P<b>\d\d?)(?P=gap){_YEAR}{_REST}")
_SPELLINGS = [
    re.compile(_WEEKDAY + spelling + _REST)
    for spelling in (
        r"(?P<year>\d{4})[-/. ](?P<month>\d\d?|[a-z]{3,9})[-/. ](?P<day>\d\d?)",
        rf"{_DAY}[-/. ]{{0,2}}{_NAME}[-/, ]{{0,2}}{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}(?![-/]\d\d,? 20\d\d$)[-/, ]{{1,2}}{_YEAR}",
    )
] + [
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)[t ]?(?P<clock>\d{4}|\d{6}|\d+:.*)?z?")
]
_TO = r" ?(?:[-–&]|to|au) ?"
_SPANS = [
    (re.compile(pattern), first, last)
    for pattern, first, last in (
        (rf"(\d+/\d+/\d+){_TO}(\d+/\d+/\d+)", r"\1", r"\2"),  # 5/18/2025-5/19/2025
        (rf"(\d\d?/\d\d?){_TO}(\d\d?/\d\d?)(/\d+)", r"\1\3", r"\2\3"),  # 5/18-5/19/2025
        (
            rf"([^\W\d]+\.? )(\d\d?)(?:{_TO}|/)(\d\d?)(,? \d{{4}})",
            r"\1\2\4",
            r"\1\3\4",
        ),  # May 18-19, 2025
        (rf"(\d\d?){_TO}(\d\d?)( [^\W\d]+\.?,? \d{{4}})", r"\1\3", r"\2\3"),  # 18-19 May 2025
    )
]


class Moment(NamedTuple):
    """A day, with the time if one is given."""

    day: date
    clock: time | None = None

    def at(self, otherwise: time | None = None) -> datetime:
        return datetime.combine(self.day, self.clock or otherwise or time.min)


def month_number(text: str) -> int:
    """The month that a number or an English or French name stands for, or 0."""
    if text.isdecimal():
        return int(text[:9])
    name = folded(text).rstrip(".")
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, start=1)
        if any(full.startswith(name) for full in names.split())
    ]
    return months[0] if len(months) == 1 and len(name) >= 3 else 0


def month_in(text: str) -> tuple[str, str] | None:
    """The year and the month that a title such as "Report for May 2025" names, if just one."""
    plain = folded(text)
    found = {
        (year, month_number(month))
        for month, year in re.findall(r"\b([a-z]{3,9}|\d\d?)[-/., ]+(20\d\d)\b", plain)
        if 1 <= month_number(month) <= 12 and (month.isalpha() or plain.startswith(month))
    } or {(year, int(month)) for year, month in re.findall(r"^(20\d\d)-(\d\d)\b", plain)}
    year, month = min(found, default=("", 0))
    return (year, str(month)) if len(found) == 1 else None


def clock(text: str) -> time | None:
    """A time of day, such as `9:45`, `945`, `9:45 PM` or `21h45`. None for any other text."""
    text = re.sub(r"^\d{4}-\d\d-\d\d[ t]| ?hrs?$", "", folded(text))
    if re.fullmatch(r"0[.,]\d{3,}|0[.,]\d", text):
        return (_SERIAL_DAY_ZERO + _days(text)).time()
    if digits := re.fullmatch(r"(\d\d?)\.?(\d\d)", text) or re.fullmatch(
        r"(\d\d)(\d\d)(\d\d)", text
    ):
        text = ":".join(digits.groups())
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= 12:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    if (hour, minute, second) == (24, 0, 0):
        return time(23, 59, 59)
    return time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None


def _days(serial: str) -> timedelta:
    return timedelta(seconds=round(Decimal(serial.replace(",", ".")) * 86_400))


def _might_be_year_first(found: re.Match[str]) -> bool:
    """As 25-05-01 might."""
    year, middle = found["year"], int(found["b"])
    return found["gap"] == "-" and len(year) == 2 and 0 < int(year) <= 31 and middle <= 12


def ends_of(text: str) -> list[str]:
    """The two dates of a span such as `2025-05-01 to 2025-05-02`, or else the text alone."""
    ends = re.split(r" (?:to|au|[-–]) ", text)
    if len(ends) == 2 and all(map(looks_like_date, ends)):
        return ends
    for pattern, *forms in _SPANS:
        if found := pattern.fullmatch(text):
            ends = [found.expand(form) for form in forms]
            return ends if all(map(looks_like_date, ends)) else [text]
    return [text]


def looks_like_date(text: str) -> bool:
    """Whether a cell is a date in either order."""
    try:
        return Calendar().moment(text) is not None
    except UnsettledError:
        return True
    except InputError:
        return False


@dataclass(frozen=True)
class Calendar:
    """A file's order of day and month."""

    order: DateOrder | None = None
    conflict: str = ""
    """Two of the file's dates that cannot have the same order, if there are any."""

    @classmethod
    def of(cls, cells: Iterable[str], headings: Iterable[str] = ()) -> "Calendar":
        """Go by the dates that can only be read one way, then by a heading such as dd/mm/yyyy."""
        seen: dict[DateOrder, str] = {}
        for cell in chain.from_iterable(map(ends_of, cells)):
            if (found := _NUMERIC.fullmatch(folded(cell))) and not _might_be_year_first(found):
                first, second = int(found["a"]), int(found["b"])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    seen.setdefault("dmy" if first > 12 else "mdy", cell)
        if len(seen) == 2:
            return cls(conflict=f'"{seen["dmy"]}" and "{seen["mdy"]}"')
        for heading in map(folded, headings):
            if hint := re.search(r"\b(?:([dj]+)\W?m+|m+\W?[dj]+)\W?[ya]{2,4}\b", heading):
                seen = seen or {"dmy" if hint[1] else "mdy": heading}
        return cls(next(iter(seen), None))

    def moment(self, text: str) -> Moment | None:
        """Read a date with an optional time. A blank is None, and midnight counts as no time."""
        if not text:
            return None
        plain = folded(text)
        if re.fullmatch(r"[2-7]\d{4}(?:[.,]\d{1,20})?", plain):
            serial = _SERIAL_DAY_ZERO + _days(plain)
            day, at = serial.date(), serial.time()
            return Moment(day, None if at == time.min else at)
        if found := _NUMERIC.fullmatch(plain):
            number, month = self._day_and_month(found)
        elif found := next(filter(None, (s.fullmatch(plain) for s in _SPELLINGS)), None):
            number, month = int(found["day"]), month_number(found["month"])
        else:
            raise InputError(f'"{text}" is not a date (expected one like 2025-03-31)')
        year = int(found["year"])
        if len(found["year"]) == 2:
            year += 1900 if year >= 70 else 2000
        try:
            day = date(_YEARS[_YEARS.index(year)], month, number)
        except ValueError:
            order = f" in the order {self.order}" if self.order and found.re is _NUMERIC else ""
            raise InputError(f'"{text}" is not a real date{order}') from None
        given = clock(found["clock"] or "0:00")
        if given is None:
            raise InputError(f'the time in "{text}" cannot be read')
        return Moment(day, None if given == time.min else given)

    def _day_and_month(self, found: re.Match[str]) -> tuple[int, int]:
        first, second = int(found["a"]), int(found["b"])
        if self.order or (first == second and not _might_be_year_first(found)):
            return (second, first) if self.order == "mdy" else (first, second)
        if min(first, second) > 12 or max(first, second) > 31:
            return first, second  # No date in either order.
        cause = (
            f"the file has dates in both orders, {self.conflict}; correct them, or"
            if self.conflict
            else "the dates could be day first or month first;"
        )
        raise UnsettledError(f"{cause} give --dates dmy or --dates mdy")
