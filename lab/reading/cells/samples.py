"""Which bottle a result came from: its site, its name, when it was filled and how."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from lab.names import kind_in
from lab.problems import InputError
from lab.profiles import Profile, by_folded_key
from lab.reading.parsing.dates import Calendar, Moment, clock, ends_of, month_number
from lab.reading.parsing.durations import duration_cell, duration_in
from lab.reading.parsing.figures import Notation
from lab.reading.parsing.values import SEVERAL, UNMARKED, parse_value
from lab.records import Kind, Sample
from lab.text import folded, words
from lab.units import daily_flow
from lab.vocabulary import says

WHEN = ("date", "time", "start", "start_time", "end", "end_time", "year", "month", "day")
"""The roles that `Sampler.when` takes."""

_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_PLACE_NUMBER = re.compile(r"(?<=\w[- ])\d+[DJ]\b")
"""As in "MH-4D composite", which is not one of four days."""
_LETTERS = {"c": Kind.COMPOSITE, "g": Kind.GRAB}


class When(NamedTuple):
    date: date
    start: datetime | None
    end: datetime | None
    name: str
    """For a sample that has no other."""


def _timed(moment: Moment | None, text: str) -> Moment | None:
    """A date with the time from a column of its own, if that can be read."""
    found = clock(text) if moment and text else None
    return Moment(moment.day, found) if moment and found and found != time.min else moment


def _lasting(when: When, lasted: timedelta) -> When:
    """Fill in the ends that the file does not give. Midnight stands for no time of day."""
    day, start, end, name = when
    if start and end:
        # Two times under one date leave open how many days lie between them.
        if end - start < _DAY < lasted:
            start -= _DAY * round((lasted - (end - start)) / _DAY)
        elif start == end:
            start -= lasted
    elif start:
        end = start + lasted
    else:
        end = end or datetime.combine(day, time.min)
        start = end - lasted
    is_long = end - start > _DAY
    return When(day, start, end, f"{name} ({lasted // _HOUR} h)" if is_long else name)


def _joined_date(*cells: str) -> str:
    year, month, day = (cell.removesuffix(".0") for cell in cells)
    century = "20" if len(year) == 2 else ""
    return f"{century}{year}-{month_number(month):02}-{day:0>2}"


class Sampler:
    """Reads samples' details with one file's conventions and one user's choices."""

    def __init__(self, profile: Profile, calendar: Calendar, notation: Notation) -> None:
        self.profile, self.calendar, self.notation = profile, calendar, notation
        self.sites = by_folded_key(profile.sites)
        self.kinds = by_folded_key(profile.kinds)
        self.spellings: dict[str, str] = {}

    def site(self, site: str, label: str, facility: str) -> str:
        """The file's site, or else the option's, or else the client's name for the sample."""
        mapped = label if folded(label) in self.sites else ""
        if found := site or mapped or self.profile.site or label or facility:
            return found
        raise InputError("there is no site; add a site column, or give --site")

    def full_site(self, *parts: str) -> str:
        """The name to keep: the profile's, or else the table's first in any letter case."""
        name = " ".join(filter(None, parts))
        return self.sites.get(folded(name)) or self.spellings.setdefault(name.casefold(), name)

    def kind_named(self, text: str) -> Kind | None:
        found = self.kinds.get(folded(text)) or _LETTERS.get(words(text)) or kind_in(text)
        return found or (Kind.COMPOSITE if says(text, "length_of_time") else None)

    def kind(
        self, by_analyte: Kind | None, kind: str, sample_type: str, collection: str, title: str
    ) -> Kind:
        """A word in the kind column that is not understood is never taken for the option's kind."""
        told = (kind, *sample_type.split(SEVERAL), *collection.split(SEVERAL))
        if found := by_analyte or next(filter(None, map(self.kind_named, told)), None):
            return found
        is_silent = not words(kind) or says(kind, "field_sample")
        return (is_silent and (kind_in(title) or self.profile.kind)) or Kind.UNKNOWN

    def duration(
        self, kind: Kind, cell: str, by_analyte: timedelta | None, *told: str
    ) -> timedelta | None:
        """How long collection took, by its own column or else by the words that `kind` reads."""
        if kind is Kind.GRAB:
            return None
        texts = (_PLACE_NUMBER.sub("", text) for text in told)
        stated = (duration_cell(cell), by_analyte, *map(duration_in, texts))
        return next(filter(None, stated), None)

    def when(self, lasted: timedelta | None, *cells: str) -> When:
        """Read the cells of the roles in `WHEN`, and fit them to the time that collection took."""
        written = self._written(*cells)
        return _lasting(written, lasted) if lasted else written

    def _written(self, *cells: str) -> When:
        """A sample's date is the day collection ended."""
        told = dict(zip(WHEN, cells, strict=True))
        if not told["date"] and told["year"]:
            told["date"] = _joined_date(told["year"], told["month"], told["day"])
        if len(ends := ends_of(told["date"])) == 2:
            told["start"], told["date"] = ends
        day, start, end = (self.calendar.moment(told[role]) for role in ("date", "start", "end"))
        day = _timed(day, told["time"])
        began = _timed(start or (day if told["start_time"] or end else None), told["start_time"])
        ended = _timed(end or day or (start if told["end_time"] else None), told["end_time"])
        if not (last := ended or began):
            raise InputError("there is no date of sampling")
        name = last.at().isoformat(" ", "minutes") if last.clock else last.day.isoformat()
        if not (began and ended):
            closed = last.at() if ended and last.clock else None
            return When(last.day, began.at() if began else None, closed, name)
        # Where only one end has a time of day, the other is taken to have the same.
        first, final = began.at(ended.clock), ended.at(began.clock)
        if first > final and began.day == ended.day and not end:
            # One date and two times: collection ran overnight.
            first, final = (first, final + _DAY) if start else (first - _DAY, final)
        if first > final:
            raise InputError(f"collection ends ({final:%F %R}) before it starts ({first:%F %R})")
        return When(final.date(), first, final, name)

    def analysed(self, day: str, time_of_day: str) -> datetime | None:
        """None if it cannot be read, since it only serves to check holding times."""
        try:
            moment = _timed(self.calendar.moment(day), time_of_day)
        except InputError:
            return None
        return moment.at() if moment else None

    def flow(self, text: str, spelling: str) -> Decimal | None:
        """Cubic metres on the day, where the unit is clear."""
        if not text or (unit := daily_flow(spelling)) is None:
            return None
        entry = parse_value(text, self.notation)
        if entry.unreadable or (entry.number or 0) < 0:
            raise InputError(f'the flow "{text}" is not a number of zero or more')
        return (
            None if entry.number is None or entry.marks != UNMARKED else unit.convert(entry.number)
        )


def second_name(site: str, number: str, label: str, other_number: str) -> str:
    """A name of the bottle that serves as neither its id nor its site."""
    taken = ("", site, number or label)
    for name in (label, other_number):
        if name not in taken:
            return name
    return ""


def sample_of(
    site: str,
    number: str,
    label: str,
    when: When,
    kind: Kind,
    flow: Decimal | None,
    collector: str,
    lab: str,
    client_id: str,
) -> Sample:
    return Sample(
        site=site,
        id=number or label or when.name,
        date=when.date,
        kind=kind,
        start=when.start,
        end=when.end,
        flow=flow,
        collector=collector,
        lab=lab,
        client_id=client_id,
    )
