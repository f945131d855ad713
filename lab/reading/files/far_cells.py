"""Stray cells far from a sheet's table, such as one typed after a slip of Ctrl+Down.

They are taken out and reported, so that the table is read as if they were not there.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lab.reading.columns import Column, Mask, Positions
from lab.reading.files.addresses import CellAt, address, some_of
from lab.reading.request import MAX_COLUMNS, MAX_SHEET_CELLS

_FAR_DOWN = 100
"""This many empty rows part a cell from the table."""
_FAR_ACROSS = 26
_SHOWN = 30


def _islands(numbers: Positions, cells: Positions, gap: int) -> list[Positions]:
    """The runs of filled lines beyond the fullest run, given each line's number and its cells.

    >>> _islands(np.array([0, 1, 500, 900, 901]), np.array([7, 7, 1, 1, 0]), gap=100)
    [array([2]), array([3])]
    """
    filled = np.flatnonzero(cells)
    runs = np.split(filled, np.flatnonzero(np.diff(numbers[filled]) > gap) + 1)
    table = np.argmax([cells[run].sum() for run in runs])
    return runs[table + 1 :]


def _far_columns(numbers: Positions, cells: Positions, rows: int) -> Iterator[int]:
    """Those of an island on which no column has more than one cell, or that no grid can reach."""
    for island in _islands(numbers, cells, _FAR_ACROSS):
        width = numbers[island[-1]] + 1
        is_too_large = width * rows > MAX_SHEET_CELLS
        if cells[island].max() == 1 or width > MAX_COLUMNS or is_too_large:
            yield from numbers[island].tolist()


def _far_rows(numbers: Positions, cells: Positions) -> Mask:
    """Those of an island on which no row has more than one cell."""
    far = np.zeros(len(numbers), bool)
    for island in _islands(numbers, cells, _FAR_DOWN):
        far[island] = cells[island].max() == 1
    return far


def _may_have_any(cells: pd.DataFrame) -> bool:
    has_gap = bool((np.diff(cells.index) > _FAR_DOWN).any())
    return len(cells) > 0 and (has_gap or int(cells.columns[-1]) > _FAR_ACROSS)


def _filled(part: pd.DataFrame) -> dict[CellAt, str]:
    texts = part.to_numpy(dtype=object)
    rows, columns = part.index.tolist(), list(map(int, part.columns))
    return {
        (rows[down] - 1, columns[across]): texts[down, across]
        for down, across in np.argwhere(texts != "").tolist()
    }


def far_doubts(far: Mapping[CellAt, str]) -> Iterator[str]:
    if named := [f'{address(cell)} ("{text[:_SHOWN]}")' for cell, text in far.items()]:
        yield f"not read, being far from the table: {some_of('cell', named)}"


def without_far_cells(cells: pd.DataFrame) -> tuple[pd.DataFrame, dict[CellAt, str]]:
    """A sheet's cells, under their true row and column numbers, and those taken out."""
    if not _may_have_any(cells):  # Speed: spares a table with no gaps the counting.
        return cells, {}
    filled = np.array([Column.of(cells[number]).where(bool) for number in cells])
    columns = cells.columns.to_numpy()
    is_far_across = np.isin(columns, list(_far_columns(columns, filled.sum(axis=1), len(cells))))
    in_each_row = filled[~is_far_across].sum(axis=0)
    is_far_down = _far_rows(cells.index.to_numpy(), in_each_row)
    strays = _filled(cells.loc[:, is_far_across]) | _filled(cells.loc[is_far_down, ~is_far_across])
    if not strays:
        return cells, {}
    is_kept = (in_each_row > 0) & ~is_far_down
    last = columns[filled[:, is_kept].any(axis=1) & ~is_far_across].max()
    kept = cells.loc[is_kept, (columns <= last) & ~is_far_across]
    return kept, strays
