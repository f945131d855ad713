"""The wide layout: a row for each sample, and a column for each analyte."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from operator import itemgetter

import pandas as pd

from lab.names import identify, split_unit
from lab.problems import InputError, Problem
from lab.reading.columns import combine
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import (
    DATE_ROLES,
    NAMING_ROLES,
    SAMPLE_ROLES,
    Headings,
    RoleColumns,
    SheetDetails,
)
from lab.reading.layouts.repeated_headers import HeadedBlock, blocks
from lab.reading.layouts.table import COMPANIONS, RoleTable, answered, joined, role_frame, stacked
from lab.reading.layouts.unknown_columns import with_unknown_columns
from lab.reading.layouts.wide_header import WideColumn, read_header
from lab.reading.outcome import ColumnUse, TableRead
from lab.reading.parsing.dates import looks_like_date, month_in
from lab.reading.parsing.values import looks_like_value
from lab.units import daily_flow
from lab.vocabulary import mentions


def _owner_and_role(name: str, headings: Headings) -> tuple[str, str]:
    """Split a heading such as `BOD qualifier` or `Flag_BOD` into the analyte and the role."""
    for gap in re.finditer(r"[\s_.]+|-", name[:100]):
        left, right = name[: gap.start()], name[gap.end() :]
        for owner, rest in ((left, right), (right, left)):
            role = headings.role(rest)
            if role and answered(role, "")[0] in COMPANIONS and not headings.role(owner):
                return owner, role
    return "", ""


def _holds_results(heading: WideColumn, cells: list[str], headings: Headings) -> bool:
    """A known analyte does, and so does any other column of measurements that is not a label."""
    if heading.role == "flow":
        return daily_flow(heading.unit) is None
    if heading.role or not heading.name:
        return False
    if headings.analyte(heading.name):
        return True
    if mentions(heading.name, "not_results"):
        return False
    numbers = sum(map(looks_like_value, cells))
    return bool(heading.unit) or numbers * 2 > len(cells)


def _attach_named(columns: list[WideColumn], headings: Headings) -> set[int]:
    """Give each column such as `BOD qualifier` to the analyte that it names."""
    attached = set()
    for number, column in enumerate(columns):
        owner, role = ("", "") if column.role else _owner_and_role(column.name, headings)
        if not role or (role != "limit" and headings.analyte(column.name) and column.unit):
            continue
        name = split_unit(owner)[0].lower()
        owners = [
            n
            for n, other in enumerate(columns)
            if n != number
            and (split_unit(other.name)[0].lower() == name or _same(other.name, owner, headings))
            and not _owner_and_role(other.name, headings)[1]
        ]
        if owners:
            nearest = min(owners, key=lambda n: abs(n - number))
            columns[nearest].companions.setdefault(role, []).append(number)
            column.role = role
            attached.add(number)
    return attached


def _same(name: str, other: str, headings: Headings) -> bool:
    return bool(headings.analyte(name)) and headings.analyte(name) == headings.analyte(other)


def _neighbour(
    number: int, step: int, results: Collection[int], beside: Collection[int]
) -> int | None:
    """The column of results next to this one, past other companions."""
    number += step
    while number in beside:
        number += step
    return number if number in results else None


def _attach_bare(
    body: Grid, columns: list[WideColumn], results: list[int], beside: list[int]
) -> set[int]:
    """Give each column headed only `Qualifier`, `Unit` or the like to the analyte beside it."""
    attached = set()
    for role in COMPANIONS:
        numbers = [number for number in beside if columns[number].role == role]
        if not numbers or (len(numbers) == 1 and role in ("unit", "method", "analysed")):
            continue  # One such column serves the whole row.
        sides = [[_neighbour(n, step, results, beside) for n in numbers] for step in (-1, 1)]
        possible = [owners for owners in sides if None not in owners]
        if role != "flag":
            possible = possible[:1]
        elif not any(columns[number].name for number in numbers):
            possible = possible[-1:]  # A sign with no heading stands before its number.
        if len(possible) != 1 and any(body.column(n).where(bool).any() for n in numbers):
            name = columns[numbers[0]].name
            cause = (
                f'cannot tell which analyte the column "{name}" belongs to; head it like '
                f'"BOD {name}", or have a profile ignore it'
            )
            raise InputError(Problem(body.source.at(), cause))
        for number, owner in zip(numbers, possible[0] if possible else (), strict=False):
            if owner is not None:
                columns[owner].companions.setdefault(role, []).append(number)
        attached.update(numbers)
    return attached


def _attach_repeated(columns: list[WideColumn], results: list[int]) -> set[int]:
    """Where tables stand side by side, each has its own date and site to its left."""
    details = [n for n, column in enumerate(columns) if column.role in SAMPLE_ROLES]
    attached = set()
    for number in details:
        role, name = columns[number].role, columns[number].name
        twins = [n for n in details if n < number and columns[n].name == name]
        if twins and any(twins[-1] < result < number for result in results):
            attached.add(number)
            for result in (result for result in results if result > number):
                columns[result].companions[role] = [number]
    return attached


def _melted(
    body: Grid, samples: pd.DataFrame, columns: list[WideColumn], results: list[int]
) -> Iterator[pd.DataFrame]:
    """For each column of results, its rows with their samples' details."""
    groups: dict[str, set[str]] = {}
    for number in results:
        groups.setdefault(identify(columns[number].name).text, set()).add(columns[number].group)
    grouped_by_place = any(len(found) > 1 for found in groups.values())
    for number in results:
        column = columns[number]
        frame = samples.assign(analyte=column.name, value=body.cells[number])
        if column.unit:
            frame["unit"] = column.unit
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
        for asked, numbers in column.companions.items():
            role = answered(asked, "")[0]
            answers = combine(partial(answered, asked), combine(joined, *map(body.column, numbers)))
            companion = answers.map(itemgetter(1))
            frame[role] = companion.text()
            wanted |= companion.where(bool) & (role == "flag")
        yield frame[wanted].astype(object)


