"""Dates and spans as people write them. A time zone is ignored, so a date never shifts."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from lab.common.advice import Advice
from lab.common.problems import InputError
from lab.common.text import folded
from lab.reading.parsing.times import clock, from_serial
from lab.reading.request import DateOrder, UnsettledError

_MONTH_NAMES = (
    "january janvier", "february fevrier", "march mars", "april avril", "may mai", "june juin",
    "july juillet", "august aout", "september septembre", "october octobre", "november novembre",
    "december decembre",
)  # fmt: skip
_YEARS = range(1900, 2200)


# The parts of a date, in lower case.
_WEEKDAY = (  # "thu, ", "jeudi ", "d-"
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun|lun|mardi|mer|jeu|ven|sam|dim)[a-z]*\.?,? |d-)?"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"  # "1", "1st", "1er"
_NAME = r"(?P<month>[a-z]{3,9})\.?"  # "may", "sept."
_YEAR = r"(?P<year>\d{4}|\d\d)"  # "2025", "25"
_REST = (  # "t09:45", ", at 9:45", "z", "-07:00"
    r"\.?(?:(?:t|,? (?:at |a |- )?|:)(?P<clock>\d.*)|z|[-+]\d\d:\d\d)?"
)

_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d{1,20})?")  # Excel's 45778.5 is noon on 1 May 2025
_NUMERIC = re.compile(rf"{_WEEKDAY}(?P<a>\d\d?)(?P<gap>[-/. ])(?P<b>\d\d?)(?P=gap){_YEAR}{_REST}")
"""A date whose day and month could be in either order.

>>> all(map(_NUMERIC.fullmatch, ["05/01/2025", "thu, 1.5.25, at 9:45", "d-1/5/25"]))
True
"""
_YEAR_FIRST = r"(?P<year>\d{4})[-/. ](?P<month>\d\d?|[a-z]{3,9})[-/. ](?P<day>\d\d?)"
_DAY_FIRST = rf"{_DAY}[-/. ]{{0,2}}{_NAME}[-/, ]{{0,2}}{_YEAR}"
_MONTH_FIRST = rf"{_NAME}[-/ ]{_DAY}(?![-/]\d\d,? 20\d\d$)[-/, ]{{1,2}}{_YEAR}"
_COMPACT = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)[t ]?(?P<clock>\d{4}|\d{6}|\d+:.*)?z?"
_SPELLINGS = (
    re.compile(_WEEKDAY + _YEAR_FIRST + _REST),  # 2025-05-01
    re.compile(_WEEKDAY + _DAY_FIRST + _REST),  # 1er mai 2025
    re.compile(_WEEKDAY + _MONTH_FIRST + _REST),  # may 1, 2025, but not the span may 18-19, 2025
    re.compile(_COMPACT),  # 20250501t0945
)
_ORDER_HINT = re.compile(r"\b(?:(?P<day_first>[dj]+)\W?m+|m+\W?[dj]+)\W?[ya]{2,4}\b")
"""The order that a heading states.

