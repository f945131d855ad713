"""The cross-tab layout: analytes down the side, and a column for each sample."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import pandas as pd

from lab.names import split_unit
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.crosstab_rows import CrosstabPart, CrosstabRows, crosstab_rows
from lab.reading.layouts.headings import DATE_ROLES, Headings, SheetDetails
from lab.reading.layouts.table import COMPANIONS, RoleTable, answered, joined, nearest, stacked
from lab.reading.layouts.wide_header import spread
from lab.reading.outcome import ColumnUse, TableRead
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.values import is_any_unit, looks_like_value
from lab.units import daily_flow
from lab.vocabulary import mentions, says

TextByRole = dict[str, str]
"""Text by role."""


@dataclass
class _CrosstabHeader:
    """What the rows above the results say about each column."""

    by_role: dict[str, TextRow] = field(default_factory=dict)
    """For each role, the row that gives it for each sample."""
    roles: dict[int, str] = field(default_factory=dict)
    """The columns that hold units, limits and the like."""
    captions: dict[int, str] = field(default_factory=dict)
    """The headings of the other columns."""
    second_numbers: TextRow = field(default_factory=list)
    """A second row of sample numbers, such as `Lab ID` under `Sample`."""
    uses: list[ColumnUse] = field(default_factory=list)

    def cells(self, number: int, *roles: str) -> list[str]:
        """A column's details, for some roles or for all."""
        rows = (self.by_role[role] for role in roles or self.by_role if role in self.by_role)
        return [row[number] for row in rows if row[number]]

    def caption(self, number: int) -> str:
        return " ".join([self.captions.get(number, ""), *self.cells(number)]).strip()

    def is_no_sample(self, number: int) -> bool:
        """As a column of guidelines, of batch numbers or of averages is not."""
        caption = self.caption(number)
        return mentions(caption, "not_results") or mentions(caption, "statistic")

    def is_dated(self, number: int) -> bool:
        """Whether a column has a date, or has the makings of a sample that should have one."""
        if any(map(looks_like_date, self.cells(number, *DATE_ROLES))):
            return True
        return bool(self.cells(number, *DATE_ROLES, "sample")) and not self.is_no_sample(number)


def _header(sheet: CrosstabRows, rows: list[TextRow], results: list[TextRow]) -> _CrosstabHeader:
    headings, blank, header = sheet.headings, [""] * sheet.grid.width, _CrosstabHeader()
    labelled = [(row, at) for row in rows if (at := sheet.label(row)) is not None]
    for role, numbers in headings.roles([row[at] for row, at in labelled]).items():
        for row, at in (labelled[number] for number in numbers):
            cells = [answered(role, cell)[1] for cell in [*blank[: at + 1], *row[at + 1 :]]]
            target = answered(role, "")[0]
            header.by_role[target] = list(map(joined, header.by_role.get(target, blank), cells))
            header.uses.append(ColumnUse(row[at], role))
    if (second := headings.second_sample_number([row[at] for row, at in labelled])) is not None:
        row, at = labelled[second]
        header.second_numbers = [*blank[: at + 1], *row[at + 1 :]]
    for row in filter(sheet.heads_columns, rows):
        if sheet.has_dates(row) and DATE_ROLES.isdisjoint(header.by_role):
            header.by_role["date"] = [cell if re.search(r"\d", cell) else "" for cell in row]
            row = ["" if date else c for c, date in zip(row, header.by_role["date"], strict=True)]
        others = [cell for cell in row if cell and not headings.role(cell)]
        if (
            others
            and all(map(is_any_unit, others))
            and headings.role(row[sheet.names]) != "analyte"
        ):
            header.by_role["unit"] = [cell if cell in others else "" for cell in row]
            continue
        for number, cell in enumerate(row):
            if role := headings.role(cell):
                header.roles.setdefault(number, role)
                header.uses.append(ColumnUse(cell, role))
            elif cell:
                header.captions.setdefault(number, cell)
    for number, column in enumerate(zip(*results, strict=True)):
        filled = [cell for cell in column if cell]
        if number != sheet.names and 2 * sum(map(is_any_unit, filled)) > len(filled):
            header.roles.setdefault(number, "unit")
    return header


