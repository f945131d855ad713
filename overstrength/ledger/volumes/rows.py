"""From a row of a list of volumes or of meter readings, to an entry."""

from collections.abc import Mapping
from datetime import date, timedelta
from fractions import Fraction
from functools import cache

from lab import InputError
from lab.common.periods import Period
from lab.common.text import words
from lab.list_forms import ListForm, list_columns
from lab.reading.plain_lists import ListedRow
from overstrength.ledger.volumes.asking import meaning_of, which_basis
from overstrength.ledger.volumes.entries import (
    MeterRead,
    VolumeEntry,
    basis_in,
    cycle_between,
    days_in,
)
from overstrength.ledger.volumes.known_meters import KnownMeters
from overstrength.ledger.volumes.readings import MeterChange
from overstrength.ledger.volumes.records import meter_key
from overstrength.questions import Interview

VOLUMES_FORM = ListForm(
    list_columns("volumes"),
    required=[("account",), ("volume", "current_reading"), ("unit",)],
    key="account",
)
USE_ROLES = ("basis", "role", "service", "is_deduct")
"""The columns that can say what a meter measures."""
_MOST_DIALS = 12
_LONGEST_CYCLE = 732
_NO_NUMBER = {"", "n a", "na", "none", "null", "unknown"}
_YES = {"y", "yes", "true", "t", "1", "x", "oui", "o"}
_NO = {"", "n", "no", "false", "f", "0", "non"}

RowCells = Mapping[str, str]


def has_a_figure(row: ListedRow) -> bool:
    """A blank is no volume, where 0 is one."""
    return bool(row.cells["volume"] or row.cells["current_reading"])


def entry_from(row: ListedRow, interview: Interview, known: KnownMeters) -> VolumeEntry:
    cells, meter = row.cells, _meter(row.cells["meter"], row.cells["register"])
    basis = _basis(row, interview, known.get((cells["account"], meter_key(meter)), "metered"))
    period, between_reads = _period(cells)
    if not (period or (cells["current_reading"] and _read_date(cells))):
        raise InputError(
            "its days are not known; give a month, its first and last days, or the previous and "
            "current read dates"
        )
    return VolumeEntry(
        account=cells["account"],
        period=period,
        volume=cells["volume"],
        basis=basis,
        site=cells["site"],
        place=row.place,
        may_be_a_month=bool(cells["period"]),
        meter=meter,
        unit=cells["unit"],
        read=_read(cells, period) if cells["current_reading"] else None,
        between_reads=between_reads,
    )


def _meter(number: str, register: str) -> str:
    """Each register of a compound meter counts on its own. A dash or `N/A` is no number."""
    parts = (part for part in (number, register) if part and words(part) not in _NO_NUMBER)
    return " ".join(parts)


def _period(cells: RowCells) -> tuple[str, bool]:
    """The row's period, if it tells it, and whether that follows from read dates."""
    if cells["period"]:
        return cells["period"], False
    if cells["start"] and (last := cells["end"] or cells["read_date"]):
        return f"{cells['start']}..{last}", False
    read_date = _read_date(cells)
    if read_date and cells["previous_date"]:
        previous_date = _day(cells["previous_date"])
        if previous_date == read_date and cells["previous_reading"] == cells["current_reading"]:
            return "", False  # A meter's first reading, on the day that it was put in.
        return cycle_between(previous_date, read_date), True
    if read_date and cells["days"]:
        length = timedelta(_whole_number(cells["days"], "days", _LONGEST_CYCLE))
        return cycle_between(read_date - length, read_date), True
    if cells["current_reading"]:
        return "", False
    return cells["start"] or cells["end"], False


def _read_date(cells: RowCells) -> date | None:
    is_from_a_meter = cells["previous_date"] or cells["current_reading"]
    text = cells["read_date"] or (cells["end"] if is_from_a_meter else "")
    return _day(text) if text else None


@cache  # Speed: a list has few dates, and parsing one takes as long as the rest of its row.
def _day(text: str) -> date:
    if (period := Period.parse(text)).days != 1:
        raise InputError(f'the read date "{text}" is not one day')
    return period.start


def _read(cells: RowCells, period: str) -> MeterRead:
    day = days_in(period, bool(cells["period"])).end if period else _read_date(cells)
    assert day is not None
    multiplier = Fraction(cells["multiplier"] or 1)
    if multiplier <= 0:
        raise InputError(f"the multiplier, {cells['multiplier']}, is not above zero")
    return MeterRead(
        day=day,
        current=_reading(cells["current_reading"]),
        previous=_reading(cells["previous_reading"]) if cells["previous_reading"] else None,
        multiplier=multiplier,
        dials=_whole_number(cells["dials"], "dials", _MOST_DIALS) if cells["dials"] else None,
        change=_change(cells["removed_reading"], cells["installed_reading"]),
    )


def _change(removed: str, installed: str) -> MeterChange | None:
    """Some systems fill both columns with 0 for a meter that was not changed."""
    if not any(Fraction(reading or 0) for reading in (removed, installed)):
        return None
    if not (removed and installed):
        raise InputError(
            "a changed meter needs both the old one's last reading and the new one's first"
        )
    return MeterChange(_reading(removed), _reading(installed))


def _reading(text: str) -> Fraction:
    if (reading := Fraction(text)) < 0:
        raise InputError(f"the reading {text} is below zero")
    return reading


def _whole_number(text: str, what: str, most: int) -> int:
    number = Fraction(text)
    if number.denominator != 1 or not 1 <= number <= most:
        raise InputError(f"the number of {what}, {text}, is not a whole number from 1 to {most}")
    return int(number)


def _basis(row: ListedRow, interview: Interview, on_record: str) -> str:
    """What the meter measures comes before how it was read, and is as on record unless told."""
    cells = row.cells
    said = {_meaning(row, role, interview) for role in ("service", "basis", "role", "read_type")}
    if not any(cells[role] for role in (*USE_ROLES, "site")):
        said.add(on_record if said <= {"metered", "estimated"} else "metered")
    for flag, basis in (("is_estimated", "estimated"), ("is_deduct", "deduct")):
        if cells[flag] and (word := words(cells[flag])) not in _NO:
            said.add(basis if word in _YES else _meaning(row, flag, interview))
    if len(measured := said - {"metered", "estimated"}) > 1:
        raise InputError(f"it is marked both as {' and as '.join(sorted(measured))}")
    if measured:
        return measured.pop()
    return "estimated" if "estimated" in said else "metered"


def _meaning(row: ListedRow, role: str, interview: Interview) -> str:
    """An answer comes before a word's usual sense. The service "Sewer" often repeats the water."""
    word = row.cells[role]
    basis = basis_in(word)
    is_in_doubt = (role, basis) == ("service", "sewer_metered")
    if basis and not is_in_doubt and f"{role} {word}" not in interview.answers:
        return basis
    question = which_basis(word, role, VOLUMES_FORM.labels[role], row.place)
    return meaning_of(word, question, interview)
