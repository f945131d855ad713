"""The columns under a row of headings, as a frame with a column for each role."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lab.heading_units import multiplier_in, split_unit
from lab.multipliers import prefixed
from lab.reading.columns import Column, combine
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import (
    DATE_ROLES,
    OTHER_SAMPLE,
    Headings,
    RoleColumns,
    SheetDetails,
)
from lab.reading.layouts.table import joined, meant_role, meant_text
from lab.reading.outcome import ColumnUse
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.figures import NUMBER
from lab.reading.parsing.times import clock

TOO_MANY_CELLS = "has more cells than there are headings; is a number like 1,250 not in quotes?"

_TIMES_AND_DATES = (
    ("time", "date"), ("start_time", "start"), ("end_time", "end"), ("analysed_time", "analysed"),
)  # fmt: skip
_ABOVE_THE_TABLE = -1
"""The position of the details that come before the first row."""


def _is_time_or_depth(cell: str) -> bool:
    return not looks_like_date(cell) and bool(clock(cell) or NUMBER.fullmatch(cell))


def _is_written_as_time(cell: str) -> bool:
    """As `8:30` and `0830` are, and the depth `1.5` is not."""
    return ":" in cell or len(cell) == 4


def _with_dates_from_times(body: Grid, roles: RoleColumns) -> RoleColumns:
    """Go by the cells, where a heading may mean either a date or a time.

    `Time` over `2025-05-01 08:30` is the date. Beside a column of dates, `From` over `08:30` is a
    time, and over `1.5` it is a depth, which is not used.
    """
    roles = dict(roles)

    def cells(role: str) -> list[str]:
        number = roles[role][0]
        return [row[number] for row in body.head if row[number]]

    for time, date in _TIMES_AND_DATES:
        if time in roles and date not in roles:
            if any(map(looks_like_date, cells(time))):
                roles[date] = roles.pop(time)
        elif date in roles and date in ("start", "end") and "date" in roles:
            filled = cells(date)
            if filled and all(map(_is_time_or_depth, filled)):
                numbers = roles.pop(date)
                if any(map(_is_written_as_time, filled)):
                    roles.setdefault(time, numbers)
    return roles


def _details_between(
    body: Grid, above: SheetDetails, headings: Headings
) -> dict[int, SheetDetails]:
    """Details such as `Site: MH-2` that stand between a table's rows, by their positions."""
    labels = {detail.label for detail in above.values()}

    def is_label(cell: str) -> bool:
        if cell in labels:
            return True
        return ":" in cell and cell[0].isalpha() and bool(headings.role(cell.partition(":")[0]))

    found = {}
    for position in np.flatnonzero(body.column(0).where(is_label)).tolist():
        if details := headings.details([body.row(position)]):
            found[position] = details
    return found


def _stated(role: str, stated: Mapping[int, SheetDetails], length: int) -> Column[str]:
    """For each row, the last of the details above it that gives a role."""
    texts = {_ABOVE_THE_TABLE: ""}
    for position, details in stated.items():
        if role in details:
            texts[position] = details[role].text
    latest = np.searchsorted(list(texts), np.arange(length), side="right") - 1
    codes, used = pd.factorize(latest)
    return Column(codes, np.array(list(texts.values()), dtype=object)[used].tolist())


def _labels_lacking(roles: RoleColumns, stated: Mapping[int, SheetDetails]) -> dict[str, str]:
    """By role, the labels of the details that no column gives."""
    given = set(roles)
    if given & DATE_ROLES:
        given |= DATE_ROLES
    if "sample" in given:
        given.add(OTHER_SAMPLE)
    labels = {}
    for details in stated.values():
        for role, detail in details.items():
            if role not in given:
                labels[role] = detail.label
    return labels


