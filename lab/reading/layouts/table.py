"""The one shape that every layout melts into: a row for each result, and text for each role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lab.names import split_unit
from lab.reading.columns import Column, Mask, combine
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import (
    DATE_ROLES,
    NAMING_ROLES,
    ROLES,
    Headings,
    RoleColumns,
    SheetDetails,
)
from lab.reading.outcome import ColumnUse, TableRead
from lab.reading.parsing.dates import clock, looks_like_date
from lab.reading.parsing.figures import NUMBER, Writing
from lab.reading.parsing.values import SEVERAL
from lab.vocabulary import mentions, says

COMPANIONS = ("flag", "limit", "unit", "method", "analysed")
"""The roles of columns that can belong to one column of results."""

TOO_MANY_CELLS = "has more cells than there are headings; is a number like 1,250 not in quotes?"


@dataclass(frozen=True, eq=False)
class RoleTable:
    """The frame's index is the row number in the file, and its columns are named for roles.

    Layouts may add more: `lead` is the row's first cell, `other_site` is any further site column,
    `other_sample` is a second column of sample numbers, `section` is the heading that the row
    stands under, `stream` tells apart the places that one row covers, `flow_unit` goes with
    `flow`, and `fault` says why the row is unusable. Titles may add `title_kind`, `place`, `side`
    (influent or effluent) and `control` (the title of some quality control).
    """

    understood: TableRead
    frame: pd.DataFrame
    writing: Writing
    warnings: tuple[str, ...] = ()

    def __getitem__(self, role: str) -> Column[str]:
        """A role's column, which is blank if the file has none."""
        if role not in self._columns:
            known = role in self.frame
            column = Column.of(self.frame[role]) if known else Column.filled("", len(self.frame))
            self._columns[role] = column
        return self._columns[role]

    @cached_property
    def _columns(self) -> dict[str, Column[str]]:
        return {}

    @cached_property
    def words_by_role(self) -> dict[str, str]:
        """Kept here so that each column is summed up only once for all the rules that search it."""
        return {}

    def having(self, columns: Mapping[str, Column[str]]) -> "RoleTable":
        """The table with more columns, or with others in place of its own."""
        added = {role: column.text() for role, column in columns.items()}
        return replace(self, frame=self.frame.assign(**added))

    def holds_results(self) -> Mask:
        """The rows that have a value, and stand under no title of quality control."""
        return self["value"].where(bool) & ~self["control"].where(bool)

    @property
    def is_dated(self) -> bool:
        return not DATE_ROLES.isdisjoint(self.frame.columns)

    @property
    def is_about_samples(self) -> bool:
        """A sheet of limits or of methods lists analytes and figures too."""
        return not (DATE_ROLES | NAMING_ROLES).isdisjoint(self.frame.columns)


def stacked(tables: Sequence[RoleTable]) -> RoleTable:
    """The blocks of one sheet as one table."""
    if len(tables) == 1:
        return tables[0]
    uses = dict.fromkeys(use for table in tables for use in table.understood.columns)
    return RoleTable(
        replace(tables[0].understood, columns=tuple(uses)),
        pd.concat(table.frame.astype(object) for table in tables).fillna(""),
        tables[0].writing,
        tuple(warning for table in tables for warning in table.warnings),
    )


def joined(*cells: str) -> str:
    """The cells of several columns with one role, as one."""
    return SEVERAL.join(filter(None, cells))


def nearest(section: str, title: str) -> str:
    """The heading that decides a row's fraction: its section's, unless that is silent on it."""
    decides = mentions(section, "total") or mentions(section, "dissolved")
    return section if decides or not title else f"{title} / {section}"


def answered(role: str, cell: str) -> tuple[str, str]:
    """A cell of a yes-or-no column, or of one of hours, as the role and the text it stands for."""
    if not (answers := ROLES[role].get("answers")):
        return role, cell
    if "unit" in answers:
        return answers["role"], f"{cell} {answers['unit']}" if NUMBER.fullmatch(cell) else cell
    return answers["role"], next((answers[a] for a in ("yes", "no") if says(cell, a)), cell)


