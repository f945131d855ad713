"""A workbook counts its days from 1900 or, as Excel for the Mac once did, from 1904.

A cell that is formatted as a date comes out right in either. A bare count of days does not, and
nor does a date that was pasted from a workbook of the other kind.
"""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import pairwise

from lab.reading.files.sheets import cell_text
from lab.reading.parsing.times import from_serial

_APART = timedelta(days=1462)
"""How much later one count of days falls in the system of 1904."""
_YEAR = timedelta(days=365)
_SEASON = timedelta(days=92)
_SERIAL = re.compile(r"[2-7]\d{4}(?:\.\d{1,20})?")
"""Such as 44316, or 44316.5 for noon."""


def dated_from_1904(cell: str) -> str:
    """A cell among a 1904 workbook's dates, with a bare count of days as its date.

    >>> dated_from_1904("44316"), dated_from_1904("44316.5"), dated_from_1904("1 May 2025")
    ('2025-05-01', '2025-05-01 12:00:00', '1 May 2025')
    """
    if not _SERIAL.fullmatch(cell):
        return cell
    moment = from_serial(cell) + _APART
    return cell_text(moment.date() if cell.isdecimal() else moment)


def _day(cell: str) -> date | None:
    try:
        return (
            from_serial(cell).date() if _SERIAL.fullmatch(cell) else date.fromisoformat(cell[:10])
        )
    except ValueError:
        return None


def from_the_other_system(cells: Iterable[str], *, from_1904: bool) -> dict[str, date]:
    """The few dates that stand four years from the rest, each with the day that it may mean.

    >>> from_the_other_system(["2025-05-01", "2025-05-08", "2021-05-14"], from_1904=False)
    {'2021-05-14': datetime.date(2025, 5, 15)}
    """
    dated = {cell: day for cell in cells if (day := _day(cell))}
    days = sorted(set(dated.values()), reverse=from_1904)
    gaps = (n for n, (one, other) in enumerate(pairwise(days), 1) if abs(other - one) > _YEAR)
    few = next(gaps, 0)
    if not 0 < 2 * few < len(days):
        return {}
    first, last = sorted((days[few], days[-1]))
    meant = {day: day - _APART if from_1904 else day + _APART for day in days[:few]}
    if not all(first - day <= _SEASON and day - last <= _SEASON for day in meant.values()):
        return {}
    return {cell: meant[day] for cell, day in dated.items() if day in meant}
