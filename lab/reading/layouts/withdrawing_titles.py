"""A title such as `Rejected results`, which serves as the status of the rows under it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from lab.common.advice import IN_A_PROFILE
from lab.reading.columns import Column, Positions, combine
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.table import RoleTable, joined
from lab.vocabulary import mentions, says


def withdraws(title: str) -> bool:
    """A line about some of the results is only a note.

    >>> [withdraws(title) for title in ("CANCELLED REPORT", "Do not use", "Sample 3 rejected")]
    [True, True, False]
    """
    return says(title, "withdrawing_title")


def _changes(
    grid: Grid,
    lines: Mapping[int, TextRow],
    results: Positions,
    starts_afresh: Callable[[TextRow], bool],
) -> dict[int, str]:
    """The title that holds from each row down, if any does.

    One outside the first column may be about its own column. One that is about a whole report
    holds over its samples, as far as a title such as `Corrected results`.
    """
    if withdraws(grid.source.sheet):
        return {0: grid.source.sheet}
    changes, start = {0: ""}, 0
    for number, cells in lines.items():
        if len(cells) == 1 and withdraws(cells[0]) and grid.cells.at[number, 0]:
            changes[start := number] = cells[0]
        elif changes[start] and ((results > start) & (results < number)).any():
            is_over = starts_afresh(cells) and not mentions(changes[start], "whole_report")
            if is_over or says(cells[0], "standing_title"):
                changes[start := number] = ""
    return changes


def _warning(grid: Grid, row: int, title: str, last: int) -> str:
    place = grid.source.at(row) if row else grid.source.at()
    return (
        f'{place}: "{title}" marks the results down to row {last} as withdrawn; they count only '
        "if it is listed under keep " + IN_A_PROFILE
    )


def with_withdrawals(
    table: RoleTable,
    grid: Grid,
    lines: Mapping[int, TextRow],
    starts_afresh: Callable[[TextRow], bool],
) -> tuple[RoleTable, set[int]]:
    """The table with such titles among its statuses, and the rows of those that govern a result."""
    rows = table.frame.index.to_numpy()
    has_value = table["value"].where(bool)
    changes = _changes(grid, lines, rows[has_value], starts_afresh)
    if not any(changes.values()):
        return table, set()
    codes = np.searchsorted(list(changes), rows, side="right") - 1
    warnings = {
        start: _warning(grid, start, title, last=under.max())
        for code, (start, title) in enumerate(changes.items())
        if title and len(under := rows[has_value & (codes == code)])
    }
    is_title = np.isin(rows, [number for number, cells in lines.items() if len(cells) == 1])
    titles = Column(np.where(is_title, 0, codes + 1), ["", *changes.values()]).merged()
    table = table.having({"status": combine(joined, table["status"], titles)})
    return replace(table, warnings=(*table.warnings, *warnings.values())), set(warnings)
