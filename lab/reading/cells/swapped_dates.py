"""Dates that a spreadsheet has half swapped.

Given 02-10-2025 and 17-10-2025, a spreadsheet that expects the month first stores the one as
10 February, and leaves the other as text. So its real dates all have a day of 12 at most, and
those in text all have a later one.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

from lab.common.problems import InputError
from lab.reading.cells.questions import whether_swapped
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.dates import Calendar, turned

_STORED = re.compile(r"\d{4}-\d\d-\d\d|\d{5}(?![^.,])")
"""The start of a date that a spreadsheet understood: `2025-02-10`, or the serial `45698`."""
_TEXT = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d\d")
"""The start of one that it did not, such as `17-10-2025`."""
_TOO_MANY_FOR_CHANCE = 6
_NEAR = timedelta(days=19)
"""From the 12th of a month to its end."""


def _days(cells: Iterable[str], calendar: Calendar) -> dict[str, date]:
    days = {}
    for cell in cells:
        with suppress(InputError):  # It is refused with its row, later.
            if moment := calendar.moment(cell):
                days[cell] = moment.day
    return days


def _span(days: Collection[date]) -> timedelta:
    return max(days) - min(days)


def _look_swapped(stored: set[date], text: set[date]) -> bool:
    """Whether the dates split just as they would, and that is more than chance."""
    if any(day.day > 12 for day in stored):
        return False
    are_closer = _span({*map(turned, stored), *text}) < _span(stored | text)
    return are_closer or len(stored | text) >= _TOO_MANY_FOR_CHANCE


def _strays(suspects: dict[str, date], text: set[date]) -> list[str]:
    """The cells that lie far from the dates in text, and would lie among them if turned."""
    first, last = min(text) - _NEAR, max(text) + _NEAR
    return [
        cell
        for cell, day in suspects.items()
        if first <= turned(day) <= last and not first <= day <= last
    ]


def _doubt(day: date, text: str) -> str:
    meant = turned(day)
    return (
        f"a spreadsheet may have swapped day and month in the dates that it did not leave as text: "
        f'beside "{text}", {day.day} {day:%B %Y} may mean {meant.day} {meant:%B}'
    )


def _of_column(calendar: Calendar, cells: Collection[str], answer: bool | None) -> Calendar:
    in_text = list(filter(_TEXT.match, cells))
    stored = _days(filter(_STORED.match, cells), Calendar()) if in_text else {}
    suspects = {cell: day for cell, day in stored.items() if day.month != day.day <= 12}
    text = _days(in_text, calendar) if suspects else {}
    text_days = set(text.values())
    if not text_days or any(day.day <= 12 for day in text_days):
        return calendar
    if _look_swapped(set(stored.values()), text_days):
        example = next(iter(suspects))
        question = whether_swapped(_doubt(suspects[example], min(text)))
        asked = "" if answer else calendar.question or question
        return replace(calendar, swapped=calendar.swapped.union(suspects), question=asked)
    if strays := _strays(suspects, text_days):
        return replace(calendar, doubt=f"{_doubt(suspects[strays[0]], min(text))}; check them")
    return calendar


def with_swapped_dates(
    calendar: Calendar, tables: Sequence[RoleTable], answer: bool | None
) -> Calendar:
    """One file's calendar, with the cells that look swapped, unless the `answer` is no."""
    if answer is False:
        return calendar
    for role in ("date", "start", "end", "analysed"):
        cells = [cell for table in tables for cell in table[role].values]
        calendar = _of_column(calendar, cells, answer)
    return calendar
