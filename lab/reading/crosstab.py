"""The cross-tab layout: analytes down the side, and a column for each sample."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from lab.names import split_unit
from lab.reading.dates import looks_like_date
from lab.reading.grid import Grid, Row
from lab.reading.header import spread
from lab.reading.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.reading.outcome import ColumnUse, TableRead
from lab.reading.table import COMPANIONS, Table, answered, joined, nearest, stacked
from lab.reading.values import is_any_unit, looks_like_value
from lab.units import daily_flow
from lab.vocabulary import mentions, says

_COLUMN_ROLES = {*COMPANIONS, "analyte", "value", "fraction", "context", "other_date", "ignore"}
_MOST_COLUMNS_BEFORE_NAMES = 6


class _Sheet(NamedTuple):
    grid: Grid
    rows: list[Row]
    names: int
    """The column of analytes."""
    headings: Headings

    def label(self, row: Row) -> int | None:
        """Where a row of sample details, such as `Sample date`, has its label."""
        if self.headings.analyte(row[self.names]):
            return None
        if any(self.headings.role(cell) in ("analyte", "unit") for cell in row):
            return None
        labels = [n for n, cell in enumerate(row) if self.headings.role(cell) in SAMPLE_ROLES]
        # Details of the whole report may stand to the left of the samples' own.
        marked = [n for n in labels if row[n].endswith(":")] or labels[:1]
        rest = row[marked[-1] + 1 :] if marked else ()
        are_headings = len(set(map(self.headings.role, rest)) - {"", "composite"}) > 2
        return marked[-1] if any(rest) and not are_headings else None

    def is_result(self, row: Row) -> bool:
        """Whether a row surely holds results."""
        name, rest = row[self.names], row[self.names + 1 :]
        if self.headings.analyte(name):
            return any(rest)
        has_unit = split_unit(name)[1] or any(map(is_any_unit, rest))
        return bool(
            name and has_unit and self.label(row) is None and any(map(looks_like_value, rest))
        )

    def heads_columns(self, row: Row) -> bool:
        """Whether a row is like `Analyte, Unit, RDL, MH-1, MH-2`."""
        if self.label(row) is not None:
            return False
        roles = set(map(self.headings.role, row))
        unlabelled = not any(row[: self.names + 1]) and not any(map(looks_like_value, row))
        return bool(roles & (_COLUMN_ROLES - {"other_date", "analysed"})) or (
            unlabelled and sum(map(bool, row)) > 1
        )

    def starts_samples(self, row: Row) -> bool:
        if (label := self.label(row)) is not None:
            return self.headings.role(row[label]) in DATE_ROLES | NAMING_ROLES
        return self.heads_columns(row) and (
            any(map(_is_written_date, row)) or self.headings.role(row[self.names]) == "analyte"
        )


def _is_written_date(cell: str) -> bool:
    return looks_like_date(cell) and not looks_like_value(cell)


@dataclass
class _Header:
    """What the rows above the results say about each column."""

    details: dict[str, Row]
    """For each role, the row that gives it for each sample."""
    roles: dict[int, str]
    """The role of each column that has one."""
    captions: dict[int, str]
    uses: list[ColumnUse]


def _header(sheet: _Sheet, rows: list[Row]) -> _Header:
    headings, blank = sheet.headings, [""] * sheet.grid.width
    labelled = [(row, at) for row in rows if (at := sheet.label(row)) is not None]
    header = _Header({}, {}, {}, [])
    for role, numbers in headings.roles([row[at] for row, at in labelled]).items():
        for row, at in (labelled[number] for number in numbers):
            cells = [answered(role, cell)[1] for cell in [*blank[: at + 1], *row[at + 1 :]]]
            target = answered(role, "")[0]
            header.details[target] = list(map(joined, header.details.get(target, blank), cells))
            header.uses.append(ColumnUse(row[at], role))
    for row in filter(sheet.heads_columns, rows):
        if any(map(_is_written_date, row)) and not DATE_ROLES & header.details.keys():
            header.details["date"] = [c if re.search(r"\d", c) else "" for c in row]
            row = [cell if headings.role(cell) else "" for cell in row]
        for number, cell in enumerate(row):
            if role := headings.role(cell):
                header.roles.setdefault(number, role)
                header.uses.append(ColumnUse(cell, role))
            elif cell and not is_any_unit(cell):
                header.captions.setdefault(number, cell)
    return header


def _samples(sheet: _Sheet, header: _Header, rows: list[Row]) -> dict[int, dict[str, str]]:
    """Each sample's column, with its details."""
    free = [
        number
        for number in range(sheet.names + 1, sheet.grid.width)
        if header.roles.get(number, "value") == "value"
    ]

    def detail(role: str, number: int) -> str:
        return header.details[role][number] if role in header.details else ""

    def is_limit(number: int) -> bool:
        cells = [header.captions.get(number, ""), *(row[number] for row in header.details.values())]
        return any(mentions(cell, "not_results") for cell in cells)

    numbers = [
        number
        for number in free
        if any(looks_like_date(detail(role, number)) for role in DATE_ROLES)
        or (any(detail(role, number) for role in (*DATE_ROLES, "sample")) and not is_limit(number))
    ]
    details = dict(header.details)
    for role in {"site", "label"} & details.keys():
        details[role] = spread([c if n in numbers else "" for n, c in enumerate(details[role])])
    shared = {role: text for role, (_, text) in sheet.headings.facts(rows).items()}
    if not numbers:  # One date stands above them all.
        numbers = [n for n in free if n in header.captions and not is_limit(n)]
        details = {
            role: row for role, row in header.details.items() if any(row[n] for n in numbers)
        }
    else:
        shared = {role: text for role, text in shared.items() if role in ("site", "lab", "kind")}
    return {
        number: {"label": header.captions.get(number, "")}
        | shared
        | {role: row[number] for role, row in details.items() if any(row[n] for n in numbers)}
        for number in numbers
    }