def _is_time_or_depth(cell: str) -> bool:
    return not looks_like_date(cell) and bool(clock(cell) or NUMBER.fullmatch(cell))


def _with_dates_from_times(body: Grid, roles: RoleColumns) -> RoleColumns:
    """A column headed as a time may hold the date too, and one headed "From" a time or a depth."""
    roles = dict(roles)
    for time, date in (("time", "date"), ("start_time", "start"), ("end_time", "end")):
        if time in roles and date not in roles:
            cells = (row[roles[time][0]] for row in body.head)
            if any(looks_like_date(cell) for cell in cells):
                roles[date] = roles.pop(time)
        elif date in roles and date != "date" and "date" in roles:
            filled = [row[roles[date][0]] for row in body.head if row[roles[date][0]]]
            if filled and all(map(_is_time_or_depth, filled)):
                numbers = roles.pop(date)
                if any(":" in cell or len(cell) == 4 for cell in filled):
                    roles.setdefault(time, numbers)
    return roles


def _details_between(
    body: Grid, details: SheetDetails, headings: Headings
) -> dict[int, SheetDetails]:
    """Details such as `Site: MH-2` that stand between a table's rows, by their positions."""
    labels = {label for label, _ in details.values()}
    leads = body.column(0).where(
        lambda cell: (
            cell in labels
            or (":" in cell and cell[0].isalpha() and headings.role(cell.partition(":")[0]))
        )
    )
    found = {n: headings.details(body.rows(n, n + 1)) for n in np.flatnonzero(leads).tolist()}
    return {position: details for position, details in found.items() if details}


def _stated(role: str, stated: Mapping[int, SheetDetails], length: int) -> Column[str]:
    """For each row, the last of the details above it that gives a role."""
    texts = {-1: ""} | {n: details[role][1] for n, details in stated.items() if role in details}
    codes, used = pd.factorize(np.searchsorted(list(texts), np.arange(length), side="right") - 1)
    return Column(codes, np.array(list(texts.values()), dtype=object)[used].tolist())


def role_frame(
    body: Grid, header: TextRow, roles: RoleColumns, details: SheetDetails, headings: Headings
) -> tuple[pd.DataFrame, list[ColumnUse]]:
    """The columns that have a role, with the details from above the table where it lacks them."""
    roles = _with_dates_from_times(body, roles)
    has_date = not DATE_ROLES.isdisjoint(roles)
    stated = {-1: details} | _details_between(body, details, headings)
    details = {
        role: fact
        for some in stated.values()
        for role, fact in some.items()
        if role not in roles and not (has_date and role in DATE_ROLES)
    }
    parts: dict[str, list[Column[str]]] = {}
    for role in (*roles, *details):
        columns = [body.column(number) for number in roles.get(role, ())]
        for column in columns or [_stated(role, stated, len(body.cells))]:
            if "answers" in ROLES[role]:
                column = Column(column.codes, [answered(role, cell)[1] for cell in column.values])
            parts.setdefault(answered(role, "")[0], []).append(column)
    frame = pd.DataFrame({"lead": body.cells[0]})
    for role, columns in parts.items():
        if len(columns) == 1 and len(roles.get(role, ())) == 1:
            frame[role] = body.cells[roles[role][0]]
        else:
            frame[role] = combine(joined, *columns).text()
    for role in roles.keys() & {"flow", "limit"}:
        if (unit := split_unit(header[roles[role][0]])[1]) and f"{role}_unit" not in frame:
            frame[f"{role}_unit"] = unit
    sites = [n for n, cell in enumerate(header) if headings.role(cell) == "site"]
    if others := [body.column(n) for n in sites if n not in roles.get("site", sites)]:
        frame["other_site"] = combine(joined, *others).text()
    if (second := headings.second_sample_number(header)) is not None:
        frame["other_sample"] = body.cells[second]
    if (overflowing := body.overflowing()).any():
        frame["fault"] = np.where(overflowing, TOO_MANY_CELLS, "")
    used = {number: role for role, numbers in roles.items() for number in numbers}
    uses = [ColumnUse(heading, used.get(n, "ignore")) for n, heading in enumerate(header)]
    return frame, uses + [ColumnUse(label, role) for role, (label, _) in details.items()]
