"""The long layout: a row for each result. Also the lists of samples that such rows link to.

Site,Date,Analyte,Result,Unit
MH-1,2025-05-01,BOD,800,mg/L
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from lab.common.text import words
from lab.heading_units import multiplier_in, split_unit
from lab.reading.columns import Column, combine
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.bare_dates import beside_labelled_date
from lab.reading.layouts.headings import (
    DATE_ROLES,
    NAMING_ROLES,
    SAMPLE_ROLES,
    Headings,
    RoleColumns,
)
from lab.reading.layouts.repeated_headers import HeadedBlock, blocks
from lab.reading.layouts.role_columns import add_multiplier, role_frame
from lab.reading.layouts.table import (
    Area,
    RoleTable,
    nearest,
    stacked,
)
from lab.reading.layouts.unknown_columns import with_unknown_columns
from lab.reading.layouts.wide_header import spread
from lab.reading.outcome import TableRead
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.figures import NUMBER
from lab.reading.parsing.values import is_any_unit, looks_like_value, read_flags
from lab.records import Source
from lab.vocabulary import mentions, says


def _is_header(row: TextRow, headings: Headings) -> bool:
    """Several columns headed "Result" are a cross-tab's samples.

    >>> _is_header(["Analyte", "Result"], headings)
    True
    >>> _is_header(["Analyte", "Result", "Result"], headings)
    False
    """
    roles = headings.roles(row)
    if "analyte" not in roles or "value" not in roles:
        return False
    return [words(cell) for cell in row].count(words(row[roles["value"][0]])) == 1


def _heads_analytes(row: TextRow, headings: Headings) -> bool:
    """As the header of a table of limits or of spikes does too.

    >>> _heads_analytes(["Analyte", "Spike added", "Units"], headings)
    True
    """
    roles = headings.roles(row)
    return "analyte" in roles and len(roles) > 1 and not any(map(NUMBER.fullmatch, row))


def _is_part_of(row: TextRow, header: TextRow) -> bool:
    """Whether a row only repeats some of a header, as `,Date,Analyte,` does."""
    return all(cell in ("", heading) for cell, heading in zip(row, header, strict=True))


def _is_data(cell: str, headings: Headings) -> bool:
    """Whether a cell belongs under a header, as `800`, `2025-05-01` and `BOD` do."""
    if not cell or is_any_unit(cell) or headings.role(cell):
        return False
    return looks_like_value(cell) or looks_like_date(cell) or bool(headings.analyte(cell))


def _merged_heading(top: str, group: str, bottom: str, headings: Headings) -> str:
    """One column's two cells as one. `group` is the `top`, or the merged cell that covers it."""
    choices = [f"{bottom} {top}", bottom]
    if bottom:
        choices.insert(0, f"{group} {bottom}")
    for choice in choices:
        if headings.role(choice):
            return choice.strip()
    return top if bottom == top else f"{top} {bottom}".strip()


def _merged(upper: TextRow, lower: TextRow, headings: Headings) -> TextRow | None:
    """Two rows as one header, if together they name more columns than either does.

    >>> _merged(["Sample", "", "Analyte", "Result"], ["Date", "Type", "", ""], headings)
    ['Sample Date', 'Sample Type', 'Analyte', 'Result']
    """
    if any(cell.endswith(":") for cell in upper) or not any(upper[1:]):
        return None
    if any(_is_data(cell, headings) for cell in (*upper, *lower)):
        return None
    merged = [
        _merged_heading(top, group, bottom, headings)
        for top, group, bottom in zip(upper, spread(upper), lower, strict=True)
    ]
    alone = [len(headings.roles(row)) for row in (upper, lower) if _is_header(row, headings)]
    is_better = len(headings.roles(merged)) > max(alone, default=0)
    return merged if is_better and _is_header(merged, headings) else None