def _role_columns(
    body: Grid, roles: RoleColumns, lacking: Iterable[str], stated: Mapping[int, SheetDetails]
) -> Iterator[tuple[str, Any]]:
    """Each role with its cells. Several columns with one role are joined."""
    sources = {
        role: [Column.as_held(body.cells[n]) for n in numbers] for role, numbers in roles.items()
    }
    for role in lacking:
        if role == OTHER_SAMPLE:
            yield role, _stated(role, stated, len(body.cells)).text()
        else:
            sources[role] = [_stated(role, stated, len(body.cells))]
    parts: dict[str, list[Column[str]]] = {}
    for role, columns in sources.items():
        if meant_role(role) != role:
            columns = [column.map(partial(meant_text, role)) for column in columns]
        parts.setdefault(meant_role(role), []).extend(columns)
    for role, columns in parts.items():
        if len(columns) == 1 and role in roles:  # Speed: saves 85 ms.
            yield role, body.cells[roles[role][0]]
        else:
            yield role, combine(joined, *map(Column.compacted, columns)).text()


def _add_spare_columns(
    frame: pd.DataFrame, body: Grid, header: TextRow, roles: RoleColumns, headings: Headings
) -> None:
    """Add the columns that lost their role to a better one, as `Location` does to `Site`."""
    if "site" in roles:
        sites = [n for n, cell in enumerate(header) if headings.role(cell) == "site"]
        if others := [body.column(n) for n in sites if n not in roles["site"]]:
            frame["other_site"] = combine(joined, *others).text()
    if (second := headings.second_sample_number(header)) is not None:
        frame["other_sample"] = body.cells[second]


def _units_in(frame: pd.DataFrame, role: str) -> Column[str]:
    """A column of units, which is blank if the frame has none."""
    return Column.of(frame[role]) if role in frame else Column.filled("", len(frame))


def add_multiplier(frame: pd.DataFrame, role: str, heading: str) -> None:
    """The `x1000` of a heading such as `Result (x1000)` holds for every unit beside it."""
    if times := multiplier_in(heading):
        frame[role] = _units_in(frame, role).map(partial(prefixed, times)).text()


def _add_units(
    frame: pd.DataFrame, header: TextRow, roles: RoleColumns, headings: Headings
) -> None:
    """Those in headings such as `Flow (m3/d)` and `MDL (ug/L)`."""
    if "flow" in roles:
        times = (multiplier_in(header[number]) for number in roles.get("flow_unit", ()))
        in_full = partial(headings.flow_unit, header[roles["flow"][0]], *times)
        frame["flow_unit"] = _units_in(frame, "flow_unit").map(in_full).text()
    for role in ("unit", "limit_unit"):
        if role in roles:
            add_multiplier(frame, role, header[roles[role][0]])
    if "limit" in roles:
        heading = header[roles["limit"][0]]
        if "limit_unit" not in frame and (unit := split_unit(heading)[1]):
            frame["limit_unit"] = unit
        add_multiplier(frame, "limit_unit", heading)


def _uses(header: TextRow, roles: RoleColumns, labels: Mapping[str, str]) -> list[ColumnUse]:
    uses = [ColumnUse(heading, "ignore") for heading in header]
    for role, numbers in roles.items():
        for number in numbers:
            uses[number] = ColumnUse(header[number], role)
    above = (ColumnUse(label, role) for role, label in labels.items() if role != OTHER_SAMPLE)
    return [*uses, *above]


def role_frame(
    body: Grid, header: TextRow, roles: RoleColumns, details: SheetDetails, headings: Headings
) -> tuple[pd.DataFrame, list[ColumnUse]]:
    """The columns that have a role, with the details from above the table where it lacks them."""
    roles = _with_dates_from_times(body, roles)
    stated = {_ABOVE_THE_TABLE: details} | _details_between(body, details, headings)
    lacking = _labels_lacking(roles, stated)
    frame = pd.DataFrame({"lead": body.cells[0]})
    for role, cells in _role_columns(body, roles, lacking, stated):
        frame[role] = cells
    _add_units(frame, header, roles, headings)
    _add_spare_columns(frame, body, header, roles, headings)
    if (overflowing := body.overflowing()).any():
        frame["fault"] = np.where(overflowing, TOO_MANY_CELLS, "")
    return frame, _uses(header, roles, lacking)
