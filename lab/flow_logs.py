"""The flow at each grab of a composite, as it is pasted from a spreadsheet or a meter's log.

Time    Flow (L/s)
22:00   12.5
02:00   3
"""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from lab.common.problems import InputError, Problem, located
from lab.flows import daily_flow, mentions_flow, split_flow
from lab.reading.parsing.dates import Calendar
from lab.reading.parsing.figures import Notation, Writing
from lab.reading.parsing.times import clock
from lab.vocabulary import data

_SECOND, _DAY = timedelta(seconds=1), timedelta(days=1)
_LONGEST_GAP = timedelta(hours=12)
_BEFORE_A_FIGURE = re.compile(r"\s+(?=[-.]?\d)")  # "8:00 AM 12.5 L/s" has two cells.
_READING = re.compile(r"(-?[\d.,]*\d(?:[eE][-+]?\d\d?)?)\s*([^\W\d_].*)?")  # 12.5 L/s
_LONE_READING = re.compile(r"(\d+|[1-9]\d{0,2}(,\d{3})+)?(\.\d+)?")  # 1,200 is not two cells.
_TIME = re.compile(r"(?i)\d\d?(?::\d\d|h(?:\d\d)?\b| ?[ap]\.?m\b).*")  # 8:00, 8h, 8 pm


class _LogLine(NamedTuple):
    place: str
    day: str
    time: str
    flow: str
    unit: str