def _companions(number: int, samples: list[int], roles: dict[int, str]) -> dict[str, int]:
    """The columns that give a sample its units, limits and flags.

    Those of a role follow their samples, unless the first of them comes before any sample.
    """
    found = {}
    for role in (*COMPANIONS, "fraction", "context"):
        columns = sorted(n for n, held in roles.items() if held == role)
        leading = bool(columns) and columns[0] < samples[0]
        side = (
            [n for n in columns if n < number][-1:]
            if leading
            else [n for n in columns if n > number]
        )
        if side:
            between = range(min(side[0], number) + 1, max(side[0], number))
            if role != "flag" or not any(sample in between for sample in samples):
                found[role] = side[0]
    return found


def _table(sheet: _Sheet, above: range, top: range, body: range) -> Table:
    grid, rows, headings = sheet.grid, sheet.rows, sheet.headings
    header = _header(sheet, [rows[n] for n in top])
    results = [rows[n] for n in body if sheet.is_result(rows[n])]
    for number in range(grid.width):
        filled = [row[number] for row in results if row[number]]
        if number != sheet.names and sum(map(is_any_unit, filled)) * 2 > len(filled):
            header.roles.setdefault(number, "unit")
    samples = _samples(sheet, header, [rows[n] for n in (*above, *top)])
    if any(says(rows[n][0], "quality_control_title") for n in (*above[-1:], *top)):
        samples = {n: sample | {"sample_type": "quality control"} for n, sample in samples.items()}
    companions = {n: _companions(n, list(samples), header.roles) for n in samples}
    title, section = grid.title(rows[n] for n in above), ""
    records, numbers = [], []
    for position in body:
        row = rows[position]
        name = row[sheet.names]
        if sum(map(bool, row)) == 1 and not headings.analyte(name):
            section = "".join(row)
        if not name or headings.role(name) not in ("", "flow"):
            continue
        if not sheet.is_result(row) and mentions(name, "not_results"):
            continue
        for number, sample in samples.items():
            cells = {role: row[column] for role, column in companions[number].items()}
            unit = cells.get("unit") or split_unit(name)[1]
            if headings.role(name) and daily_flow(unit):
                sample |= {"flow": row[number], "flow_unit": unit}
            elif row[number] or cells.get("flag"):
                cells = {"section": nearest(section, title)} | cells
                records.append((sample, cells | {"analyte": name, "value": row[number]}))
                numbers.append(grid.number(position))
    frame = pd.DataFrame([sample | cells for sample, cells in records], numbers, dtype=object)
    undated = [
        f'{grid.source.at()}: the column "{caption}" has no sample date, and was not read'
        for number, caption in header.captions.items()
        if number > sheet.names
        and number not in {*samples, *header.roles}
        and not mentions(caption, "not_results")
        and any(looks_like_value(row[number]) for row in results)
    ]
    understood = TableRead(grid.source, "cross-tab", grid.number(top.start), tuple(header.uses))
    return Table(understood, frame.fillna(""), grid.separator, tuple(undated))


def _headers(sheet: _Sheet) -> Iterator[tuple[range, range]]:
    """Each run of rows that introduces a set of samples: its titles, and its header."""
    rows = sheet.rows
    for is_result, group in groupby(range(len(rows)), lambda n: sheet.is_result(rows[n])):
        run = list(group)
        if not is_result and any(sheet.starts_samples(rows[n]) for n in run):
            top = [
                n for n in run if sheet.label(rows[n]) is not None or sheet.heads_columns(rows[n])
            ]
            yield range(run[0], top[0]), range(top[0], top[-1] + 1)


def crosstab_table(grid: Grid, headings: Headings) -> Table | None:
    """The sheet's results, if analytes run down one of its first columns under some dates."""
    if not any(
        looks_like_date(cell.partition(": ")[2] or cell) for row in grid.head for cell in row
    ):
        return None

    def merit(number: int) -> tuple[bool, int]:
        cells = grid.column(number).values[:1000]
        return "analyte" in map(headings.role, cells), len({*map(headings.analyte, cells)} - {""})

    names = max(range(min(grid.width, _MOST_COLUMNS_BEFORE_NAMES)), key=merit)
    opening = _Sheet(grid, grid.head, names, headings)
    if not any(merit(names)) or not any(map(opening.starts_samples, grid.head)):
        return None
    if any(_heads_dates(row, headings) for row in grid.head):
        return None
    sheet = opening._replace(rows=grid.rows())
    found = list(_headers(sheet))
    stops = [top.start for _, top in found[1:]] + [len(sheet.rows)]
    tables = [
        _table(sheet, above, top, range(top.stop, stop))
        for (above, top), stop in zip(found, stops, strict=False)
    ]
    tables = [table for table in tables if len(table.frame)]
    return stacked(tables) if tables else None


def _heads_dates(row: Row, headings: Headings) -> bool:
    """Whether a row heads a long table, with analytes and dates down it, that lacks a heading."""
    roles = headings.roles(row).keys()
    return "analyte" in roles and bool(roles & DATE_ROLES) and not any(map(looks_like_date, row))
