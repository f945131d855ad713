"""The figures that a table explains: its results, their details, and its unused columns.

A layout is not taken at its word. A value counts only if the cell that it is said to come from
has that text, and a detail only if its row has a value.
"""

from collections.abc import Iterator
from functools import cached_property
from operator import contains
from typing import NamedTuple

import numpy as np

from lab.profiles import IGNORE
from lab.reading.columns import Column, Mask, Positions, combine, positions_by_value
from lab.reading.count.figures import is_figure
from lab.reading.count.marking import (
    DETAIL,
    NO_FIGURE,
    RESULT,
    Codes,
    Marking,
    listed_skip,
    not_understood_as,
    skipped_as,
)
from lab.reading.count.suspects import is_measured, suspect_columns
from lab.reading.layouts.headings import DATE_ROLES, Headings
from lab.reading.layouts.table import Area, RoleTable
from lab.reading.outcome import ColumnUse
from lab.reading.parsing.dates import looks_like_date
from lab.vocabulary import mentions

_NO_RESULT = skipped_as("in a row with no result")
_NEVER_FIGURES = ("unit", "flag")
"""A figure under one of these, in a row with no result, is a result that has slipped."""


class ValueCells(NamedTuple):
    """For each of a table's values, where it came from and what became of it."""

    rows: Positions
    """By their numbers in the file."""
    columns: Positions
    texts: Column[str]
    reasons: Column[str]
    """Why it was skipped, or nothing for a result."""

    @classmethod
    def of(cls, table: RoleTable, reasons: Column[str]) -> "ValueCells":
        columns = table.frame["value_column"].to_numpy(np.intp)
        return cls(table.frame.index.to_numpy(), columns, table["value"], reasons)


def mark_values(marking: Marking, values: ValueCells) -> Codes:
    """Mark the results and the skipped values. Gives each row the fate of its details, if any."""
    fates = values.reasons.map(lambda reason: listed_skip(reason) if reason else RESULT)
    codes = np.array(fates.map(marking.code).values, np.int32)[fates.codes]
    positions = np.searchsorted(marking.row_numbers, values.rows)
    for number, own in positions_by_value(values.columns):
        column = marking.columns[number]
        claimed = Column(values.texts.codes[own], values.texts.values)
        found = Column(column.codes[positions[own]], column.values)
        confirmed = own[combine(contains, claimed, found).where(bool)]
        marking.explain_values(number, positions[confirmed], codes[confirmed])
    of_rows = np.full(len(marking.row_numbers), NO_FIGURE, np.int32)
    is_result = codes == marking.code(RESULT)
    is_skipped = values.texts.where(bool) & ~is_result
    of_rows[positions[is_skipped]] = codes[is_skipped]
    of_rows[positions[is_result]] = marking.code(DETAIL)
    return of_rows


def _is_day(cell: str) -> bool:
    """As a monthly report numbers its rows.

    >>> _is_day("31"), _is_day("800")
    (True, False)
    """
    return cell.isdecimal() and len(cell) < 3


class TableBody:
    """The rows under one header."""

    def __init__(self, marking: Marking, area: Area, of_rows: Codes, headings: Headings) -> None:
        self._marking = marking
        self._area = area
        self._headings = headings
        self._rows = marking.span(area.body)
        self._of_rows = of_rows[self._rows]
        self._has_value: Mask = self._of_rows != NO_FIGURE

    def _cells(self, number: int) -> Column[str]:
        column = self._marking.columns[number]
        return Column(column.codes[self._rows], column.values).compacted()

    def _open_columns(self) -> Iterator[tuple[int, ColumnUse]]:
        uses = dict(enumerate(self._area.columns))
        for number in self._marking.open_columns(self._rows):
            yield number, uses.get(number, ColumnUse("", IGNORE))

    @cached_property
    def _belongs(self) -> Mask:
        """The rows that are the table's own: they have a value, a date or an analyte."""
        belongs = self._has_value.copy()
        for number, use in enumerate(self._area.columns):
            if belongs.all():
                break
            if use.role == "analyte":
                belongs |= self._cells(number).where(lambda cell: cell and not is_figure(cell))
            elif use.role in {*DATE_ROLES, "day"}:
                belongs |= self._cells(number).where(lambda c: _is_day(c) or looks_like_date(c))
        return belongs

    def explain(self, layout: str) -> None:
        """Explain the details and the unused columns."""
        marking, rows = self._marking, self._rows
        if self._area.left_out:
            marking.explain_all(skipped_as(self._area.left_out), rows)
        top = marking.span(self._area.header)
        header = marking.grid.rows(top.start, top.stop)
        suspects = suspect_columns(layout, header, self._area.columns, self._headings)
        for number, use in self._open_columns():
            if number in suspects and self._headings.role(use.heading) != IGNORE:
                continue
            if use.role == IGNORE:
                if reason := self._unused(number, use.heading, layout):
                    marking.explain(number, rows, marking.code(skipped_as(reason)), self._belongs)
            elif use.role != "value":
                marking.explain(number, rows, self._of_rows, self._has_value)
                if use.role not in _NEVER_FIGURES:
                    marking.explain(number, rows, marking.code(_NO_RESULT), self._belongs)

    def _unused(self, number: int, heading: str, layout: str) -> str:
        """Why a column with no role can be passed over, if it can."""
        if not heading:
            is_numbering = number == 0 and all(map(str.isdecimal, self._cells(0).values))
            return "the rows' own numbers" if is_numbering else ""
        reason = f'in the column "{heading}", which is not used'
        if mentions(heading, "not_results") or mentions(heading, "statistic"):
            return reason
        role = self._headings.role(heading)
        lost_its_role = role not in ("", "value", "flow") and layout != "cross-tab"
        if role == IGNORE or lost_its_role:  # As `Location` does to `Site`.
            return reason
        # A long table has other columns, such as `Depth`. Elsewhere, any might hold results.
        if layout not in ("long", "samples") or self._headings.analyte(heading):
            return ""
        # `Rerun (mg/L)` holds results, and so may a column that is filled only where they lack.
        has_unit = is_measured(heading) and not role
        stands_in = not (self._marking.open_in(number, self._rows) & self._has_value).any()
        return "" if has_unit or stands_in else reason

    def give_up(self) -> None:
        """Say where the figures stand that are still open."""
        marking = self._marking
        for number, use in self._open_columns():
            if not use.heading and use.role == IGNORE:
                reason = "in a column with no heading"
            else:
                reason = f'under "{use.heading}"' if use.heading else "in a column of results"
            marking.explain(number, self._rows, marking.code(not_understood_as(reason)), True)
