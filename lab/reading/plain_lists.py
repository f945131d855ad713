"""Plain lists, such as accounts and volumes, read with the same tolerance as lab files."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from lab.common.problems import InputError, Problem, refuse
from lab.common.text import narrowed, words
from lab.heading_units import multiplier_in, split_unit
from lab.multipliers import prefixed
from lab.profiles import Profile
from lab.reading.cells.row_filter import RowFilter
from lab.reading.columns import Column
from lab.reading.files.containers import unpack
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.role_columns import TOO_MANY_CELLS
from lab.reading.outcome import Skipped
from lab.reading.parsing.dates import Calendar
from lab.reading.parsing.figures import NUMBER, Notation
from lab.reading.parsing.period_cells import period_text
from lab.reading.request import NO_OPTIONS, InputFile, ReadOptions, opened
from lab.vocabulary import says


class ListedRow(NamedTuple):
    place: str
    cells: dict[str, str]


@dataclass(frozen=True)
class PlainList:
    """The rows of a list. Iterating over it gives them."""

    rows: tuple[ListedRow, ...]
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[ListedRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def notes(self) -> tuple[str, ...]:
        """What was skipped or taken on trust."""
        return (*map(str, self.skipped), *self.warnings)


def _squeezed(heading: str) -> str:
    return words(heading).replace(" ", "")


def _fields(header: TextRow, columns: Mapping[str, Iterable[str]]) -> dict[str, int]:
    """Where each field is. Other columns go by their headings, in lower_snake_case.

    A whole heading is tried first, and then one without its unit or its brackets.

    >>> _fields(["Usage (m3)", "Meter size"], {"volume": ["usage"]})
    {'volume': 0, 'meter_size': 1}
    """
    fields: dict[str, int] = {}
    whole = [_squeezed(heading) for heading in header]
    bare = [_squeezed(re.sub(r"[(\[].*", "", split_unit(heading)[0])) for heading in header]
    for headings in (whole, bare):
        for name, spellings in columns.items():
            for spelling in map(_squeezed, (name, *spellings)):
                if spelling in headings and headings.index(spelling) not in fields.values():
                    fields.setdefault(name, headings.index(spelling))
    for number, heading in enumerate(header):
        if words(heading) and number not in fields.values():
            fields.setdefault(words(heading).replace(" ", "_"), number)
    return fields


def _number(notation: Notation, field: str, text: str) -> str:
    if not text:
        return ""
    if not NUMBER.fullmatch(narrowed(text)):
        raise InputError(f'the {field} "{text}" is not a number')
    return format(notation.number(narrowed(text)), "f")


class _ListSheet(NamedTuple):
    """A sheet's rows under one choice of header."""

    body: Grid
    header: TextRow
    place: str
    fields: dict[str, int]

    def unit(self, numbers: Iterable[str]) -> str:
        """The unit in the heading of a column of numbers, as in `Volume (m3)`."""
        headings = (self.header[self.fields[name]] for name in numbers if name in self.fields)
        for heading in headings:
            bracketed = re.search(r"[(\[](.+)[)\]]", heading)
            unit = bracketed[1] if bracketed else split_unit(heading)[1]
            if unit:
                return unit
        return ""

    def multiplier(self, names: Iterable[str]) -> str:
        """That of a heading such as `Volume (x1000)`, which holds for each row's own unit too."""
        headings = (self.header[self.fields[name]] for name in names if name in self.fields)
        return " ".join(filter(None, map(multiplier_in, headings)))


