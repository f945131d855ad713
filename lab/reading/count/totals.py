"""The count of all the sheets' figures, with the place of each one that was not read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lab.reading.columns import Positions, positions_by_value
from lab.reading.count.marking import FAR_FROM_THE_TABLE, IN_AN_UNREAD_SHEET
from lab.reading.figure_count import (
    MOST_RANGES,
    CountedSheet,
    Fate,
    FigureCount,
    TakenFor,
    UnreadFigures,
)

_RANGES_NAMED = 6
_MOST_WARNINGS = 20
_WARNED_OF_ALREADY = (IN_AN_UNREAD_SHEET, FAR_FROM_THE_TABLE)


class _CellRange(NamedTuple):
    """By the positions of its first and last rows and columns."""

    top: int
    left: int
    bottom: int
    right: int


def _runs(sheet: CountedSheet, column: int, positions: Positions) -> Iterator[_CellRange]:
    """The first few runs of cells in a column that have no other row between them."""
    ends = np.flatnonzero(np.diff(sheet.cells.index[positions]) > 1)[:MOST_RANGES]
    tops, bottoms = positions[np.r_[0, ends + 1]], positions[np.r_[ends, -1]]
    for top, bottom in zip(tops.tolist()[:MOST_RANGES], bottoms.tolist(), strict=False):
        yield _CellRange(top=top, left=column, bottom=bottom, right=column)


def _side_by_side(runs: list[_CellRange]) -> list[_CellRange]:
    """Runs over the same rows of neighbouring columns as one, in the order of reading."""
    by_right_edge: dict[tuple[int, int, int], _CellRange] = {}
    for run in runs:
        beside = by_right_edge.pop((run.top, run.bottom, run.left - 1), run)
        by_right_edge[run.top, run.bottom, run.right] = beside._replace(right=run.right)
    return sorted(by_right_edge.values())


def _named(sheet: CountedSheet, cells: _CellRange) -> str:
    if sheet.source.page:  # A PDF has no columns that a person could find.
        top, bottom = sheet.cells.index[[cells.top, cells.bottom]]
        return f"line {top}" if top == bottom else f"lines {top} to {bottom}"
    first, last = sheet.address(cells.top, cells.left), sheet.address(cells.bottom, cells.right)
    return first if first == last else f"{first}:{last}"


def _unread(sheet: CountedSheet, fate: Fate, runs: list[_CellRange], count: int) -> UnreadFigures:
    ranges = _side_by_side(runs)[:MOST_RANGES]
    first = ranges[0]
    return UnreadFigures(
        place=sheet.source.at(int(sheet.cells.index[first.top])),
        cells=tuple(dict.fromkeys(_named(sheet, cells) for cells in ranges)),
        count=count,
        example=str(sheet.cells.iat[first.top, first.left]),
        taken_for=fate.taken_for,
        reason=fate.reason,
    )


def _count_sheet(sheet: CountedSheet, totals: Counter[TakenFor]) -> Iterator[UnreadFigures]:
    """Add a sheet's figures to the `totals`, and give those that were not read, from the top."""
    counts = np.zeros(len(sheet.fates), int)
    has_reason = np.array([bool(fate and fate.reason) for fate in sheet.fates])
    runs: dict[int, list[_CellRange]] = {}
    for column in np.flatnonzero(sheet.codes.any(axis=1)).tolist():
        codes = sheet.codes[column]
        in_column = np.bincount(codes, minlength=len(counts))
        counts += in_column
        if in_column[has_reason].any():
            unread = np.flatnonzero(has_reason[codes])
            for code, own in positions_by_value(codes[unread]):
                runs.setdefault(code, []).extend(_runs(sheet, column, unread[own]))
    fates = {code: fate for code, fate in enumerate(sheet.fates) if fate}
    for code, fate in fates.items():
        totals[fate.taken_for] += int(counts[code])
    for code in sorted(runs, key=lambda code: min(runs[code])):
        yield _unread(sheet, fates[code], runs[code], int(counts[code]))
    for figures in sheet.far:
        totals[figures.taken_for] += figures.count
        yield figures


def figure_count(sheets: Sequence[CountedSheet]) -> FigureCount:
    totals = Counter[TakenFor]()
    unread = [figures for sheet in sheets for figures in _count_sheet(sheet, totals)]
    return FigureCount(
        results=totals[TakenFor.RESULT],
        details=totals[TakenFor.DETAIL],
        quality_control=totals[TakenFor.QUALITY_CONTROL],
        skipped=totals[TakenFor.SKIPPED],
        not_understood=totals[TakenFor.NOT_UNDERSTOOD],
        unread=tuple(unread),
    )


def _warning(figures: UnreadFigures) -> str:
    cells = figures.some_cells(_RANGES_NAMED)
    if figures.count == 1:
        what = f'the figure "{figures.example}" {figures.reason} was not understood, and is'
    else:
        what = (
            f'{figures.count:,} figures {figures.reason}, such as "{figures.example}", were not '
            "understood, and are"
        )
    return f"{figures.place}: {what} not among the results ({cells})"


def count_warnings(count: FigureCount, results: int) -> Iterator[str]:
    """What was not understood, and whether there are as many `results` as cells of them."""
    lost = [f for f in count.left_over if Fate(f.taken_for, f.reason) not in _WARNED_OF_ALREADY]
    yield from map(_warning, lost[:_MOST_WARNINGS])
    if rest := lost[_MOST_WARNINGS:]:
        more = sum(figures.count for figures in rest)
        yield f"{rest[0].place}: from here on, {more:,} more figures were not understood"
    if count.results != results:
        yield (
            f"the count does not add up: {results:,} results were read, but {count.results:,} "
            "cells were found to hold them; compare the results with the file"
        )