def _samples(
    header: _CrosstabHeader, free: list[int], details: SheetDetails
) -> dict[int, TextByRole]:
    """Which of the `free` columns are samples, and the details of each."""
    shared = {role: text for role, (_, text) in details.items()}
    if numbers := list(filter(header.is_dated, free)):
        shared = {role: text for role, text in shared.items() if role in ("site", "lab", "kind")}
    else:  # One date stands above them all.
        numbers = [n for n in free if n in header.captions and not header.is_no_sample(n)]
    by_role = {role: row for role, row in header.by_role.items() if any(row[n] for n in numbers)}
    for role in by_role.keys() & {"site", "label"}:
        by_role[role] = spread([c if n in numbers else "" for n, c in enumerate(by_role[role])])
    if header.second_numbers:
        by_role["other_sample"] = header.second_numbers
    return {
        number: {"label": header.captions.get(number, "")}
        | shared
        | {role: row[number] for role, row in by_role.items()}
        for number in numbers
    }


def _companions(number: int, samples: list[int], roles: dict[int, str]) -> dict[str, int]:
    """The columns that give a sample its units, limits and flags.

    Those of a role follow their samples, unless the first of them comes before any sample.
    A limit may serve several samples, but a flag belongs only to the one beside it.
    """
    found = {}
    for role in {*COMPANIONS, "fraction", "context"} & {*roles.values()}:
        columns = sorted(n for n, held in roles.items() if held == role)
        before, after = [n for n in columns if n < number], [n for n in columns if n > number]
        for column in before[-1:] if columns[0] < samples[0] else after[:1]:
            low, high = sorted((column, number))
            if role != "flag" or not any(low < sample < high for sample in samples):
                found[role] = column
    return found


def _entries(
    sheet: CrosstabRows, part: CrosstabPart, samples: dict[int, TextByRole], roles: dict[int, str]
) -> Iterator[tuple[int, int, TextByRole]]:
    """Each result's row, its sample's column, and its cells. A row of flows adds to `samples`."""
    headings, section = sheet.headings, ""
    title = sheet.grid.title(sheet.rows[n] for n in part.titles)
    companions = {number: _companions(number, list(samples), roles) for number in samples}
    for position in part.body:
        row = sheet.rows[position]
        name = row[sheet.names]
        if sum(map(bool, row)) == 1 and not headings.analyte(name):
            section = "".join(row)
        is_aside = mentions(name, "not_results") and not sheet.is_result(row)
        if not name or is_aside or headings.role(name) not in ("", "flow"):
            continue
        common = {"analyte": name, "section": nearest(section, title)}
        for number, sample in samples.items():
            cells = {role: row[column] for role, column in companions[number].items()}
            if headings.role(name) and daily_flow(unit := cells.get("unit") or split_unit(name)[1]):
                sample.update(flow=row[number], flow_unit=unit)
            elif row[number] or cells.get("flag"):
                yield position, number, common | cells | {"value": row[number]}


def _table(sheet: CrosstabRows, part: CrosstabPart) -> RoleTable:
    grid = sheet.grid
    titles, top, body = ([sheet.rows[n] for n in positions] for positions in part)
    results = list(filter(sheet.is_result, body))
    header = _header(sheet, top, results)
    right = range(sheet.names + 1, grid.width)
    free = [number for number in right if header.roles.get(number, "value") == "value"]
    samples = _samples(header, free, sheet.headings.details(titles + top))
    if any(says(row[0], "quality_control_title") for row in titles[-1:] + top):
        samples = {n: sample | {"sample_type": "quality control"} for n, sample in samples.items()}
    entries = list(_entries(sheet, part, samples, header.roles))
    frame = pd.DataFrame(
        [samples[number] | cells for _, number, cells in entries],
        index=grid.cells.index[[position for position, _, _ in entries]],
        dtype=object,
    )
    undated = tuple(
        f'{grid.source.at()}: the column "{header.caption(number) or number + 1}" has no sample '
        "date, and was not read"
        for number in free
        if not (number in samples or header.is_no_sample(number))
        and any(looks_like_value(row[number]) for row in results)
    )
    row = grid.number(part.header.start)
    understood = TableRead(grid.source, "cross-tab", row, tuple(header.uses))
    return RoleTable(understood, frame.fillna(""), grid.writing, undated)


def crosstab_table(grid: Grid, headings: Headings) -> RoleTable | None:
    """The sheet's results, if it is a cross-tab."""
    if (sheet := crosstab_rows(grid, headings)) is None:
        return None
    tables = [table for part in sheet.parts() if len((table := _table(sheet, part)).frame)]
    return stacked(tables) if tables else None