def _by_day(
    roles: RoleColumns, details: SheetDetails, title: str, cells: list[list[str]]
) -> tuple[RoleColumns, SheetDetails]:
    """A monthly report numbers its rows by the day, and names the month above them."""
    days = roles.get("day") or roles.get("date")
    numbers = [cell for cell in cells[days[0]] if cell[0].isdigit()] if days else []
    if not (days and numbers and all(cell.isdigit() and len(cell) < 3 for cell in numbers)):
        return roles, details
    if "day" in roles and roles.keys() & DATE_ROLES:
        return roles, details
    label, text = details.get("month", ("Title", title))
    if month := month_in(f"{text} {details.get('year', ('', ''))[1]}"):
        details = details | {"year": (label, month[0]), "month": (label, month[1])}
        return {role: roles[role] for role in roles if role != "date"} | {"day": days}, details
    return roles, details


def _table(block: HeadedBlock, wanted: frozenset[str], headings: Headings) -> RoleTable | None:
    grid, at, details = block
    keys = _keys(grid.rows(at, at + 1)[0], wanted, headings)
    columns, title, first = read_header(grid, at, keys, headings)
    if not any(headings.analyte(c.name) or (c.unit and not c.role) for c in columns):
        return None
    body = grid.part(first)
    cells = [[row[number] for row in body.head if row[number]] for number in range(grid.width)]
    for column, filled in zip(columns, cells, strict=True):
        if not column.name and filled and set(filled) <= {"<", ">", "="}:
            column.role = "flag"
        elif not column.name and column is columns[0] and any(map(looks_like_date, filled)):
            column.name, column.role = "Date", "date"
        elif column.role == "flag" and filled and all(cell[0].isdigit() for cell in filled):
            column.role = ""  # Q is also the symbol for flow.
    attached = _attach_named(columns, headings)
    results = [n for n, c in enumerate(columns) if _holds_results(c, cells[n], headings)]
    if not results:
        return None
    beside = [n for n, c in enumerate(columns) if c.role in COMPANIONS and n not in attached]
    attached |= _attach_bare(body, columns, results, beside) | _attach_repeated(columns, results)
    header = [
        c.name if c.role and n not in {*attached, *results} else "" for n, c in enumerate(columns)
    ]
    spoken_for = {*attached, *results}
    names = ["value" if n in spoken_for else column.name for n, column in enumerate(columns)]
    roles = with_unknown_columns(headings.roles(header), body, names, headings)
    samples, uses = role_frame(body, header, *_by_day(roles, details, title, cells), headings)
    samples["section"] = title
    if "flow" in roles:
        samples["flow_unit"] = columns[roles["flow"][0]].unit
    for number, column in enumerate(columns):
        role = "value" if number in results else column.role if number in attached else ""
        key = headings.analyte(column.name) if number in results else ""
        uses[number] = ColumnUse(column.name, role or uses[number].role, key)
    frame = pd.concat(_melted(body, samples, columns, results)).fillna("").sort_index(kind="stable")
    return RoleTable(
        TableRead(grid.source, "wide", grid.number(at), tuple(uses)), frame, grid.writing
    )


def _keys(row: TextRow, wanted: frozenset[str], headings: Headings) -> list[int]:
    """The columns of a header row that date or name a sample. A cross-tab's dates are no header."""
    if any(looks_like_date(cell) and not headings.analyte(cell) for cell in row):
        return []
    if headings.details([row]) and not any(map(headings.analyte, row)):
        return []
    roles = headings.roles(row)
    keys = sorted(roles[role][0] for role in wanted & roles.keys())
    if keys or wanted is DATE_ROLES:
        return keys
    return [0] if not row[0] and any(map(headings.analyte, row)) else []


def wide_table(grid: Grid, headings: Headings, *, dated: bool = True) -> RoleTable | None:
    """The sheet's results. Unless `dated`, no heading need say where the dates are."""
    wanted = DATE_ROLES if dated else NAMING_ROLES | {"time", "day"}
    for at, row in enumerate(grid.head):
        if keys := _keys(row, wanted, headings):
            found = blocks(grid, at, keys[0], lambda row: _keys(row, wanted, headings), headings)
            if first := _table(next(found), wanted, headings):
                rest = (_table(block, wanted, headings) for block in found)
                return stacked([first, *filter(None, rest)])
    return None
