"""The kinds of row in a cross-tab: sample details, column headings and results."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from lab.common.text import words
from lab.heading_units import split_unit
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.values import is_any_unit, looks_like_value

_COLUMN_ROLES = {"analyte", "value", "unit", "flag", "limit", "method", "fraction", "ignore"}
_MOST_COLUMNS_BEFORE_NAMES = 6
_NAMES_TRIED = 1_000


class CrosstabPart(NamedTuple):
    """The positions of the rows for one set of samples."""

    titles: range
    header: range
    body: range


class CrosstabRows(NamedTuple):
    """A sheet's rows, and the column in which the analytes are named."""

    grid: Grid
    rows: list[TextRow]
    names: int
    headings: Headings

    def at(self, positions: range) -> list[TextRow]:
        return [self.rows[position] for position in positions]

    def _sample_labels(self, row: TextRow) -> list[int]:
        labels = [n for n, cell in enumerate(row) if self.headings.role(cell) in SAMPLE_ROLES]
        if any(map(looks_like_date, row)):
            return labels
        # `To:,Acme Ltd` begins the letter's address.
        return [n for n in labels if words(row[n]) not in ("from", "to")]

    def label(self, row: TextRow) -> int | None:
        """Where a row of sample details, such as `Sample date,,2025-05-01`, has its label."""
        roles = list(map(self.headings.role, row))
        if self.headings.analyte(row[self.names]) or "analyte" in roles or "unit" in roles:
            return None
        labels = self._sample_labels(row)
        if not labels:
            return None
        # In `Client:,Acme,Sample ID:,MH-1`, the report's detail stands left of the samples' own.
        with_colons = [n for n in labels if row[n].endswith(":")]
        at = with_colons[-1] if with_colons else labels[0]
        # `Site,Date,Time,Lab ID` is a row of headings.
        are_headings = len(set(roles[at + 1 :]) - {"", "composite"}) > 2
        return at if any(row[at + 1 :]) and not are_headings else None

    def is_result(self, row: TextRow) -> bool:
        """Whether a row surely holds results, as `BOD,800` and `Widgetium,mg/L,4` do."""
        name, rest = row[self.names], row[self.names + 1 :]
        if self.headings.analyte(name):
            return any(rest)
        has_unit = bool(name) and (bool(split_unit(name)[1]) or any(map(is_any_unit, rest)))
        return has_unit and self.label(row) is None and any(map(looks_like_value, rest))

    def heads_columns(self, row: TextRow) -> bool:
        """Whether a row is like `Analyte, Unit, RDL, MH-1, MH-2`."""
        if self.label(row) is not None:
            return False
        roles = set(map(self.headings.role, row))
        unlabelled = not any(row[: self.names + 1]) and not any(map(looks_like_value, row))
        return bool(roles & _COLUMN_ROLES) or (unlabelled and sum(map(bool, row)) > 1)

    def has_dates(self, row: TextRow) -> bool:
        """Whether a row of headings has dates. Bare numbers count only if it has nothing else.

        `Analyte,45778,45779` has two of Excel's serial dates. `Analyte,45778,MH-2` has none.
        """
        others = [cell for cell in row[self.names + 1 :] if cell and not self.headings.role(cell)]
        dates = list(filter(looks_like_date, others))
        return bool(dates) and (dates == others or not all(map(looks_like_value, dates)))

    def starts_samples(self, row: TextRow) -> bool:
        """As `Sample date,,2025-05-01` and `Analyte,Unit,MH-1` do, and `Matrix,,Water` does not."""
        if (label := self.label(row)) is not None:
            return self.headings.role(row[label]) in DATE_ROLES | NAMING_ROLES
        return self.heads_columns(row) and (
            self.has_dates(row) or self.headings.role(row[self.names]) == "analyte"
        )

    def _is_header(self, row: TextRow) -> bool:
        return self.label(row) is not None or self.heads_columns(row)

    def parts(self) -> Iterator[CrosstabPart]:
        """A sheet may hold several tables, each under a header with its own samples."""
        rows, found = self.rows, []
        for are_results, group in groupby(range(len(rows)), lambda n: self.is_result(rows[n])):
            between = list(group)
            if not are_results and any(self.starts_samples(rows[n]) for n in between):
                header = [n for n in between if self._is_header(rows[n])]
                found.append((range(between[0], header[0]), range(header[0], header[-1] + 1)))
        stops = [header.start for _, header in found[1:]] + [len(rows)]
        for (titles, top), stop in zip(found, stops, strict=False):
            yield CrosstabPart(titles, top, range(top.stop, stop))


def _heads_a_long_table(row: TextRow, headings: Headings) -> bool:
    """Whether dates have a column of their own, so that the samples cannot run across.

    >>> _heads_a_long_table(["Date", "Parameter", "Found"], headings)
    True
    """
    roles = headings.roles(row).keys()
    return "analyte" in roles and bool(roles & DATE_ROLES) and not any(map(looks_like_date, row))


def crosstab_rows(grid: Grid, headings: Headings) -> CrosstabRows | None:
    """The sheet as a cross-tab, if analytes run down one of its first columns under some date."""
    cells = (cell.partition(": ")[2] or cell for row in grid.head for cell in row)
    if not any(map(looks_like_date, cells)):
        return None
    if any(_heads_a_long_table(row, headings) for row in grid.head):
        return None

    def merit(number: int) -> tuple[bool, int]:
        cells = grid.column(number).values[:_NAMES_TRIED]
        return "analyte" in map(headings.role, cells), len({*map(headings.analyte, cells)} - {""})

    names = max(range(min(grid.width, _MOST_COLUMNS_BEFORE_NAMES)), key=merit)
    opening = CrosstabRows(grid, grid.head, names, headings)
    if any(merit(names)) and any(map(opening.starts_samples, grid.head)):
        return opening._replace(rows=grid.rows())
    return None