@dataclass(frozen=True)
class FlowLog:
    flows: tuple[Decimal, ...]
    times: tuple[datetime, ...]
    """One for each flow, or none."""
    unit: str
    """As it is written, if it is."""

    @property
    def intervals(self) -> list[timedelta]:
        """A reading stands until the next. The last lasts like the one before, to a day's end."""
        if not (gaps := [later - earlier for earlier, later in pairwise(self.times)]):
            return []
        return [*gaps, min(gaps[-1], (self.times[0] - self.times[-1]) % _DAY)]

    @property
    def period(self) -> timedelta:
        return sum(self.intervals, timedelta())

    @property
    def is_even(self) -> bool:
        """Whether the grabs are as far apart as each other, to within a tenth."""
        gaps = self.intervals[:-1]
        return not gaps or 10 * max(gaps) <= 11 * min(gaps)

    def days_volume(self, unit: str) -> Fraction:
        """The cubic metres that flowed in the period, or in an average day of a longer one.

        >>> log = read_flow_log("08:00, 10\\n20:00, 30", date(2025, 5, 1))
        >>> log.days_volume("m3/h")  # 10 × 12 + 30 × 12
        Fraction(480, 1)
        """
        scale, seconds = flow_unit(unit)
        flows = list(map(Fraction, self.flows))
        if seconds and not self.intervals:
            raise InputError("a rate gives a volume only with the times of two readings or more")
        if seconds:
            shares = (Fraction(interval // _SECOND, seconds) for interval in self.intervals)
            flows = [flow * share for flow, share in zip(flows, shares, strict=True)]
        days = Fraction(max(self.period, _DAY) // _SECOND, _DAY // _SECOND)
        return sum(flows, Fraction()) * scale / days


def offered_flow_units() -> list[str]:
    return list(data("flow_rates")["offered"])


def flow_unit(spelling: str) -> tuple[Fraction, int | None]:
    """The cubic metres in it, and for a rate, the seconds that they take.

    >>> flow_unit("L/s"), flow_unit("m³")
    ((Fraction(1, 1000), 1), (Fraction(1, 1), None))
    """
    told = data("flow_rates")
    full = " ".join(told["short"].get(word.lower(), word) for word in spelling.split())
    volume, _, per = full.replace(" per ", "/").partition("/")
    seconds = told["seconds"].get(per.strip().lower())
    if (found := daily_flow(volume)) and (seconds or not per):
        return found.scale, seconds
    raise InputError(f'"{spelling}" does not say which unit of flow is meant')


def read_flow_log(text: str, last_day: date) -> FlowLog:
    """Times that have no date end on `last_day`, and one that goes back has passed midnight."""
    separator = next((mark for mark in "\t;," if mark in text), " ")
    rows = {n: _cells(line, separator) for n, line in enumerate(text.splitlines(), start=1)}
    rows = {n: cells for n, cells in rows.items() if any(cells)}
    header: list[str] = []
    while rows and not any(map(_READING.fullmatch, rows[min(rows)])) and not _has_time(rows):
        header = rows.pop(min(rows))
    if header and not rows:
        raise InputError("there is no flow reading, only words")
    headed = (n for n, heading in enumerate(header) if mentions_flow(heading))
    column = next(headed, None) if len(header) > 1 else None
    lines = [_line(f"Line {n}", cells, column, len(header)) for n, cells in rows.items()]
    heading = header[-1 if column is None else column] if header else ""
    units = {line.unit or split_flow(heading)[1] for line in lines} - {""}
    if len(units) > 1:
        raise InputError(f"the flows are in several units: {', '.join(sorted(units))}")
    notation = Notation.of([line.flow for line in lines], Writing(separator), None, header)
    flows = tuple(_flow(line, notation) for line in lines)
    return FlowLog(flows, _times(lines, header, last_day), min(units, default=""))


def _has_time(rows: dict[int, list[str]]) -> bool:
    return any(map(_TIME.search, rows[min(rows)]))


def _cells(line: str, separator: str) -> list[str]:
    line = line.strip(" \ufeff")
    if separator not in line or separator == " " or _LONE_READING.fullmatch(line):
        return _BEFORE_A_FIGURE.split(line) if _TIME.search(line) or line[:1].isdigit() else [line]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]


def _line(place: str, cells: list[str], column: int | None, headings: int) -> _LogLine:
    """Beside the time, the one figure is the flow. Of several, it is the one headed so."""
    at = next((n for n, cell in enumerate(cells) if _TIME.search(cell)), None)
    if at is None and column != 0 and sum(map(bool, cells)) > 1:
        at = 0  # 0800
    day, time = _day_and_time(cells, at)
    after = cells if at is None else cells[at + 1 :] or cells[:at]
    if column is not None and len(cells) == headings:
        after = [cells[column]]
    readings = list(filter(None, map(_READING.fullmatch, after)))
    if len(readings) != 1:
        cause = "has several figures; head the flow's column Flow" if readings else "has no flow"
        raise InputError(Problem(place, f'"{" ".join(cells)}" {cause}'))
    beside = cells[-1] if len(cells) > 2 and "/" in cells[-1] and cells[-1][0].isalpha() else ""
    return _LogLine(place, day, time, readings[0][1], readings[0][2] or beside)


def _day_and_time(cells: list[str], at: int | None) -> tuple[str, str]:
    """A date stands in the time's cell, or in the one before. A grab's number is no date."""
    if at is None:
        return "", ""
    found = _TIME.search(cells[at])
    day, time = (cells[at][: found.start()], found[0]) if found else ("", cells[at])
    if not day and at and not _READING.fullmatch(cells[at - 1]):
        day = cells[at - 1]
    return day.rstrip(" T,"), time


def _flow(line: _LogLine, notation: Notation) -> Decimal:
    with located(line.place):
        if (flow := notation.number(line.flow)) < 0:
            raise InputError("a flow cannot be below zero")
        return flow


def _times(lines: Sequence[_LogLine], header: list[str], last_day: date) -> tuple[datetime, ...]:
    if not any(line.time for line in lines):
        return ()
    calendar = _calendar([line.day for line in lines], header, last_day)
    times: list[datetime] = []
    for line in lines:
        with located(line.place):
            if (at := clock(line.time)) is None:
                raise InputError(f'"{line.time}" is not a time of day, such as 08:30')
            dated = calendar.moment(line.day)
            day = times[-1].date() if times else last_day
            moment = datetime.combine(dated.day if dated else day, at)
            if times and not dated and moment < times[-1]:
                moment += _DAY
            if times and not timedelta() < moment - times[-1] <= _LONGEST_GAP:
                raise InputError(
                    f"{line.time} should come after the reading above, and within 12 hours of it"
                )
            times.append(moment)
    shift = timedelta() if any(line.day for line in lines) else times[-1].date() - last_day
    return tuple(moment - shift for moment in times)


def _calendar(days: list[str], header: list[str], near: date) -> Calendar:
    """Where 05/06 could be either, the sample's own day settles it."""
    calendar = Calendar.of(days, header)
    if calendar.order or calendar.conflict or not (first := next(filter(None, days), "")):
        return calendar

    def distance(each: Calendar) -> timedelta:
        moment = each.moment(first)
        return abs(moment.day - near) if moment else timedelta()

    return min(Calendar("dmy"), Calendar("mdy"), key=distance)
