"""Giving planned samples their numbers."""

from itertools import count

from sqlalchemy import func, select, union
from sqlmodel import col

from lab.sample_numbers import PREFIX, our_number
from overstrength.store.tables import PlannedSample, SampleRow
from overstrength.store.work import Snapshot

__all__ = ["next_number", "our_number"]


def next_number(snapshot: Snapshot, year: int) -> str:
    """The year's first that no planned or stored sample has."""
    stem = f"{PREFIX}{year % 100:02}"
    if stem not in snapshot.cache:
        taken = _taken(snapshot, stem)
        numbers = (f"{stem}-{serial:04}" for serial in count(1))
        snapshot.cache[stem] = (number for number in numbers if number not in taken)
    return str(next(snapshot.cache[stem]))


def _taken(snapshot: Snapshot, stem: str) -> set[str]:
    columns = map(col, (PlannedSample.number, SampleRow.label, SampleRow.client_id))
    alike = (select(name).where(func.replace(name, " ", "").ilike(f"{stem}%")) for name in columns)
    return {our_number(name) for (name,) in snapshot.plain_rows(union(*alike))}
