"""A sheet's figures, each of which is open until something explains it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lab.reading.columns import Column, Mask, Positions
from lab.reading.count.figures import figures_in, is_figure
from lab.reading.figure_count import MOST_RANGES, CountedSheet, Fate, TakenFor, UnreadFigures
from lab.reading.files.addresses import address
from lab.reading.files.grid import Grid
from lab.vocabulary import mentions

Codes = NDArray[np.int32]
"""Numbers that `Marking.code` has given to fates."""

RESULT = Fate(TakenFor.RESULT)
DETAIL = Fate(TakenFor.DETAIL)
IN_AN_UNREAD_SHEET = Fate(TakenFor.NOT_UNDERSTOOD, "in a sheet that was not read")
FAR_FROM_THE_TABLE = Fate(TakenFor.NOT_UNDERSTOOD, "far from the table")
NO_FIGURE = 0
_OPEN = 1


def skipped_as(reason: str) -> Fate:
    return Fate(TakenFor.SKIPPED, reason)


def listed_skip(reason: str) -> Fate:
    """A skip by another stage. Quality control is set apart only in how the count is shown."""
    is_control = mentions(reason, "quality_control")
    return Fate(TakenFor.QUALITY_CONTROL if is_control else TakenFor.SKIPPED, reason)


def not_understood_as(reason: str) -> Fate:
    return Fate(TakenFor.NOT_UNDERSTOOD, reason)


def _far_figures(grid: Grid, fate: Fate) -> Iterator[UnreadFigures]:
    if cells := sorted(cell for cell, text in grid.far_cells.items() if is_figure(text)):
        first_row, _ = cells[0]
        yield UnreadFigures(
            place=grid.source.at(first_row + 1),
            cells=tuple(map(address, cells[:MOST_RANGES])),
            count=len(cells),
            example=grid.far_cells[cells[0]],
            taken_for=fate.taken_for,
            reason=fate.reason,
        )


class Marking:
    """What each of a sheet's figures was taken for. The first explanation of a figure stands."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.row_numbers = grid.cells.index.to_numpy()
        self.columns = [Column.as_held(grid.cells[number]) for number in range(grid.width)]
        self._fates: dict[Fate | None, int] = {
            None: NO_FIGURE,
            not_understood_as("outside any table"): _OPEN,
        }
        self._codes: Codes = np.zeros((grid.width, len(grid.cells)), np.int32)
        self._with_figures = []
        for number, column in enumerate(self.columns):
            if (figures := figures_in(column)).any():
                self._codes[number, figures] = _OPEN
                self._with_figures.append(number)

    def code(self, fate: Fate) -> int:
        return self._fates.setdefault(fate, len(self._fates))

    def span(self, rows: range) -> slice:
        """The positions of the rows with these numbers."""
        return slice(*np.searchsorted(self.row_numbers, [rows.start, rows.stop]))

    def open_in(self, column: int, rows: slice = slice(None)) -> Mask:
        """Which of some rows have a figure in this column that nothing explains yet."""
        is_open: Mask = self._codes[column, rows] == _OPEN
        return is_open

    def open_columns(self, rows: slice = slice(None)) -> list[int]:
        return [number for number in self._with_figures if self.open_in(number, rows).any()]

    def explain(self, column: int, rows: slice, codes: Codes | int, where: Mask | bool) -> None:
        """Explain those of a column's figures that are still open."""
        np.copyto(self._codes[column, rows], codes, where=self.open_in(column, rows) & where)

    def explain_all(self, fate: Fate, rows: slice = slice(None), where: Mask | bool = True) -> None:
        for column in self.open_columns(rows):
            self.explain(column, rows, self.code(fate), where)

    def explain_values(self, column: int, positions: Positions, codes: Codes) -> None:
        """A result's cell counts even where it holds no figure, as a blank beside `ND` does."""
        counts = (self._codes[column, positions] != NO_FIGURE) | (codes == self.code(RESULT))
        self._codes[column, positions[counts]] = codes[counts]

    def finished(self, of_far_cells: Fate = FAR_FROM_THE_TABLE) -> CountedSheet:
        grid = self.grid
        far = tuple(_far_figures(grid, of_far_cells))
        return CountedSheet(grid.source, grid.cells, self._codes, tuple(self._fates), far)
