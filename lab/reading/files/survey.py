"""What is learnt of an Excel workbook before calamine, which gives only values, reads it.

calamine keeps a sheet as one rectangle, so a lone cell in the far corner would cost gigabytes.
Such a sheet is *packed* first: its filled rows and columns are moved up against each other.
"""

import io
import shutil
import zipfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from lab.reading.files.grid import check_shape
from lab.reading.files.sheets import Markings, Workbook
from lab.reading.request import MAX_COLUMNS, MAX_SHEET_CELLS

_AFFORDABLE_CELLS = 1_000_000
_BYTES_FOR_A_CELL = 4
"""No format spends less on a filled cell."""


def is_mostly_empty(rows: int, columns: int, size: int) -> bool:
    """Whether a sheet of `size` bytes reaches so far that it has to be packed."""
    affordable = max(_AFFORDABLE_CELLS, size // _BYTES_FOR_A_CELL)
    return columns > MAX_COLUMNS or rows * columns > min(affordable, MAX_SHEET_CELLS)


@dataclass(frozen=True)
class Packing:
    """Where each filled row and column of a sheet is moved to."""

    rows: Mapping[int, int]
    columns: Mapping[int, int]

    @classmethod
    def of(cls, rows: Collection[int], columns: Collection[int]) -> "Packing":
        """
        >>> Packing.of({0, 900}, {0, 70})
        Packing(rows={0: 0, 900: 1}, columns={0: 0, 70: 1})
        """
        check_shape(len(rows), len(columns), MAX_SHEET_CELLS)
        return cls(rows=_closed_up(rows), columns=_closed_up(columns))


def _closed_up(numbers: Collection[int]) -> dict[int, int]:
    return {number: place for place, number in enumerate(sorted(numbers))}


@dataclass
class Survey:
    """A workbook's markings and packings go by the names of its sheets."""

    data: bytes = field(repr=False)
    """The workbook for calamine to read."""
    markings: dict[str, Markings] = field(default_factory=dict)
    packings: dict[str, Packing] = field(default_factory=dict)
    book: Workbook = field(default_factory=Workbook)
    """It has no sheets yet."""


def with_parts(data: bytes, parts: Mapping[str, bytes]) -> bytes:
    """A zipped workbook with some of its parts replaced."""
    if not parts:
        return data
    changed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in dict.fromkeys(old.namelist()):
            content = io.BytesIO(parts[name]) if name in parts else old.open(name)
            with new.open(name, "w") as part:
                shutil.copyfileobj(content, part)
    return changed.getvalue()
