"""One sheet's count: its figures, set against what the other stages made of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lab.reading.cells.row_filter import RowFilter
from lab.reading.count.labels import explain_by_labels
from lab.reading.count.marking import DETAIL, NO_FIGURE, Codes, Marking, skipped_as
from lab.reading.count.tables import TableBody, ValueCells, mark_values
from lab.reading.figure_count import CountedSheet, Fate
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import Area


@dataclass(eq=False)
class SheetOutcome:
    """What the stages made of a sheet. The reader fills it in as it goes."""

    grid: Grid
    uncounted: RowFilter | None = None
    """The account of the rows that were taken out before any layout saw them."""
    left_out: Fate | None = None
    """Of all its figures but its `readings`, if the sheet was not read as a table."""
    readings: tuple[Sequence[int], Sequence[int]] = ((), ())
    """The numbers of a bench sheet's rows and columns that were worked with."""
    layout: str = ""
    areas: tuple[Area, ...] = ()
    values: ValueCells | None = None
    """None for a list of samples."""


def _mark_rows(marking: Marking, sheet: SheetOutcome) -> Codes:
    """Mark the values, and give each row the fate of its details."""
    if sheet.values:
        return mark_values(marking, sheet.values)
    of_rows = np.full(len(marking.row_numbers), NO_FIGURE, np.int32)
    for area in sheet.areas:
        of_rows[marking.span(area.body)] = marking.code(DETAIL)
    return of_rows


def counted(sheet: SheetOutcome, headings: Headings) -> CountedSheet:
    """The sheet, with what each of its figures was taken for."""
    marking = Marking(sheet.grid)
    if sheet.left_out:
        rows, columns = sheet.readings
        is_used = np.isin(marking.row_numbers, rows)
        for column in columns:
            marking.explain(column, slice(None), marking.code(DETAIL), is_used)
        marking.explain_all(sheet.left_out)
        return marking.finished(of_far_cells=sheet.left_out)
    if sheet.uncounted:
        reasons = sheet.uncounted.reasons()
        for reason in filter(None, reasons.values):
            marking.explain_all(skipped_as(reason), where=reasons.where(reason.__eq__))
    of_rows = _mark_rows(marking, sheet)
    bodies = [TableBody(marking, area, of_rows, headings) for area in sheet.areas]
    for body in bodies:
        body.explain(sheet.layout)
    explain_by_labels(marking, list(sheet.areas), of_rows == NO_FIGURE, headings)
    for body in bodies:
        body.give_up()
    return marking.finished()
