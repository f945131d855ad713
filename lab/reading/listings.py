"""Plain lists, such as accounts and volumes, read with the same tolerance as lab files."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import pandas as pd

from lab.names import split_unit
from lab.problems import InputError, Problem, refuse
from lab.reading.columns import Column
from lab.reading.containers import unpack
from lab.reading.dates import Calendar, month_number
from lab.reading.figures import NUMBER, Notation, with_plain_digits
from lab.reading.grid import Grid, Row
from lab.reading.outcome import Skipped
from lab.reading.request import NO_OPTIONS, File, ReadOptions, opened
from lab.reading.sieve import Sieve
from lab.reading.table import TOO_MANY_CELLS
from lab.text import words
from lab.vocabulary import says

_PERIOD = re.compile(r"(?i)\d{4}(-\d\d|-?q\d)?|.*\d(\.\.| to )\d.*")


class ListedRow(NamedTuple):
    place: str
    cells: dict[str, str]


@dataclass(frozen=True)
class Listing:
    """The rows of a list. Iterating over it gives them."""

    rows: tuple[ListedRow, ...]
    skipped: tuple[Skipped, ...] = ()

    def __iter__(self) -> Iterator[ListedRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)


def _squeezed(heading: str) -> str:
    return words(heading).replace(" ", "")


def _fields(header: Row, columns: Mapping[str, Iterable[str]]) -> dict[str, int]:
    """Where each field is. Other columns go by their headings, in lower_snake_case."""
    fields: dict[str, int] = {}
    whole = [_squeezed(heading) for heading in header]
    bare = [_squeezed(re.sub(r"\(.*\)", "", split_unit(heading)[0])) for heading in header]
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
    if text and not NUMBER.fullmatch(with_plain_digits(text)):
        raise InputError(f'the {field} "{text}" is not a number')
    return text and format(notation.number(with_plain_digits(text)), "f")


def _date(calendar: Calendar, text: str) -> str:
    """A day or a month in ISO form. Other periods, such as `2025-Q2`, stay as they are."""
    if _PERIOD.fullmatch(text):
        return text
    if parts := re.fullmatch(r"(\w{1,9})\.?[-/ .](\w{1,9})", text):
        month, year = parts.groups() if re.fullmatch(r"\d{4}", parts[2]) else parts.groups()[::-1]
        if re.fullmatch(r"\d{4}", year) and 1 <= month_number(month) <= 12:
            return f"{year}-{month_number(month):02}"
    moment = calendar.moment(text)
    return moment.day.isoformat() if moment else ""


def _whole_row(overflows: object) -> None:
    if overflows:
        raise InputError(TOO_MANY_CELLS)


def _table(
    grids: list[Grid], columns: Mapping[str, Iterable[str]], required: Collection[str]
) -> Iterator[tuple[Grid, Row, dict[str, int]]]:
    """Each sheet that has the required headings: its body, its header and its fields."""
    nearest: list[tuple[int, Problem]] = []
    for grid in grids:
        for at, header in enumerate(grid.head):
            fields = _fields(header, columns)
            stated = {"unit"} if any(split_unit(cell)[1] for cell in header) else set()
            if not (missing := [name for name in required if name not in {*fields, *stated}]):
                yield grid.part(at + 1), header, fields
                nearest = [(0, Problem("", ""))]
                break
            cause = f"has no column for {' or '.join(missing)} (expected {','.join(columns)})"
            nearest.append((len(missing), Problem(grid.source.at(grid.number(at)), cause)))
    count, problem = min(nearest, key=lambda found: found[0])
    if count:
        raise InputError(problem)


def read_table(
    file: File,
    columns: Mapping[str, Iterable[str]],
    *,
    required: Collection[str],
    numbers: Collection[str] = (),
    dates: Collection[str] = (),
    options: ReadOptions = NO_OPTIONS,
) -> Listing:
    """Read a list whose fields go by the spellings in `columns`.

    Every field of `columns` is in each row's cells, blank if the file lacks it. The fields in
    `numbers` come out like `1234.5`, and those in `dates` like `2025-06-30` or `2025-06`.
    A `unit` field is filled from a number's heading, as in `Volume (m3)`, or from the options.
    """
    profile = options.settled()
    grids, skipped = unpack(opened(file), profile.encoding)
    rows: list[ListedRow] = []
    problems: list[Problem] = []
    required = [name for name in required if not (name == "unit" and profile.unit)]
    for body, header, fields in _table(
        [g for g in grids if not g.hidden] or grids, columns, required
    ):
        cells = {name: Column.filled("", len(body.cells)) for name in columns}
        cells |= {name: body.column(number) for name, number in fields.items()}
        if "unit" in cells:
            stated = [split_unit(header[fields[name]])[1] for name in numbers if name in fields]
            unit = next(filter(None, stated), profile.unit)
            cells["unit"] = Column(cells["unit"].codes, [c or unit for c in cells["unit"].values])
        figures = (cell for name in numbers for cell in cells[name].values)
        notation = Notation.of(figures, body.separator, profile.decimal)
        days = (cell for name in dates for cell in cells[name].values)
        calendar = Calendar(profile.dates) if profile.dates else Calendar.of(days, header)
        sieve = Sieve(body.source, body.cells.index)
        _skip_summaries(body, header, sieve, [cells[name] for name in required if name != "unit"])
        sieve.apply(_whole_row, Column.of(pd.Series(body.overflowing())))
        rules: dict[str, Callable[[str], str]] = dict.fromkeys(dates, partial(_date, calendar))
        rules |= {name: partial(_number, notation, name) for name in numbers}
        cells |= {name: sieve.apply(rule, cells[name]) for name, rule in rules.items()}
        problems += sieve.problems(skip_bad_rows=options.skip_bad_rows)
        skipped += sieve.skipped()
        kept = sieve.kept()
        found = zip(*(column.only(kept).rows() for column in cells.values()), strict=True)
        rows += (
            ListedRow(body.source.at(number), dict(zip(cells, row, strict=True)))
            for number, row in zip(sieve.rows[kept].tolist(), found, strict=True)
        )
    refuse(problems)
    return Listing(tuple(rows), tuple(skipped))


def _skip_summaries(body: Grid, header: Row, sieve: Sieve, required: list[Column[str]]) -> None:
    """Set aside repeated headers, and totals, which lack some field that a true row has."""
    first = body.column(0)
    last = body.column(max(n for n, heading in enumerate(header) if heading))
    repeated = first.where(header[0].__eq__) & last.where([*filter(None, header)][-1].__eq__)
    sieve.skip(repeated, "the headings again")
    for column in required:
        if (blank := ~column.where(bool)).any():
            is_total = first.where(lambda cell: says(cell, "statistic") or says(cell, "total"))
            sieve.skip(blank & is_total, "a summary row")
