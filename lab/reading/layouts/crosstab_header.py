"""The rows above a cross-tab's results, which describe its samples and its other columns."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from lab.heading_units import multiplier_above
from lab.reading.files.grid import TextRow
from lab.reading.layouts.crosstab_rows import CrosstabRows
from lab.reading.layouts.dates_in_names import split_date
from lab.reading.layouts.headings import DATE_ROLES
from lab.reading.layouts.signs import are_qualifiers, is_sign
from lab.reading.layouts.table import (
    joined,
    meant_role,
    meant_text,
)
from lab.reading.outcome import ColumnUse
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.values import is_any_unit
from lab.vocabulary import mentions


@dataclass
class CrosstabHeader:
    """What the rows above the results say about each column."""

    by_role: dict[str, TextRow] = field(default_factory=dict)
    """For each role, the row that gives it for each sample."""
    roles: dict[int, str] = field(default_factory=dict)
    """The columns that hold units, limits and the like."""
    captions: dict[int, str] = field(default_factory=dict)
    """The headings of the other columns."""
    second_numbers: TextRow = field(default_factory=list)
    """A second row of sample numbers, such as `Lab ID` under `Sample`."""
    multipliers: dict[int, str] = field(default_factory=dict)
    """Of the columns under a heading such as `Result (x1000)`."""
    flags: dict[int, int] = field(default_factory=dict)
    """For a sample's column, the one beside it that has its qualifiers and no heading."""
    uses: list[ColumnUse] = field(default_factory=list)

    def cells(self, number: int, *roles: str) -> list[str]:
        """A column's details, for some roles or for all."""
        rows = (self.by_role[role] for role in roles or self.by_role if role in self.by_role)
        return [row[number] for row in rows if row[number]]

    def caption(self, number: int) -> str:
        return " ".join([self.captions.get(number, ""), *self.cells(number)]).strip()

    def is_no_sample(self, number: int) -> bool:
        """As the columns `Guideline`, `QC batch` and `Average` are not."""
        caption = self.caption(number)
        return mentions(caption, "not_results") or mentions(caption, "statistic")

    def is_dated(self, number: int) -> bool:
        """Whether a column has a date, or has the makings of a sample that should have one."""
        if any(map(looks_like_date, self.cells(number, *DATE_ROLES))):
            return True
        return bool(self.cells(number, *DATE_ROLES, "sample")) and not self.is_no_sample(number)


def _add_labelled_rows(header: CrosstabHeader, sheet: CrosstabRows, rows: list[TextRow]) -> None:
    """Take in the rows such as `Sample date,,2025-05-01`, which give a detail of each sample."""
    labels, cells = [], []
    for row in rows:
        if (at := sheet.label(row)) is not None:
            labels.append(row[at])
            cells.append([cell if number > at else "" for number, cell in enumerate(row)])
    blank = [""] * sheet.grid.width
    for role, numbers in sheet.headings.roles(labels).items():
        for number in numbers:
            texts = [meant_text(role, cell) for cell in cells[number]]
            earlier = header.by_role.get(meant_role(role), blank)
            header.by_role[meant_role(role)] = list(map(joined, earlier, texts))
            header.uses.append(ColumnUse(labels[number], role))
    if (second := sheet.headings.second_sample_number(labels)) is not None:
        header.second_numbers = cells[second]


def _split_dates(row: TextRow) -> tuple[TextRow, TextRow]:
    """A row of headings as its dates, which are the cells with a digit, and the rest.

    >>> _split_dates(["Analyte", "1 May 2025", "MH-1 (2 May 2025)"])
    (['', '1 May 2025', '2 May 2025'], ['Analyte', '', 'MH-1'])
    """
    dates, rest = [], []
    for cell in row:
        name, date = ("", cell) if looks_like_date(cell) else split_date(cell)
        if not date and re.search(r"\d", cell):
            name, date = "", cell
        dates.append(date)
        rest.append(name)
    return dates, rest


def _units_in(row: TextRow, sheet: CrosstabRows) -> TextRow:
    """The samples' units, from a row such as `,,mg/L,ug/L`. Empty for any other row."""
    role_of = sheet.headings.role
    if role_of(row[sheet.names]) == "analyte":
        return []
    units = ["" if role_of(cell) else cell for cell in row]
    if any(units) and all(map(is_any_unit, filter(None, units))):
        return units
    return []


def _add_headings(header: CrosstabHeader, sheet: CrosstabRows, row: TextRow) -> None:
    """Take in a row such as `Analyte,Unit,RDL,MH-1,MH-2`."""
    if sheet.has_dates(row) and DATE_ROLES.isdisjoint(header.by_role):
        header.by_role["date"], row = _split_dates(row)
    if units := _units_in(row, sheet):
        header.by_role["unit"] = units
        return
    for number, cell in enumerate(row):
        if role := sheet.role(row, number):
            header.roles.setdefault(number, role)
            header.uses.append(ColumnUse(cell, role))
        elif cell:
            header.captions.setdefault(number, cell)


def _are_mostly_units(cells: Iterable[str]) -> bool:
    """Such a column needs no heading.

    >>> _are_mostly_units(["mg/L", "", "ug/L", "-"])
    True
    """
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(is_any_unit, filled)) > len(filled)


def _add_unheaded_flags(header: CrosstabHeader, number: int, cells: list[str]) -> None:
    if are_qualifiers(cells):
        sample = number + 1 if any(map(is_sign, cells)) else number - 1
        header.flags[sample] = number


def _move_details_past_flags(header: CrosstabHeader) -> None:
    """A date that is merged across `Q,Result` stands over the `Q`, and belongs to the result."""
    for number, role in header.roles.items():
        if (
            role == "flag"
            and header.roles.get(number + 1) == "value"
            and not header.cells(number + 1)
        ):
            for detail, row in header.by_role.items():
                header.by_role[detail] = [*row[:number], "", row[number], *row[number + 2 :]]


def read_header(sheet: CrosstabRows, rows: list[TextRow], results: list[TextRow]) -> CrosstabHeader:
    """Read the `rows` that stand above some rows of `results`."""
    header = CrosstabHeader()
    _add_labelled_rows(header, sheet, rows)
    for row in filter(sheet.heads_columns, rows):
        _add_headings(header, sheet, row)
    for row in rows:
        if sheet.label(row) is None:
            found = enumerate(map(multiplier_above, row))
            header.multipliers |= {number: times for number, times in found if times}
    for number, column in enumerate(zip(*results, strict=True)):
        if number != sheet.names and _are_mostly_units(column):
            header.roles.setdefault(number, "unit")
        elif number not in header.roles and not header.caption(number):
            _add_unheaded_flags(header, number, list(filter(None, column)))
    _move_details_past_flags(header)
    return header
