"""The wide layout: a row for each sample, and a column for each analyte.

Site,Date,BOD (mg/L),TSS (mg/L)
MH-1,2025-05-01,800,400
"""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from lab.reading.columns import Column, combine
from lab.reading.files.grid import HEAD, Grid, TextRow
from lab.reading.layouts.headings import (
    DATE_ROLES,
    NAMING_ROLES,
    Detail,
    Headings,
    RoleColumns,
    SheetDetails,
)
from lab.reading.layouts.repeated_headers import HeadedBlock, blocks, continued
from lab.reading.layouts.role_columns import add_multiplier, role_frame
from lab.reading.layouts.table import (
    ANNOTATIONS,
    Area,
    RoleTable,
    joined,
    meant_role,
    meant_text,
    stacked,
)
from lab.reading.layouts.unknown_columns import with_unknown_columns
from lab.reading.layouts.wide_columns import attach_companions, groups_are_places
from lab.reading.layouts.wide_header import WideColumn, WideHeader, read_header
from lab.reading.outcome import ColumnUse, TableRead
from lab.reading.parsing.dates import looks_like_date, month_in
from lab.reading.parsing.values import looks_like_value
from lab.vocabulary import says


def _melted(
    body: Grid, samples: pd.DataFrame, columns: list[WideColumn], results: list[int]
) -> Iterator[pd.DataFrame]:
    """For each column of results, its rows with their samples' details."""
    grouped_by_place = groups_are_places(columns[number] for number in results)
    for number in results:
        column = columns[number]
        frame = samples.assign(analyte=column.name, value=body.cells[number], value_column=number)
        if column.unit:
            frame["unit"] = column.unit
        if column.role == "flow":
            frame["flow_header"] = column.flow_header
        if column.limit:
            frame["limit"] = column.limit
        if column.statistic:
            frame["statistic"] = column.statistic
        if grouped_by_place:
            frame["stream" if "site" in samples else "site"] = column.group
        elif column.group:
            frame["context"] = column.group
        if "sample" in column.companions:  # The second number is that of the table to the left.
            frame["other_sample"] = ""
        wanted = body.column(number).where(bool)
        for role, numbers in column.companions.items():
            cells = combine(joined, *map(body.column, numbers)).map(partial(meant_text, role))
            if meant_role(role) in ANNOTATIONS and meant_role(role) in frame:  # The row's own too.
                cells = combine(joined, Column.of(frame[meant_role(role)]), cells)
            frame[meant_role(role)] = cells.text()
            if meant_role(role) == "flag":  # A flag such as ND needs no value beside it.
                wanted |= cells.where(bool)
            if role in ("unit", "limit"):
                units = "unit" if role == "unit" else "limit_unit"
                add_multiplier(frame, units, columns[numbers[0]].name)
        yield frame[wanted].astype(object)


def _are_days_of_month(cells: list[str]) -> bool:
    """Whether the figures in a column could all be days.

    >>> _are_days_of_month(["1", "2", "31", "Average"]), _are_days_of_month(["1", "2025-05-02"])
    (True, False)
    """
    figures = [cell for cell in cells if cell[0].isdigit()]
    return bool(figures) and all(cell.isdigit() and len(cell) < 3 for cell in figures)


def _by_day(
    roles: RoleColumns, details: SheetDetails, title: str, cells: list[list[str]]
) -> tuple[RoleColumns, SheetDetails]:
    """A monthly report numbers its rows by the day, under a title such as `May 2025`."""
    days = roles.get("day") or roles.get("date")
    if not days or not _are_days_of_month(cells[days[0]]):
        return roles, details
    if "day" in roles and roles.keys() & DATE_ROLES:
        return roles, details
    label, text = details.get("month", Detail("Title", title))
    stated_year = details["year"].text if "year" in details else ""
    named = month_in(f"{text} {stated_year}")
    if named is None:
        return roles, details
    year, month = named
    roles = {role: numbers for role, numbers in roles.items() if role != "date"}
    roles["day"] = days
    return roles, details | {"year": Detail(label, year), "month": Detail(label, month)}


def _says_something(cell: str) -> bool:
    """
    >>> [_says_something(cell) for cell in ("8.5", "<", "", "NA", "----")]
    [True, True, False, False, False]
    """
    return bool(cell.strip("-–—_*?./ ")) and (cell[-1].isdigit() or not says(cell, "no_result"))


def _first_cells(body: Grid, number: int) -> list[str]:
    """However far down they are, since an analyte may be measured only once a year."""
    column = body.column(number)
    return list(column.at(np.flatnonzero(column.where(_says_something))[:HEAD]))


def _settle_role_by_cells(column: WideColumn, cells: list[str], *, is_first: bool) -> None:
    """With no heading, cells of `<` are flags, and dates in the first column are the samples'."""
    if not cells:
        return
    if not column.name and set(cells) <= {"<", ">", "="}:
        column.role = "flag"
    elif not column.name and is_first and any(map(looks_like_date, cells)):
        column.name, column.role = "Date", "date"
    elif column.role == "flag" and all(cell[0].isdigit() for cell in cells):
        column.role = ""  # `Q` over `1200` is a flow, and not a qualifier.