>>> all(map(_ORDER_HINT.search, ["date (dd/mm/yyyy)", "date mmddyy", "date jj-mm-aaaa"]))
True
"""
_GIVE_THE_ORDER = Advice(
    "give --dates dmy or --dates mdy",
    page="say below whether the day or the month comes first",
    program='give ReadOptions(dates="dmy") or ReadOptions(dates="mdy")',
)


class _SpanSpelling(NamedTuple):
    """A way to write two dates as one, and how to spell out each of them."""

    pattern: re.Pattern[str]
    first: str
    last: str


_TO = r" ?(?:[-–&]|to|au) ?"
_SPANS = (
    # 5/18/2025-5/19/2025
    _SpanSpelling(re.compile(rf"(\d+/\d+/\d+){_TO}(\d+/\d+/\d+)"), first=r"\1", last=r"\2"),
    # 5/18-5/19/2025
    _SpanSpelling(
        re.compile(rf"(\d\d?/\d\d?){_TO}(\d\d?/\d\d?)(/\d+)"), first=r"\1\3", last=r"\2\3"
    ),
    # May 18-19, 2025
    _SpanSpelling(
        re.compile(rf"([^\W\d]+\.? )(\d\d?)(?:{_TO}|/)(\d\d?)(,? \d{{4}})"),
        first=r"\1\2\4",
        last=r"\1\3\4",
    ),
    # 18-19 May 2025
    _SpanSpelling(
        re.compile(rf"(\d\d?){_TO}(\d\d?)( [^\W\d]+\.?,? \d{{4}})"), first=r"\1\3", last=r"\2\3"
    ),
)


class Moment(NamedTuple):
    """A day, with the time if one is given."""

    day: date
    clock: time | None = None

    def at(self, otherwise: time | None = None) -> datetime:
        return datetime.combine(self.day, self.clock or otherwise or time.min)


def month_number(text: str) -> int:
    """The month that a number or an English or French name stands for, or 0.

    >>> month_number("Sept."), month_number("août"), month_number("jui")
    (9, 8, 0)
    """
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
    """The year and the month that a title names, if just one. A month's number has to come first.

    >>> month_in("Report for May 2025"), month_in("05/2025"), month_in("2025-05 log")
    (('2025', '5'), ('2025', '5'), ('2025', '5'))
    >>> month_in("Outfall 2, 2025")
    """
    plain = folded(text)
    found = set()
    for month, year in re.findall(r"\b([a-z]{3,9}|\d\d?)[-/., ]+(20\d\d)\b", plain):
        if 1 <= month_number(month) <= 12 and (month.isalpha() or plain.startswith(month)):
            found.add((year, str(month_number(month))))
    if not found and (iso := re.match(r"(20\d\d)-(\d\d)\b", plain)):
        return iso[1], str(int(iso[2]))
    return found.pop() if len(found) == 1 else None


def _might_be_year_first(found: re.Match[str]) -> bool:
    """As 25-05-01 might."""
    year, middle = found["year"], int(found["b"])
    return found["gap"] == "-" and len(year) == 2 and 0 < int(year) <= 31 and middle <= 12


def ends_of(text: str) -> list[str]:
    """The two dates of a span, or else the text alone.

    >>> ends_of("2025-05-01 to 2025-05-02"), ends_of("5/18/2025-5/19/2025")
    (['2025-05-01', '2025-05-02'], ['5/18/2025', '5/19/2025'])
    >>> ends_of("5/18-5/19/2025"), ends_of("18-19 May 2025")
    (['5/18/2025', '5/19/2025'], ['18 May 2025', '19 May 2025'])
    >>> ends_of("May 18-19, 2025")
    ['May 18, 2025', 'May 19, 2025']
    """
    ends = re.split(r" (?:to|au|[-–]) ", text)
    if len(ends) == 2 and all(map(looks_like_date, ends)):
        return ends
    for span in _SPANS:
        if found := span.pattern.fullmatch(text):
            ends = [found.expand(span.first), found.expand(span.last)]
            return ends if all(map(looks_like_date, ends)) else [text]
    return [text]


def _order_shown(text: str) -> DateOrder | None:
    """The order of a date that can be read only one way.

    >>> _order_shown("22/05/2025"), _order_shown("05/01/2025"), _order_shown("25-05-01")
    ('dmy', None, None)
    """
    found = _NUMERIC.fullmatch(folded(text))
    if not found or _might_be_year_first(found):
        return None
    first, second = int(found["a"]), int(found["b"])
    if second <= 12 < first <= 31:
        return "dmy"
    if first <= 12 < second <= 31:
        return "mdy"
    return None


def _spelled_out(plain: str) -> re.Match[str] | None:
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(plain):
            return found
    return None


def _full_year(digits: str) -> int:
    """A year of two digits is one from 1970 to 2069.

    >>> _full_year("25"), _full_year("70")
    (2025, 1970)
    """
    year = int(digits)
    if len(digits) > 2:
        return year
    return year + (1900 if year >= 70 else 2000)


def _real_day(year: int, month: int, day: int) -> date | None:
    if year not in _YEARS:
        return None
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _moment(day: date, at: time) -> Moment:
    """Midnight counts as no time."""
    return Moment(day, None if at == time.min else at)


def turned(day: date) -> date:
    """A date with its day, which is 12 at most, and its month changed round."""
    return date(day.year, month=day.day, day=day.month)


@lru_cache(maxsize=10_000)  # Speed: saves 550 ms where 10,000 dated rows have no result.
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
    swapped: frozenset[str] = frozenset()
    """The cells in which a spreadsheet has swapped the day and the month."""
    question: str = ""
    """Why those cannot be read, until a person says that it has."""
    doubt: str = ""
    """A warning, when some may have been swapped."""

    @classmethod
    def of(cls, cells: Iterable[str], headings: Iterable[str] = ()) -> "Calendar":
        """Go by the dates that can only be read one way, and then by the headings.

        >>> Calendar.of(["05/01/2025", "05/22/2025"]).order
        'mdy'
        >>> Calendar.of(["05/01/2025"], ["Date (dd/mm/yyyy)"]).order
        'dmy'
        """
        seen: dict[DateOrder, str] = {}
        for cell in chain.from_iterable(map(ends_of, cells)):
            if order := _order_shown(cell):
                seen.setdefault(order, cell)
        if len(seen) == 2:
            return cls(conflict=f'"{seen["dmy"]}" and "{seen["mdy"]}"')
        if seen:
            return cls(order=next(iter(seen)))
        for heading in headings:
            if hint := _ORDER_HINT.search(folded(heading)):
                return cls(order="dmy" if hint["day_first"] else "mdy")
        return cls()

    def moment(self, text: str) -> Moment | None:
        """Read a date with an optional time. A blank is None, and midnight counts as no time.

        >>> texts = ["2025-05-01", "jeu 1er mai 2025", "May 1st, 2025", "20250501T0945", "45778.5"]
        >>> {Calendar().moment(text).day for text in texts}
        {datetime.date(2025, 5, 1)}
        """
        if not text:
            return None
        if text in self.swapped:
            return self._swapped_back(text)
        plain = folded(text)
        if _SERIAL.fullmatch(plain):
            serial = from_serial(plain)
            return _moment(serial.date(), serial.time())
        found = _NUMERIC.fullmatch(plain) or _spelled_out(plain)
        if not found:
            raise InputError(f'"{text}" is not a date (expected one like 2025-03-31)')
        day = self._day(found, text)
        at = clock(found["clock"] or "0:00")
        if at is None:
            raise InputError(f'the time in "{text}" cannot be read')
        return _moment(day, at)

    def _swapped_back(self, text: str) -> Moment:
        if self.question:
            raise UnsettledError(self.question)
        moment = Calendar().moment(text)
        assert moment is not None
        return moment._replace(day=turned(moment.day))

    def _day(self, found: re.Match[str], text: str) -> date:
        order = ""
        if found.re is _NUMERIC:
            number, month = self._day_and_month(found)
            if self.order:
                order = f" in the order {self.order}"
        else:
            number, month = int(found["day"]), month_number(found["month"])
        if day := _real_day(_full_year(found["year"]), month, number):
            return day
        raise InputError(f'"{text}" is not a real date{order}')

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
        raise UnsettledError(f"{cause} " + _GIVE_THE_ORDER)
