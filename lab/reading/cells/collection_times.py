"""When a sample was collected, from whichever dates, times and duration its row gives."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from lab.common.problems import InputError
from lab.reading.parsing.dates import Calendar, Moment, ends_of, month_number
from lab.reading.parsing.times import clock

_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)


class WhenCells(NamedTuple):
    """A row's text in each of the roles that date a sample."""

    date: str = ""
    time: str = ""
    start: str = ""
    start_time: str = ""
    end: str = ""
    end_time: str = ""
    year: str = ""
    month: str = ""
    day: str = ""


class When(NamedTuple):
    """A sample's dates."""

    date: date
    """The day on which collection ended."""
    start: datetime | None
    end: datetime | None
    name: str
    """For a sample that has no other."""


def timed(moment: Moment | None, text: str) -> Moment | None:
    """A date with the time from a column of its own, if that can be read and is not midnight."""
    if moment and text and (found := clock(text)) and found != time.min:
        return Moment(moment.day, found)
    return moment


def _joined_date(cells: WhenCells) -> str:
    """The columns Year, Month and Day as one date.

    >>> _joined_date(WhenCells(year="25", month="May", day="1.0"))
    '2025-05-01'
    """
    year, month, day = (cell.removesuffix(".0") for cell in (cells.year, cells.month, cells.day))
    century = "20" if len(year) == 2 else ""
    return f"{century}{year}-{month_number(month):02}-{day:0>2}"


def _with_plain_date(cells: WhenCells) -> WhenCells:
    """The cells with one day as their `date`. A span such as `May 18-19, 2025` gives the start."""
    if not cells.date and cells.year:
        cells = cells._replace(date=_joined_date(cells))
    if len(ends := ends_of(cells.date)) == 2:
        cells = cells._replace(start=ends[0], date=ends[1])
    return cells


def _ends(cells: WhenCells, calendar: Calendar) -> tuple[Moment | None, Moment | None]:
    """When collection began and ended. An end with a time but no date borrows one."""
    day = timed(calendar.moment(cells.date), cells.time)
    start, end = calendar.moment(cells.start), calendar.moment(cells.end)
    began, ended = start, end or day
    if not began and (cells.start_time or end):
        began = day
    if not ended and cells.end_time:
        ended = start
    return timed(began, cells.start_time), timed(ended, cells.end_time)


def _name(last: Moment) -> str:
    return last.at().isoformat(" ", "minutes") if last.clock else last.day.isoformat()


def _between(began: Moment, ended: Moment, cells: WhenCells) -> When:
    # Where only one end has a time of day, the other is taken to have the same.
    first, final = began.at(ended.clock), ended.at(began.clock)
    ran_overnight = first > final and began.day == ended.day and not cells.end
    if ran_overnight and cells.start:
        final += _DAY
    elif ran_overnight:
        first -= _DAY
    if first > final:
        raise InputError(f"collection ends ({final:%F %R}) before it starts ({first:%F %R})")
    return When(date=final.date(), start=first, end=final, name=_name(ended))


def _written(cells: WhenCells, calendar: Calendar) -> When:
    """What the cells say. With one date, two times may show that collection ran overnight.

    >>> cells = WhenCells(date="2025-05-02", start_time="9:00", end_time="8:00")
    >>> print(_written(cells, Calendar()).start)
    2025-05-01 09:00:00
    """
    cells = _with_plain_date(cells)
    began, ended = _ends(cells, calendar)
    if began and ended:
        return _between(began, ended, cells)
    if began:
        return When(date=began.day, start=began.at(), end=None, name=_name(began))
    if ended:
        end = ended.at() if ended.clock else None
        return When(date=ended.day, start=None, end=end, name=_name(ended))
    raise InputError("there is no date of sampling")


def collection_time(cells: WhenCells, lasted: timedelta | None, calendar: Calendar) -> When:
    """What the cells say, with the ends that they lack reckoned from how long it `lasted`.

    Midnight stands for no time of day.

    >>> when = collection_time(WhenCells(date="2025-05-04"), timedelta(hours=72), Calendar())
    >>> str(when.start), when.name
    ('2025-05-01 00:00:00', '2025-05-04 (72 h)')
    """
    when = _written(cells, calendar)
    if not lasted:
        return when
    start, end = when.start, when.end
    if start and end:
        # Two times under one date leave open how many days lie between them.
        if end - start < _DAY < lasted:
            start -= _DAY * round((lasted - (end - start)) / _DAY)
        elif start == end:
            start -= lasted
    elif start:
        end = start + lasted
    else:
        end = end or datetime.combine(when.date, time.min)
        start = end - lasted
    name = f"{when.name} ({lasted // _HOUR} h)" if end - start > _DAY else when.name
    return When(date=when.date, start=start, end=end, name=name)
