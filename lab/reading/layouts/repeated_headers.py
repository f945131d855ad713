"""A sheet whose header comes again further down, as when each site or page has its own."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import OTHER_SAMPLE, Headings, SheetDetails
from lab.reading.layouts.table import Area
from lab.reading.parsing.values import looks_like_value

_MOST_DETAIL_ROWS = 20


class HeadedBlock(NamedTuple):
    grid: Grid
    header: int
    """The header's position in the block."""
    details: SheetDetails
    """The details above it, and those of earlier blocks that it does not replace."""


def _details_start(grid: Grid, header: int, earliest: int, headings: Headings) -> int:
    """Where the lines such as `Brewery` and `Site: MH-2` above a header begin."""
    start = header
    for row in reversed(grid.rows(max(earliest, header - _MOST_DETAIL_ROWS), header)):
        cells = [cell for cell in row if cell]
        is_detail = len(cells) == 1 or cells[0].endswith(":") or headings.details([row])
        if not is_detail or headings.analyte(cells[0]):
            break
        start -= 1
    return start


def _carried(earlier: SheetDetails, rows: list[TextRow], headings: Headings) -> SheetDetails:
    """A block's details. It inherits neither one that it leaves blank nor another site's sample.

    >>> earlier = headings.details([["Site: MH-1"], ["Lab ID: L-77"], ["Sampled by: JS"]])
    >>> sorted(_carried(earlier, [["Site: MH-2"]], headings))
    ['collector', 'site']
    """
    own = headings.details(rows)
    dropped = {headings.role(cell[:-1]) for row in rows for cell in row if cell.endswith(":")}
    if own.get("site", earlier.get("site")) != earlier.get("site"):
        dropped |= {"sample", "label"}
    if "sample" in dropped | own.keys():
        dropped.add(OTHER_SAMPLE)
    return {role: fact for role, fact in earlier.items() if role not in dropped} | own


def blocks(
    grid: Grid, first: int, column: int, is_header: Callable[[TextRow], object], headings: Headings
) -> Iterator[HeadedBlock]:
    """Split at each header after the `first`. A header has some heading in `column`."""

    def is_heading(cell: str) -> bool:
        return not cell[-1:].isdigit() and bool(headings.role(cell))  # `2025-05-01` is none.

    headers = [first]
    for position in np.flatnonzero(grid.column(column).where(is_heading)).tolist():
        if position > first and is_header(grid.row(position)):
            headers.append(position)
    starts = [0]
    for previous, header in pairwise(headers):
        starts.append(_details_start(grid, header, previous + 1, headings))
    details: SheetDetails = {}
    for start, header, stop in zip(starts, headers, [*starts[1:], None], strict=True):
        details = _carried(details, grid.rows(start, header), headings)
        yield HeadedBlock(grid.part(start, stop), header=header - start, details=details)


def continued(earlier: HeadedBlock, area: Area, block: HeadedBlock) -> HeadedBlock | None:
    """Two blocks as one, if the later one's header says nothing new of the columns of results.

    A lone `Date` among the samples does not end their table, as `Date,Rainfall` does.
    """
    above = earlier.grid.cells.loc[area.header[0] : area.header[-1]]
    row = block.grid.row(block.header)
    cells = {n: row[n] for n, use in enumerate(area.columns) if use.role == "value" and row[n]}
    values = {number for number, cell in cells.items() if looks_like_value(cell)}
    if any(cells[number] not in set(above[number]) for number in cells.keys() - values):
        return None
    rest = block.grid.cells if values else block.grid.cells.drop(block.grid.number(block.header))
    return earlier._replace(grid=replace(earlier.grid, cells=pd.concat([earlier.grid.cells, rest])))
