"""Our own numbers for samples, such as PS26-0042.

The letters keep a spreadsheet from taking one for a date or a figure, and any barcode can hold it.
"""

import re
from itertools import count

from sqlalchemy import func, select, union
from sqlmodel import col

from overstrength.store.tables import PlannedSample, SampleRow
from overstrength.store.work import Snapshot

_PREFIX = "PS"
_NUMBER = re.compile(rf"{_PREFIX}(\d\d)[-\u2010\u2013_]?(\d{{4,}})", re.IGNORECASE)
"""Once the spaces are gone from `ps26 - 0042`."""


def our_number(text: str) -> str:
    """The number as we write it, however it was typed. Empty for any other text."""
    found = _NUMBER.fullmatch("".join(text.split()))
    return f"{_PREFIX}{found[1]}-{found[2]}" if found else ""


def next_number(snapshot: Snapshot, year: int) -> str:
    """The year's first that no planned or stored sample has."""
    stem = f"{_PREFIX}{year % 100:02}"
    if stem not in snapshot.cache:
        taken = _taken(snapshot, stem)
        numbers = (f"{stem}-{serial:04}" for serial in count(1))
        snapshot.cache[stem] = (number for number in numbers if number not in taken)
    return str(next(snapshot.cache[stem]))


def _taken(snapshot: Snapshot, stem: str) -> set[str]:
    columns = map(col, (PlannedSample.number, SampleRow.label, SampleRow.client_id))
    alike = (select(name).where(func.replace(name, " ", "").ilike(f"{stem}%")) for name in columns)
    return {our_number(name) for (name,) in snapshot.plain_rows(union(*alike))}
