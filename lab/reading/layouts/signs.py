"""Qualifiers in a column of their own that no heading announces. Signs lead, and letters follow.

Date,BOD,,TSS,          Date,BOD,,TSS,
2025-05-01,<,5,,9       2025-05-01,5,U,9,
"""

from collections.abc import Collection
from dataclasses import replace

from lab.reading.files.grid import Grid
from lab.reading.parsing.values import looks_like_value

_SIGNS = frozenset({"<", ">", "<=", ">=", "≤", "≥"})
_LONGEST_CODE = 4
_LETTERS = frozenset({"U", "UJ", "J"})
"""Those that are never a result of their own, as `ND` may be."""


def is_sign(cell: str) -> bool:
    """Whether a cell says only that a number beside it is a limit."""
    return cell in _SIGNS


def are_qualifiers(cells: Collection[str]) -> bool:
    """Whether some filled cells are all short codes, of which one surely qualifies a number.

    >>> [are_qualifiers(cells) for cells in (["<", "="], ["U", "B"], ["ND"], ["U", "5"], ["A"])]
    [True, True, False, False, False]
    """
    if any(len(cell) > _LONGEST_CODE or any(map(str.isdigit, cell)) for cell in cells):
        return False
    return any(is_sign(cell) or cell in _LETTERS for cell in cells)


def _header_depth(grid: Grid, number: int) -> int | None:
    """How many rows head a column that is blank or signs below them, beside unheaded figures."""
    pairs = [(row[number], row[number + 1]) for row in grid.head]
    depth = next((n for n, (_, right) in enumerate(pairs) if right), 0)
    if not (looks_like_value(pairs[depth][1]) and any(left for left, _ in pairs[:depth])):
        return None
    below = {left for left, _ in pairs[depth:]}
    return depth if below <= {"", "=", *_SIGNS} else None


def with_headings_over_numbers(grid: Grid) -> Grid:
    """The sheet with each heading that was merged across a sign and its number over the number."""
    if not any(_SIGNS.intersection(row) for row in grid.head):
        return grid
    depths = {n: depth for n in range(grid.width - 1) if (depth := _header_depth(grid, n))}
    if not any(is_sign(row[number]) for row in grid.head for number in depths):
        return grid
    cells = grid.cells.astype(object)
    for number, depth in depths.items():
        cells.iloc[:depth, number + 1] = cells.iloc[:depth, number]
        cells.iloc[:depth, number] = ""
    return replace(grid, cells=cells)
