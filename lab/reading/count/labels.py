"""The figures that a label explains, in rows that hold no result.

Job number:,1234          a note, which is listed as skipped
Lab ID,,2501,2502         in a header, a detail of the samples
MH-1,2025-05-01,800       nothing explains this
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lab.reading.columns import Mask
from lab.reading.count.figures import is_figure
from lab.reading.count.marking import DETAIL, Marking, skipped_as
from lab.reading.count.suspects import is_measured
from lab.reading.figure_count import Fate
from lab.reading.files.grid import TextRow
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import Area
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.values import is_any_unit
from lab.vocabulary import mentions

_MOST_ROWS = 5_000
"""No sheet has more notes than this. Figures in further rows stay not understood."""
_NUMBER_OF = re.compile(r"(?i) (no\.?|#)$")
"""A label such as `Report No.` or `Job #`."""
_YEAR = re.compile(r"(19|20)\d\d")
"""A title such as `2025`."""


class _LooseRow(NamedTuple):
    cells: TextRow
    above: TextRow
    """The row right over it, which is blank if the sheet's is."""
    in_header: Area | None
    in_body: Area | None

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def is_under_results(self, column: int) -> bool:
        uses = self.in_body.columns[column : column + 1] if self.in_body else ()
        return any(use.role == "value" for use in uses)


def _text_before(cells: TextRow, column: int) -> str:
    """The nearest text to the left that is neither a figure nor a unit.

    >>> _text_before(["Limit", "mg/L", "300", "350"], 3)
    'Limit'
    """
    for cell in filter(None, reversed(cells[:column])):
        if not (is_figure(cell) or is_any_unit(cell)):
            return cell
    return ""


def _is_label(text: str, headings: Headings) -> bool:
    """Whether a text says that its figure is no result.

    >>> [_is_label(text, headings) for text in ("Job:", "Lab ID", "Batch", "BOD:", "Result")]
    [True, True, True, False, False]
    """
    name = text.rstrip(": ")
    if headings.analyte(name) or headings.role(name) in ("value", "flow", "analyte"):
        return False
    if text.endswith(":") or headings.role(name):
        return True
    is_number_of = bool(_NUMBER_OF.search(name))
    return is_number_of or mentions(name, "not_results") or mentions(name, "statistic")


def _may_hold_results(cells: TextRow, label: str, headings: Headings) -> bool:
    """Whether the cells up to a figure name an analyte or a date, or a unit before the `label`.

    >>> _may_hold_results(["Widgetium", "mg/L", "Batch"], "Batch", headings)
    True
    >>> _may_hold_results(["Limit", "mg/L"], "Limit", headings)
    False
    """
    filled = [cell for cell in cells if cell]
    if label and any(map(is_measured, filled[: filled.index(label)])):
        return True
    # Further along a row, `As` and `No` are more likely words than analytes.
    names = [*filled[:1], *(cell for cell in filled if len(cell) > 2)]
    dates = (cell for cell in filled if not is_figure(cell))
    return any(map(headings.analyte, names)) or any(map(looks_like_date, dates))


def _in_a_header(row: _LooseRow, area: Area, column: int) -> bool:
    """Whether a figure is part of its column's heading, or a code over it: `,00310,00530`."""
    headings = [use.heading for use in area.columns[column : column + 1]]
    if any(row.cells[column] in heading.split() for heading in headings):
        return True
    return not row.cells[0] and all(map(str.isdecimal, row.filled))


def _labelled(label: str) -> Fate:
    return skipped_as(f'labelled "{label.rstrip(": ")}"')


def _fate(row: _LooseRow, column: int, headings: Headings) -> Fate | None:
    text, label = row.cells[column], _text_before(row.cells, column)
    if row.in_header and _in_a_header(row, row.in_header, column):
        return DETAIL
    if headings.role(label) == "flow" and row.is_under_results(column):
        return DETAIL  # A cross-tab gives such a row to its samples.
    if not label.endswith(":") and _may_hold_results(row.cells[:column], label, headings):
        return None
    if row.is_under_results(column) and label != row.filled[0]:
        return None
    if _is_label(label, headings):
        return DETAIL if row.in_header and headings.role(label) else _labelled(label)
    if _is_label(row.above[column], headings) and not row.in_body:
        return _labelled(row.above[column])
    return None if row.is_under_results(column) else _note(row, text, label, headings)


def _note(row: _LooseRow, text: str, label: str, headings: Headings) -> Fate | None:
    """A short line of its own: `Page,1`, the key `ND,Not detected`, or the title `2025`."""
    filled = row.filled
    if len(filled) > 2 or any(headings.analyte(cell.rstrip(": ")) for cell in filled):
        return None
    if not re.search(r"\d", text):
        return skipped_as("in a note")
    if label and not re.search(r"\d", label) and not headings.role(label):
        return _labelled(label)
    return skipped_as("in a title") if filled == [text] and _YEAR.fullmatch(text) else None


def _loose_rows(
    marking: Marking, areas: list[Area], candidates: Mask
) -> Iterator[tuple[int, _LooseRow]]:
    """Each with its position."""
    positions = np.flatnonzero(candidates)[:_MOST_ROWS]
    cells, numbers = marking.grid.cells, marking.row_numbers
    rows = cells.iloc[positions].to_numpy(dtype=object).tolist()
    earlier = cells.iloc[positions - 1].to_numpy(dtype=object).tolist()
    for position, row, above in zip(positions.tolist(), rows, earlier, strict=True):
        number = int(numbers[position])
        yield (
            position,
            _LooseRow(
                cells=row,
                above=above if numbers[position - 1] == number - 1 else [""] * len(row),
                in_header=next((area for area in areas if number in area.header), None),
                in_body=next((area for area in areas if number in area.body), None),
            ),
        )


def explain_by_labels(
    marking: Marking, areas: list[Area], without_values: Mask, headings: Headings
) -> None:
    """Explain what can be of the figures that are still open in the rows `without_values`."""
    if not (columns := marking.open_columns()):
        return
    is_open = np.array([marking.open_in(column) for column in columns])
    for position, row in _loose_rows(marking, areas, is_open.any(axis=0) & without_values):
        for index in np.flatnonzero(is_open[:, position]):
            if fate := _fate(row, columns[index], headings):
                at = slice(position, position + 1)
                marking.explain(columns[index], at, marking.code(fate), True)
