"""The header of a wide table, which may take several rows: groups, names, units and kinds."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, chain
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.flows import as_one_unit, is_flow_unit
from lab.heading_units import multiplier_above, split_unit
from lab.multipliers import prefixed
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import joined
from lab.reading.parsing.values import is_any_unit, looks_like_value
from lab.units import Dimension
from lab.vocabulary import mentions, says

_MOST_ABOVE = 8
_MOST_BELOW = 6
_PLACES = ("site", "facility", "flow")
"""Under an analyte, a heading such as `Outfall` or `Discharge` is the name of a site."""
_UNIT_LIKE = re.compile(r"(?i)[(\[]?(\w{0,5}g|lbs?|pounds|tons?|tonnes|\w?mol|#)\b[^/]{0,8}/")
"""A unit that is not known is still the column's unit, and `--unit` must not stand in for it.

>>> bool(_UNIT_LIKE.match("lbs/acre"))
True
"""


@dataclass
class WideColumn:
    """All that the header says about one column."""

    name: str
    role: str = ""
    unit: str = ""
    group: str = ""
    """Text over or under the name that does not describe the analyte, such as a site."""
    statistic: str = ""
    limit: str = ""
    """From a row of detection limits."""
    flow_header: str = ""
    """For a flow, what the cells over and under its name say of its unit."""
    companions: dict[str, list[int]] = field(default_factory=dict)
    """For a column of results, the columns of its flags, its limit and so on."""

    def add_companion(self, role: str, number: int) -> None:
        self.companions.setdefault(role, []).append(number)


class WideHeader(NamedTuple):
    columns: list[WideColumn]
    title: str
    start: int
    """The position of its first row."""
    end: int
    """The position of the first sample."""


def spread(row: TextRow) -> list[str]:
    """A row of merged cells, with each one's text carried over the blanks to its right.

    >>> spread(["", "MH-1", "", "MH-2", ""])
    ['', 'MH-1', 'MH-1', 'MH-2', 'MH-2']
    """
    filled: Iterator[str] = accumulate(row, lambda left, cell: cell or left)
    return list(filled)


def _continues(row: TextRow, keys: list[int], headings: Headings) -> bool:
    """Units, sample kinds and permit limits all come between the names and the first sample.

    >>> _continues(["", "mg/L"], [0], headings), _continues(["Limit", "300"], [0], headings)
    (True, True)
    >>> _continues(["2025-05-01", "800"], [0], headings)
    False
    """
    if any(re.search(r"\d", row[number]) or headings.analyte(row[number]) for number in keys):
        return False
    lead = next(filter(None, row))
    is_limit = mentions(lead, "not_results") or says(lead, "limit_name")
    return is_limit or not any(map(looks_like_value, row))


def _unit_cell(above: list[str], below: list[str]) -> str:
    """A known unit under the name, or else over it, or else something like a unit under it."""
    known = filter(is_any_unit, [*below, *reversed(above)])
    unknown = filter(_UNIT_LIKE.match, below)
    return next(chain(known, unknown), "")


def _is_statistic(cell: str) -> bool:
    return says(cell, "statistic") or mentions(cell, "periodic")


def _add_cell_above(column: WideColumn, cell: str, headings: Headings) -> None:
    """`Dissolved` over `Zinc` is more of the name, `Max` is a statistic, and `MH-1` is a group."""
    longer = f"{cell} {column.name}".strip()
    if headings.analyte(longer) and not column.role:
        column.name = longer
    elif _is_statistic(cell):
        column.statistic = cell
    else:
        column.group = f"{column.group} {cell}".strip()


def _add_cell_below(column: WideColumn, cell: str, headings: Headings) -> None:
    """As for a cell above. It may also give a role, as `Flag` under `BOD` does."""
    longer = f"{column.name} {cell}".strip()
    if not column.role and headings.analyte(longer):
        column.name = longer
    elif not column.role and (role := headings.role(cell)):
        if role in _PLACES and headings.analyte(column.name):
            column.group = f"{column.group} {cell}".strip()
        elif role != "value":
            column.name, column.role = cell, role
    elif _is_statistic(cell):
        column.statistic = cell
    elif not column.role and not headings.analyte(column.name):
        column.name = longer
    else:
        column.group = f"{column.group} {cell}".strip()


def _take_unit_from_group(column: WideColumn, headings: Headings) -> None:
    """`Metals (µg/L)` gives its unit to the analytes under it. Those under `Load` are derived."""
    analyte = ANALYTES.get(headings.analyte(column.name))
    if analyte and analyte.dimension is Dimension.CONCENTRATION and not column.unit:
        column.group, column.unit = split_unit(column.group)
        if not column.unit and mentions(column.group, "derived"):
            column.statistic = column.group


def _column(name: str, above: list[str], below: list[str], headings: Headings) -> WideColumn:
    """Sort a column's other header cells into its role, its unit, more of its name, or a group.

    >>> column = _column("Zinc", ["MH-1", "Dissolved"], ["(ug/L)"], headings)
    >>> column.name, column.unit, column.group
    ('Dissolved Zinc', 'ug/L', 'MH-1')
    """
    unit = _unit_cell(above, below)
    column = WideColumn(
        name, role=headings.role(name), unit=unit.strip("()[]") or split_unit(name)[1]
    )

    spoken_for = ["", unit]
    if column.role == "flow":
        told = [cell for cell in (*above, *below) if is_flow_unit(cell) or _is_statistic(cell)]
        column.flow_header = as_one_unit(*told)
        spoken_for += filter(is_flow_unit, told)

    def says_more(cell: str) -> bool:
        return cell not in spoken_for and not looks_like_value(cell)

    for cell in filter(says_more, above):
        _add_cell_above(column, cell, headings)
    for cell in filter(says_more, below):
        _add_cell_below(column, cell, headings)
    _take_unit_from_group(column, headings)
    if column.role != "flow":
        for cell in filter(says_more, (*above, *below)):
            column.unit = prefixed(multiplier_above(cell), column.unit)
    return column


def _top(grid: Grid, at: int) -> int:
    """The first of the rows that lead down to the one `at`, with no empty row between."""
    top = at
    while top > max(0, at - _MOST_ABOVE) and grid.number(top - 1) == grid.number(top) - 1:
        top -= 1
    return top


def _row_of_names(rows: list[TextRow], key_row: int, headings: Headings) -> int:
    """The row that names the most analytes. Ties go to the `key_row`, and then to the first."""

    def merit(number: int) -> tuple[int, bool]:
        analytes = [cell for cell in rows[number] if headings.analyte(cell)]
        return len(analytes), number == key_row

    return max(range(len(rows)), key=merit)


def _names(
    names: TextRow, keys: TextRow, below: list[TextRow], headings: Headings
) -> Iterator[str]:
    """Each column's name, where the analytes may be on one row and `Date` on another.

    A merged `BOD` over `Result` and `Flag` names both columns.

    >>> list(_names(["", "BOD", ""], ["Date", "", ""], [["", "Result", "Flag"]], headings))
    ['Date', 'BOD', 'BOD']
    """
    for number, inherited in enumerate(spread(names)):
        name = names[number]
        is_known = headings.role(name) or headings.analyte(name)
        if not is_known and headings.role(keys[number]) not in ("", "value"):
            name = keys[number]
        if not name and any(row[number] for row in below) and headings.analyte(inherited):
            name = inherited
        yield name


def _columns(
    names: Iterable[str], above: list[TextRow], below: list[TextRow], headings: Headings
) -> Iterator[WideColumn]:
    groups = [spread(row) for row in above if not _is_title(row, headings)]
    limits = [row for row in below if headings.role(next(filter(None, row))) == "limit"]
    for number, name in enumerate(names):
        over = [row[number] for row in groups]
        under = [row[number] for row in below]
        column = _column(name, over, under, headings)
        column.limit = joined(*(row[number] for row in limits))
        yield column


def read_header(grid: Grid, at: int, keys: list[int], headings: Headings) -> WideHeader:
    """Read the rows around one that names the columns.

    `at` is the header's row that names the `keys`, the columns that date or name a sample.
    """
    top = _top(grid, at)
    rows = grid.rows(top, at + _MOST_BELOW + 1)
    key_row = at - top
    end = key_row + 1
    while end < len(rows) and _continues(rows[end], keys, headings):
        end += 1
    name_row = _row_of_names(rows[:end], key_row, headings)
    above, below = rows[:name_row], rows[name_row + 1 : end]
    names = _names(rows[name_row], rows[key_row], below, headings)
    titles = grid.rows(0, top) + [row for row in above if _is_title(row, headings)]
    return WideHeader(
        columns=list(_columns(names, above[-2:], below, headings)),
        title=grid.title(titles),
        start=top,
        end=top + end,
    )


def _is_title(row: TextRow, headings: Headings) -> bool:
    """Titles and details begin in the first column. Groups stand over the analytes.

    >>> _is_title(["Site:", "MH-1", ""], headings), _is_title(["", "MH-1", ""], headings)
    (True, False)
    """
    return bool(row[0] and not any(row[1:])) or bool(headings.details([row]) and not any(row[2:]))