@dataclass(frozen=True)
class _ExpectedList:
    """The list that a caller expects."""

    columns: Mapping[str, Iterable[str]]
    required: Collection[str]
    numbers: Collection[str]
    dates: Collection[str]
    profile: Profile

    def missing(self, sheet: _ListSheet) -> list[str]:
        given = {"unit"} if self.profile.unit or sheet.unit(self.numbers) else set()
        return [name for name in self.required if name not in {*sheet.fields, *given}]

    def best_fit(self, grid: Grid) -> _ListSheet:
        """The sheet under the first of its rows that has the most of the required headings."""
        fields = [_fields(row, self.columns) for row in grid.head]
        at = max(range(len(fields)), key=lambda n: len(fields[n].keys() & set(self.required)))
        return _ListSheet(
            body=grid.part(at + 1),
            header=grid.head[at],
            place=grid.source.at(grid.number(at)),
            fields=fields[at],
        )

    def texts(self, sheet: _ListSheet) -> dict[str, Column[str]]:
        """Each field's column as it was typed, with a unit for the rows that have none."""
        cells = {name: Column.filled("", len(sheet.body.cells)) for name in self.columns}
        cells |= {name: sheet.body.column(number) for name, number in sheet.fields.items()}
        if "unit" in cells:
            default = sheet.unit(self.numbers) or self.profile.unit
            times = sheet.multiplier((*self.numbers, "unit"))
            cells["unit"] = cells["unit"].map(lambda unit: prefixed(times, unit or default))
        return cells

    def cells(
        self, sheet: _ListSheet, row_filter: RowFilter, warnings: list[str]
    ) -> dict[str, Column[str]]:
        """Each field's column, with its numbers and dates in their plain forms."""
        body, profile = sheet.body, self.profile
        cells = self.texts(sheet)
        _skip_non_rows(sheet, row_filter, [cells[name] for name in self.required])
        figures = (cell for name in self.numbers for cell in cells[name].values)
        days = (cell for name in self.dates for cell in cells[name].values)
        notation = Notation.of(figures, body.writing, profile.decimal, sheet.header)
        if notation.doubt:
            warnings.append(f"{body.source.at()}: {notation.doubt}")
        calendar = Calendar(profile.dates) if profile.dates else Calendar.of(days, sheet.header)
        for name in self.numbers:
            cells[name] = row_filter.apply(partial(_number, notation, name), cells[name])
        for name in self.dates:
            cells[name] = row_filter.apply(partial(period_text, calendar), cells[name])
        return cells


def _skip_non_rows(sheet: _ListSheet, row_filter: RowFilter, required: list[Column[str]]) -> None:
    """Set aside repeated headers, and rows like `Total,,1250`, which lack a required field."""
    body = sheet.body
    again = [body.column(n).where(sheet.header[n].__eq__) for n in sheet.fields.values()]
    row_filter.skip(np.all(again, axis=0), "the headings again")
    if (incomplete := np.any([~column.where(bool) for column in required], axis=0)).any():
        totals = body.column(0).where(lambda cell: says(cell, "statistic"))
        row_filter.skip(incomplete & totals, "a summary row")
    row_filter.fail(body.overflowing(), TOO_MANY_CELLS)


def read_table(
    file: InputFile,
    columns: Mapping[str, Iterable[str]],
    *,
    required: Collection[str],
    numbers: Collection[str] = (),
    dates: Collection[str] = (),
    options: ReadOptions = NO_OPTIONS,
) -> PlainList:
    """Read a list whose fields go by the spellings in `columns`.

    Every field of `columns` is in each row's cells, blank if the file lacks it. The fields in
    `numbers` come out like `1234.5`, and those in `dates` like `2025-06-30` or `2025-06`.
    A `unit` field is filled from a number's heading, as in `Volume (m3)`, or from the options.
    """
    form = _ExpectedList(
        columns=columns, required=required, numbers=numbers, dates=dates, profile=options.settled()
    )
    grids, skipped = unpack(opened(file), form.profile.encoding)
    sheets = [form.best_fit(grid) for grid in grids if not grid.hidden or grid is grids[0]]
    if all(map(form.missing, sheets)):
        raise InputError(*(Problem(sheet.place, _lacking(form, sheet)) for sheet in sheets))
    rows: list[ListedRow] = []
    problems: list[Problem] = []
    warnings = [warning for grid in grids for warning in grid.warnings]
    for sheet in sheets:
        source = sheet.body.source
        if form.missing(sheet):
            skipped.append(Skipped(source.at(), f"a sheet that {_lacking(form, sheet)}"))
            continue
        row_filter = RowFilter(source, sheet.body.cells.index)
        cells, kept = form.cells(sheet, row_filter, warnings), row_filter.kept()
        problems += row_filter.problems(skip_bad_rows=options.skip_bad_rows)
        skipped += row_filter.skipped()
        texts = zip(*(column.only(kept).rows() for column in cells.values()), strict=True)
        for number, row in zip(row_filter.rows[kept].tolist(), texts, strict=True):
            rows.append(ListedRow(source.at(number), dict(zip(cells, row, strict=True))))
    refuse(problems)
    return PlainList(tuple(rows), tuple(skipped), tuple(dict.fromkeys(warnings)))


def _lacking(form: _ExpectedList, sheet: _ListSheet) -> str:
    missing = " or ".join(form.missing(sheet))
    return f"has no column for {missing} (expected {','.join(form.columns)})"