def _with_one_row_headers(grid: Grid, headings: Headings) -> Grid:
    """The sheet with a header such as `Sample` over `Date` in one row, wherever it comes."""
    for upper, lower in pairwise(grid.head):
        if headings.roles(upper) or headings.roles(lower):
            if merged := _merged(upper, lower, headings):
                cells = grid.cells.astype(object)
                tops = np.flatnonzero((cells == upper).all(axis=1).to_numpy()[:-1])
                tops = tops[(cells.iloc[tops + 1] == lower).all(axis=1).to_numpy()]
                cells.iloc[tops + 1] = np.array([merged] * len(tops), dtype=object)
                return replace(grid, cells=cells.drop(cells.index[tops]))
            if _is_header(upper, headings):
                break
    return grid


def _section_headings(frame: pd.DataFrame, body: Grid, title: str, headings: Headings) -> Any:
    """For each row, the last line above it that stands alone, such as "Dissolved metals"."""
    if not (frame["value"] == "").any():  # Speed: saves 55 ms.
        return Column.filled(title, len(frame)).text()
    filled = np.sum([body.column(number).where(bool) for number in range(body.width)], axis=0)
    lone = body.cells[(filled == 1) & ~Column.of(frame["analyte"]).where(headings.analyte)]
    lines = [nearest("".join(row), title) for row in lone.to_numpy(dtype=object)]
    return pd.Series(lines, lone.index, dtype=str).reindex(frame.index).ffill().fillna(title)


def _fill_down(frame: pd.DataFrame, roles: list[str], source: Source) -> tuple[str, ...]:
    """Give a sample's details to the rows right under it that have none at all.

    Under `Site,Date,Analyte,Result`, the row `,,TSS,400` continues `MH-1,2025-05-01,BOD,800`.
    """
    details = [role for role in roles if role in frame]
    bare = np.all([frame[role] == "" for role in details], axis=0)
    if len(details) < 2 or not bare.any():
        return ()
    follows = np.diff(frame.index, prepend=-1) == 1
    continues = (frame["analyte"] != "") & bare & follows
    if not (continues & (frame["value"] != "")).any():
        return ()
    frame[details] = frame[details].astype(object).mask(continues, axis=0).ffill().fillna("")
    cause = "rows with no site, sample or date were taken to continue the sample above them"
    return (f"{source.at(int(continues.idxmax()))}: {cause}",)


def _says_more(first: str, other: str) -> bool:
    """Whether a second cell has the result, or the qualifier, that the first one lacks.

    >>> _says_more("", "ND"), _says_more("5", "<5"), _says_more("5", "5.0")
    (True, True, False)
    """
    if not first:
        return looks_like_value(other) or says(other, "in_words")
    is_bare = bool(NUMBER.fullmatch(first)) and not NUMBER.fullmatch(other)
    return is_bare and looks_like_value(other) and bool(read_flags(NUMBER.sub("", other)).sign)


def _merge_values(
    frame: pd.DataFrame, body: Grid, header: TextRow, value: int, headings: Headings
) -> tuple[str, ...]:
    """Use a second column of results, such as `Result text`, where it says more than the first."""
    roles = list(map(headings.role, header))
    warnings = []
    for number in (n for n, role in enumerate(roles) if role == "value" and n != value):
        other = body.column(number)
        rows = combine(_says_more, Column.of(frame["value"]), other).where(bool)
        if roles.count("unit") > 1 or multiplier_in(
            header[number]
        ):  # The two may be in different units.
            if "flag" in frame:
                rows &= (frame["flag"] == "").to_numpy()
            if rows.any():
                place = body.source.at(body.number(int(rows.argmax())))
                warnings.append(f'{place}: the column "{header[number]}" differs, and was not read')
        elif rows.any():
            frame["value"] = np.where(rows, body.cells[number], frame["value"])
            frame["value_column"] = np.where(rows, number, frame["value_column"])
            if unit := split_unit(header[number])[1]:
                frame["unit"] = np.where(rows, unit, frame.get("unit", ""))
    return tuple(warnings)


def _body_and_unit(
    block: HeadedBlock, header: TextRow, roles: RoleColumns, headings: Headings
) -> tuple[Grid, str]:
    """The rows of results, and the unit from `Result (mg/L)` or from a row of units under it."""
    value, analyte = roles["value"][0], roles["analyte"][0]
    body = block.grid.part(block.header + 1)
    if len(body.cells):
        first = body.row(0)
        if is_any_unit(first[value]) and not headings.analyte(first[analyte]):
            return body.part(1), first[value].strip("()[]")
    return body, split_unit(header[value])[1]


