"""The kinds of row in a cross-tab: sample details, column headings and results."""

from collections.abc import Iterator
from itertools import chain, groupby
from typing import NamedTuple

from lab.common.text import words
from lab.heading_units import split_unit
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.dates_in_names import split_date
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.reading.layouts.table import ANNOTATIONS
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.values import is_any_unit, looks_like_value
from lab.sample_numbers import our_numbers

_COLUMN_ROLES = {"analyte", "value", "unit", "flag", "limit", "method", "fraction", "ignore"}
_UNDER_A_DATE = {
    "value",
    "flag",
    "limit",
    "unit",
    "method",
    "analysed",
    "analyst",
    "ignore",
    *ANNOTATIONS,
}
"""A sample may have several columns, with its date over each of them."""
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
    samples: frozenset[int] = frozenset()
    """Columns with a date over values. A cell such as `Outfall` in one is a name, not a heading."""
    labelled: bool = True
    """If not, dates beside any title will do, as in `Chemistry,2025-05-01,2025-05-02`."""

    def role(self, row: TextRow, number: int) -> str:
        """That of one cell."""
        role = self.headings.role(row[number])
        if number not in self.samples or row[number].endswith(":"):
            return role
        return role if role in _UNDER_A_DATE else ""

    def roles(self, row: TextRow) -> list[str]:
        return [self.role(row, number) for number in range(len(row))]

    def at(self, positions: range) -> list[TextRow]:
        return [self.rows[position] for position in positions]

    def _sample_labels(self, row: TextRow) -> list[int]:
        labels = [n for n, role in enumerate(self.roles(row)) if role in SAMPLE_ROLES]
        if any(map(looks_like_date, row)):
            return labels
        # `To:,Acme Ltd` begins the letter's address.
        return [n for n in labels if words(row[n]) not in ("from", "to")]

    def label(self, row: TextRow) -> int | None:
        """Where a row of sample details, such as `Sample date,,2025-05-01`, has its label."""
        roles = self.roles(row)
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
        if self.is_titled_dates(row):
            return True
        roles = set(self.roles(row))
        unlabelled = not any(row[: self.names + 1]) and not any(map(looks_like_value, row))
        return bool(roles & _COLUMN_ROLES) or (unlabelled and sum(map(bool, row)) > 1)

    def is_titled_dates(self, row: TextRow) -> bool:
        """Whether a row is like `Chemistry,2025-05-01,2025-05-02`, where that is allowed.

        A title such as `Date logged` or `Printed:` says that its dates are of something else.
        """
        title = row[self.names]
        if self.labelled or self.headings.role(title) or self.headings.analyte(title):
            return False
        if title.endswith(":") or "date" in words(title).split():
            return False
        cells = [cell for cell in row[self.names + 1 :] if cell and not self.headings.role(cell)]
        return bool(cells) and all(map(_is_dated, cells))

    def has_dates(self, row: TextRow) -> bool:
        """Whether a row of headings has dates. Bare numbers count only if it has nothing else.

        `Analyte,45778,45779` has two of Excel's serial dates. `Analyte,45778,MH-2` has none.
        """
        others = [cell for cell in row[self.names + 1 :] if cell and not self.headings.role(cell)]
        if not self.labelled and self.is_titled_dates(row):
            return True
        dates = list(filter(looks_like_date, others))
        if not dates and self.headings.role(row[self.names]) == "analyte":
            return bool(others) and all(map(_is_dated, others))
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

    def _says_nothing_new(self, between: list[int], header: range) -> bool:
        """Whether some rows only repeat headings, as `Analyte,Unit,,` under `Metals` does."""
        rows = [self.rows[position] for position in between]
        if self.headings.details(rows):
            return False
        above = [set(cells) for cells in zip(*self.at(header), strict=True)]
        return all(
            self.label(row) is None
            and not any(row[n] for n in self.samples)
            and all(cell in above[n] for n, cell in enumerate(row) if cell)
            for row in filter(self._is_header, rows)
        ) and bool(self.samples)

    def parts(self) -> Iterator[CrosstabPart]:
        """A sheet may hold several tables, each under a header with its own samples."""
        rows = self.rows
        found: list[tuple[range, range]] = []
        for are_results, group in groupby(range(len(rows)), lambda n: self.is_result(rows[n])):
            between = list(group)
            if not are_results and any(self.starts_samples(rows[n]) for n in between):
                header = [n for n in between if self._is_header(rows[n])]
                if not (found and self._says_nothing_new(between, found[-1][1])):
                    found.append((range(between[0], header[0]), range(header[0], header[-1] + 1)))
        stops = [header.start for _, header in found[1:]] + [len(rows)]
        for (titles, top), stop in zip(found, stops, strict=False):
            yield CrosstabPart(titles, top, range(top.stop, stop))


def _is_dated(cell: str) -> bool:
    """As `1 May 2025` and `MH-1 (1 May 2025)` are, and a number that could be a serial is not."""
    return not looks_like_value(cell) and (looks_like_date(cell) or bool(split_date(cell)[1]))


def _sample_columns(rows: list[TextRow], names: int, headings: Headings) -> frozenset[int]:
    dated, measured = set[int](), set[int]()
    for row in rows:
        cells = [(number, cell) for number, cell in enumerate(row) if cell and number > names]
        if headings.analyte(row[names]):
            measured.update(number for number, cell in cells if looks_like_value(cell))
        else:
            dated.update(n for n, cell in cells if looks_like_date(cell) or _is_dated(cell))
    return frozenset(dated & measured)


def _heads_a_long_table(row: TextRow, headings: Headings) -> bool:
    """Whether dates have a column of their own, so that the samples cannot run across.

    >>> _heads_a_long_table(["Date", "Parameter", "Found"], headings)
    True
    """
    roles = headings.roles(row).keys()
    return "analyte" in roles and bool(roles & DATE_ROLES) and not any(map(looks_like_date, row))


def crosstab_rows(grid: Grid, headings: Headings, *, labelled: bool) -> CrosstabRows | None:
    """The sheet as a cross-tab, if analytes run down one of its first columns under some date.

    Unless `labelled`, a workbook's sheet may have no date at all, since another may list them.
    Nor need any sheet that names planned samples.
    """
    cells = (cell.partition(": ")[2] or cell for row in grid.head for cell in row)
    is_dated = any(looks_like_date(cell) or split_date(cell)[1] for cell in cells)
    may_be_linked = not (is_dated or labelled) and bool(
        grid.source.sheet or our_numbers(chain.from_iterable(grid.head))
    )
    if not (is_dated or may_be_linked):
        return None
    if any(_heads_a_long_table(row, headings) for row in grid.head):
        return None

    def merit(number: int) -> tuple[bool, int]:
        cells = grid.column(number).values[:_NAMES_TRIED]
        return "analyte" in map(headings.role, cells), len({*map(headings.analyte, cells)} - {""})

    names = max(range(min(grid.width, _MOST_COLUMNS_BEFORE_NAMES)), key=merit)
    samples = _sample_columns(grid.head, names, headings)
    if not (labelled or samples or may_be_linked):
        return None
    opening = CrosstabRows(grid, grid.head, names, headings, samples, labelled)
    if any(merit(names)) and any(map(opening.starts_samples, grid.head)):
        return opening._replace(rows=grid.rows())
    return None