def _sample_details(
    block: HeadedBlock,
    header: WideHeader,
    body: Grid,
    cells: list[list[str]],
    spoken_for: set[int],
    headings: Headings,
) -> tuple[pd.DataFrame, list[ColumnUse]]:
    """What holds for a whole row: all but the results and their companions, the `spoken_for`."""
    with_roles, all_names = [], []
    for number, column in enumerate(header.columns):
        is_free = number not in spoken_for
        with_roles.append(column.name if is_free and column.role else "")
        all_names.append(column.name if is_free else "value")
    roles = with_unknown_columns(headings.roles(with_roles), body, all_names, headings)
    roles, details = _by_day(roles, block.details, header.title, cells)
    samples, uses = role_frame(body, with_roles, roles, details, headings)
    samples["section"] = header.title
    if "flow" in roles and (flow := header.columns[roles["flow"][0]]).flow_header:
        cells_beside = [body.column(number) for number in roles.get("flow_unit", ())]
        told = Column.filled(flow.flow_header, len(samples))
        in_full = partial(headings.flow_unit, flow.name)
        samples["flow_unit"] = combine(in_full, told, *cells_beside).text()
    return samples, uses


def _may_hold_results(column: WideColumn, headings: Headings) -> bool:
    """As `BOD` and `Widgetium (mg/L)` may."""
    return bool(headings.analyte(column.name) or (column.unit and not column.role))


def _has_samples(rows: list[TextRow], keys: list[int], results: list[int]) -> bool:
    """Whether some rows have a date and a result, so that a `Date` below them heads nothing."""
    dated = (row for row in rows if looks_like_date(row[keys[0]]))
    return any(looks_like_value(row[number]) for row in dated for number in results)


def _table(block: HeadedBlock, wanted: frozenset[str], headings: Headings) -> RoleTable | None:
    grid = block.grid
    keys = _keys(grid.row(block.header), wanted, headings)
    header = read_header(grid, block.header, keys, headings)
    columns = header.columns
    if not any(_may_hold_results(column, headings) for column in columns):
        return None
    body = grid.part(header.end)
    cells = [_first_cells(body, number) for number in range(grid.width)]
    for number, column in enumerate(columns):
        _settle_role_by_cells(column, cells[number], is_first=number == 0)
    results, attached = attach_companions(body, columns, cells, headings)
    if not results or _has_samples(grid.rows(header.start, block.header), keys, results):
        return None
    samples, uses = _sample_details(block, header, body, cells, {*attached, *results}, headings)
    for number, column in enumerate(columns):
        if number in results:
            uses[number] = ColumnUse(column.name, "value", headings.analyte(column.name))
        elif number in attached:
            uses[number] = ColumnUse(column.name, column.role)
        else:
            uses[number] = ColumnUse(column.name, uses[number].role)
    frame = pd.concat(_melted(body, samples, columns, results))
    frame = frame.fillna("").sort_index(kind="stable")
    understood = TableRead(
        grid.source, layout="wide", row=grid.number(block.header), columns=tuple(uses)
    )
    area = Area.of(grid, range(header.start, header.end), uses)
    return RoleTable(understood, frame, grid.writing, areas=(area,), samples=(samples,))


def _keys(row: TextRow, wanted: frozenset[str], headings: Headings) -> list[int]:
    """The columns of a header row that date or name a sample. A cross-tab's dates are no header.

    >>> _keys(["Site", "Date", "BOD"], DATE_ROLES, headings)
    [1]
    >>> _keys(["Date", "2025-05-01", "2025-05-02"], DATE_ROLES, headings)
    []
    """
    if any(looks_like_date(cell) and not headings.analyte(cell) for cell in row):
        return []
    if headings.details([row]) and not any(map(headings.analyte, row)):
        return []
    roles = headings.roles(row)
    keys = sorted(roles[role][0] for role in wanted & roles.keys())
    if keys or wanted is DATE_ROLES:
        return keys
    return [0] if not row[0] and any(map(headings.analyte, row)) else []


def _tables(
    found: Iterable[HeadedBlock], wanted: frozenset[str], headings: Headings
) -> list[RoleTable]:
    """A table for each block that is one, with those that continue it. The first has to be."""
    tables: list[RoleTable] = []
    lengthened: dict[int, HeadedBlock] = {}
    current: HeadedBlock | None = None
    for block in found:
        if table := _table(block, wanted, headings):
            tables.append(table)
            current = block
        elif not tables:
            return []
        elif current := current and continued(current, tables[-1].areas[0], block):
            lengthened[len(tables) - 1] = current
    for number, block in lengthened.items():
        tables[number] = _table(block, wanted, headings) or tables[number]
    return tables


def wide_table(grid: Grid, headings: Headings, *, dated: bool = True) -> RoleTable | None:
    """The sheet's results. Unless `dated`, no heading need say where the dates are."""
    wanted = DATE_ROLES if dated else NAMING_ROLES | {"time", "day"}
    for at, row in enumerate(grid.head):
        if keys := _keys(row, wanted, headings):
            found = blocks(grid, at, keys[0], lambda row: _keys(row, wanted, headings), headings)
            if tables := _tables(found, wanted, headings):
                return stacked(tables)
    return None
