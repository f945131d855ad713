"""One sheet's cells as tidy text, whatever they came in."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pandas as pd

from lab.common.problems import InputError
from lab.common.text import tidy
from lab.reading.columns import Column, Mask
from lab.reading.files.addresses import CellAt, address
from lab.reading.files.long_cells import too_long
from lab.reading.parsing.figures import Writing
from lab.reading.request import MAX_CELL_LENGTH, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_size
from lab.records import Source

HEAD = 100
"""Headings are looked for in this many rows from the top."""

TextRow = Sequence[str]


@dataclass(frozen=True, eq=False)
class Grid:
    """Columns are numbered from 0, and the index is the row number that a user would see."""

    source: Source
    cells: pd.DataFrame
    writing: Writing
    fields: Sequence[int] = ()
    """How many fields each of a text file's first rows has."""
    hidden: bool = False
    warnings: tuple[str, ...] = ()
    from_1904: bool = False
    """Whether its workbook counts days from 1904, and not from 1900."""
    has_uncalculated: bool = False
    """Whether any cell is `formulas.UNCALCULATED`."""
    far_cells: Mapping[CellAt, str] = field(default_factory=dict)
    """Those that were taken out for being far from the table."""

    @property
    def width(self) -> int:
        return len(self.cells.columns)

    @cached_property
    def head(self) -> list[TextRow]:
        return self.rows(0, HEAD)

    def rows(self, start: int = 0, stop: int | None = None) -> list[TextRow]:
        rows: list[TextRow] = self.cells.iloc[start:stop].to_numpy(dtype=object).tolist()
        return rows

    def row(self, position: int) -> TextRow:
        return self.rows(position, position + 1)[0]

    def number(self, position: int) -> int:
        """The row number at a position from the top."""
        return int(self.cells.index[position])

    def column(self, number: int) -> Column[str]:
        return Column.of(self.cells[number])

    def title(self, above: Iterable[TextRow]) -> str:
        """The sheet's name and the last lines that stand alone in the rows above a table."""
        filled = ([cell for cell in row if cell] for row in above)
        lines = [cells[0] for cells in filled if len(cells) == 1]
        return " / ".join(filter(None, [self.source.sheet, *lines[-2:]]))

    def part(self, start: int, stop: int | None = None) -> "Grid":
        return replace(self, cells=self.cells.iloc[start:stop])

    def overflowing(self) -> Mask:
        """The rows with more fields than any row above this part, as an unquoted `1,250` gives."""
        above = self.number(0) - 1 if len(self.cells) else 0
        fields = max(self.fields[:above]) if 0 < above <= len(self.fields) else self.width
        extra = [self.column(number).where(bool) for number in range(fields, self.width)]
        return np.any(extra, axis=0) if extra else np.zeros(len(self.cells), bool)


def check_shape(rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    check_size(rows, MAX_ROWS, "rows")
    check_size(columns, MAX_COLUMNS, "columns")
    check_size(rows * columns, most_cells, "cells")


def raw_columns(rows: Sequence[TextRow]) -> list[Column[str]]:
    """Rows of any lengths as columns of one length."""
    check_shape(len(rows), max(map(len, rows), default=0))
    columns = zip_longest(*rows, fillvalue="")
    return [Column.of(pd.Series(cells, dtype=object)) for cells in columns]


def _check_lengths(columns: Mapping[int, Column[str]], rows: Sequence[int]) -> None:
    for number, column in columns.items():
        if max(map(len, column.values), default=0) > MAX_CELL_LENGTH:
            row = rows[int(column.where(lambda cell: len(cell) > MAX_CELL_LENGTH).argmax())]
            raise InputError(f"{too_long()} ({address((row - 1, number))})")


def tidy_cells(
    columns: Iterable[Column[str]] | Mapping[int, Column[str]], rows: list[int] | range = range(0)
) -> pd.DataFrame:
    """A grid's cells, without the rows that are empty. Rows count from 1 unless they are given."""
    numbered = columns if isinstance(columns, Mapping) else dict(enumerate(columns))
    if not numbered:
        return pd.DataFrame()
    rows = rows or range(1, len(next(iter(numbered.values())).codes) + 1)
    _check_lengths(numbered, rows)
    tidied = {number: numbered[number].map(tidy) for number in sorted(numbered)}
    cells = pd.DataFrame({number: column.text() for number, column in tidied.items()}, index=rows)
    filled = np.zeros(len(cells), bool)
    for column in tidied.values():
        filled |= column.where(bool)
        if filled.all():  # Speed: saves 8 ms.
            return cells
    return cells[filled]


def with_empty_columns(cells: pd.DataFrame, most_cells: int = MAX_CELLS) -> pd.DataFrame:
    """The cells with every column up to their last, as a grid has them."""
    width = max(map(int, cells.columns), default=-1) + 1
    check_shape(len(cells), width, most_cells)
    if width == len(cells.columns):
        return cells
    empty = Column.filled("", len(cells)).text()
    return pd.DataFrame({n: cells.get(n, empty) for n in range(width)}, index=cells.index)