def _with_spare_tests(roles: RoleColumns, header: TextRow, headings: Headings) -> RoleColumns:
    """Beside `Analyte`, a column such as `Test` may be the only one that says "dissolved"."""
    spare = [
        number
        for number, role in enumerate(map(headings.role, header))
        if role in ("analyte", "method") and number not in roles.get(role, ())
    ]
    if not spare:
        return roles
    return roles | {"context": [*roles.get("context", ()), *spare]}


def _table(block: HeadedBlock, headings: Headings) -> RoleTable:
    grid = block.grid
    header = grid.row(block.header)
    roles = _with_spare_tests(headings.roles(header), header, headings)
    roles, of_dates = beside_labelled_date(block, roles, headings)
    body, unit = _body_and_unit(block, header, roles, headings)
    all_roles = with_unknown_columns(roles, body, header, headings)
    frame, uses = role_frame(body, header, all_roles, block.details, headings)
    warnings = _fill_down(frame, [role for role in roles if role in SAMPLE_ROLES], grid.source)
    if unit and "unit" in frame:
        frame["unit"] = frame["unit"].astype(object).replace("", unit)
    elif unit:
        frame["unit"] = unit
    add_multiplier(frame, "unit", header[roles["value"][0]])
    frame["value_column"] = roles["value"][0]
    warnings += _merge_values(frame, body, header, roles["value"][0], headings)
    title = grid.title(grid.rows(0, block.header))
    frame["section"] = _section_headings(frame, body, title, headings)
    understood = TableRead(
        grid.source, layout="long", row=grid.number(block.header), columns=tuple(uses)
    )
    area = Area.of(grid, range(block.header, block.header + 1), uses)
    return RoleTable(understood, frame, grid.writing, (*of_dates, *warnings), areas=(area,))


def long_table(grid: Grid, headings: Headings) -> RoleTable | None:
    """The sheet's results, if some row heads a column of analytes and one of values."""
    grid = _with_one_row_headers(grid, headings)
    first = next((n for n, row in enumerate(grid.head) if _is_header(row, headings)), None)
    if first is None:
        return None
    names = headings.roles(grid.head[first])["analyte"][0]
    tables, warnings, others = [], [], []

    def starts_a_table(row: TextRow) -> bool:
        is_fragment = _is_part_of(row, grid.head[first]) and not _is_header(row, headings)
        return _heads_analytes(row, headings) and not is_fragment

    for block in blocks(grid, first, names, starts_a_table, headings):
        header = block.grid.row(block.header)
        added = set(header).difference(grid.head[first])
        if _is_header(header, headings) and not any(mentions(c, "spike_column") for c in added):
            tables.append(_table(block, headings))
        else:
            place = grid.source.at(block.grid.number(block.header))
            warnings.append(f"{place}: this table is not one of samples' results, and was not read")
            if any(mentions(c, "spike_column") or mentions(c, "about_limits") for c in added):
                top = range(block.header, block.header + 1)
                others.append(Area.of(block.grid, top, left_out="a table of spikes or limits"))
    table = stacked(tables)
    return replace(table, warnings=(*table.warnings, *warnings), areas=(*table.areas, *others))


def sample_table(grid: Grid, headings: Headings) -> RoleTable | None:
    """A list of samples with their dates and no results, such as `SampleCode,Sampled_Date_Time`."""
    for at, header in enumerate(grid.head):
        roles = headings.roles(header)
        if roles.keys() & (NAMING_ROLES - {"site"}) and roles.keys() & DATE_ROLES:
            if roles.keys() & {"analyte", "value"}:
                return None
            frame, uses = role_frame(grid.part(at + 1), header, roles, {}, headings)
            understood = TableRead(
                grid.source, layout="samples", row=grid.number(at), columns=tuple(uses)
            )
            area = Area.of(grid, range(at, at + 1), uses)
            return RoleTable(understood, frame, grid.writing, areas=(area,))
    return None
