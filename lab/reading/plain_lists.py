"""Plain lists, such as accounts and volumes, read with the same tolerance as lab files."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from lab.common.advice import Advice
from lab.common.problems import InputError, Problem, refuse
from lab.common.text import folded, narrowed, words
from lab.list_forms import ListColumn, ListForm, literally
from lab.multipliers import prefixed
from lab.profiles import Profile
from lab.reading.cells.row_filter import RowFilter
from lab.reading.columns import Column, combine
from lab.reading.files.containers import unpack
from lab.reading.files.date_systems import dated_from_1904
from lab.reading.files.grid import Grid
from lab.reading.layouts.role_columns import TOO_MANY_CELLS
from lab.reading.list_headers import ListHeadings, ListSheet
from lab.reading.list_totals import skip_non_rows
from lab.reading.outcome import ColumnUse, SheetPreview, Skipped, TableRead
from lab.reading.parsing.dates import Calendar
from lab.reading.parsing.figures import NUMBER, Notation
from lab.reading.parsing.formulas import NO_VALUE, UNCALCULATED
from lab.reading.parsing.period_cells import period_text
from lab.reading.request import NO_OPTIONS, InputFile, ReadOptions, opened

_TEXT_MARK = re.compile(r"^'(?=0)")  # '004512, which keeps a spreadsheet from dropping zeros
_MATCH_IT = Advice(
    "; if it goes by another heading, say so under [columns] in a --profile",
    page="; if it goes by another heading, say below what each column holds",
    program="",
)


class ListedRow(NamedTuple):
    place: str
    cells: dict[str, str]


@dataclass(frozen=True)
class PlainList:
    """The rows of a list. Iterating over it gives them."""

    rows: tuple[ListedRow, ...]
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()
    tables: tuple[TableRead, ...] = ()
    """What each sheet's columns were taken for. One that is not used has no role."""
    titles: tuple[Skipped, ...] = ()
    """The rows above the headings."""

    def __iter__(self) -> Iterator[ListedRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def notes(self) -> tuple[str, ...]:
        """What was skipped or taken on trust."""
        return (*map(str, self.skipped), *self.warnings)

    def headings(self, role: str) -> list[str]:
        """Those of the columns that have a role. With "", those that nothing was made of."""
        uses = (use for table in self.tables for use in table.columns)
        return list(dict.fromkeys(use.heading for use in uses if use.role == role))


def read_list(file: InputFile, form: ListForm, options: ReadOptions = NO_OPTIONS) -> PlainList:
    """Read a list by a form. A profile's `columns` come before the form's spellings.

    Every role of the form is in each row's cells, blank if the file lacks it. A `unit` is filled
    from a number's heading, as in `Volume (m3)`, or from the options. Each row of the file is in
    `rows`, `skipped` or `titles`, and each column is in `tables`.
    """
    return _ListReader(form, options.settled(), options.skip_bad_rows).read(file)


def preview_list(
    file: InputFile, form: ListForm, rows: int = 20, options: ReadOptions = NO_OPTIONS
) -> list[SheetPreview]:
    """What `lab.preview` gives for a lab's file, for matching a list's columns by hand."""
    profile = options.settled()
    sheets = map(ListHeadings(form, profile).divided, unpack(opened(file), profile.encoding)[0])
    previews = []
    for sheet in sheets:
        shown = (*sheet.titles, sheet.header, *sheet.grid.rows(sheet.at + 1, sheet.at + rows))
        source, header = sheet.grid.source, len(sheet.titles)
        previews.append(SheetPreview(source, tuple(map(tuple, shown)), header, sheet.roles))
    return previews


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

    Every field of `columns` is in each row's cells, blank if the file lacks it, and any other
    column goes by its heading, in lower_snake_case. The fields in `numbers` come out like
    `1234.5`, and those in `dates` like `2025-06-30` or `2025-06`. A `unit` field is filled from a
    number's heading, as in `Volume (m3)`, or from the options.
    """

    def column(name: str) -> ListColumn:
        holds: Literal["text", "date"] = "date" if name in dates else "text"
        spellings = literally(name, *columns.get(name, ()))
        return ListColumn(name, spellings, "number" if name in numbers else holds, numbered=True)

    expected = {name: column(name) for name in (*columns, *required, *numbers, *dates)}
    form = ListForm(expected, required=[(name,) for name in required])
    profile = options.settled().model_copy(update={"columns": {}, "sheets": ()})
    return _ListReader(form, profile, options.skip_bad_rows, keeps_other_columns=True).read(file)


@dataclass(frozen=True)
class _ListReader:
    form: ListForm
    profile: Profile
    skip_bad_rows: bool
    keeps_other_columns: bool = False

    def read(self, file: InputFile) -> PlainList:
        grids, skipped = unpack(opened(file), self.profile.encoding)
        wanted = self._wanted(grids)
        skipped += (_passed_over(grid) for grid in grids if grid not in wanted)
        sheets = list(map(ListHeadings(self.form, self.profile).divided, wanted))
        if all(map(self._lacks, sheets)):
            raise InputError(*(Problem(s.place, self._lacks(s) + _MATCH_IT) for s in sheets))
        problems: list[Problem] = []
        warnings = tuple(dict.fromkeys(warning for grid in grids for warning in grid.warnings))
        whole = PlainList((), tuple(skipped), warnings)
        most_known = max(sheet.known for sheet in sheets)
        for sheet in sheets:
            if self.form.key and sheet.known == 1 < most_known:  # Notes that mention "account".
                part = PlainList((), (Skipped(sheet.grid.source.at(), "a sheet that is no list"),))
            else:
                part = self._sheet(sheet, problems)
            whole = _joined(whole, part)
        refuse(problems)
        return whole

    def _wanted(self, grids: list[Grid]) -> list[Grid]:
        named = set(map(folded, self.profile.sheets))
        chosen = [grid for grid in grids if folded(grid.source.sheet) in named]
        return chosen or [grid for grid in grids if not grid.hidden or grid is grids[0]]

    def _lacks(self, sheet: ListSheet) -> str:
        """What a sheet lacks, in words, or nothing."""
        has_a_unit = self.profile.unit or sheet.unit(self.form.holding("number"))
        given = {*sheet.roles, "unit"} if has_a_unit else set(sheet.roles)
        missing = [group[0] for group in self.form.required if given.isdisjoint(group)]
        return f"has no column for {' or '.join(missing)}" if missing else ""

    def _sheet(self, sheet: ListSheet, problems: list[Problem]) -> PlainList:
        source, body = sheet.grid.source, sheet.grid.part(sheet.at + 1)
        if lacks := self._lacks(sheet):
            return PlainList((), (Skipped(source.at(), f"a sheet that {lacks}"),))
        row_filter, cells = RowFilter(source, body.cells.index), self._texts(sheet, body)
        skip_non_rows(self.form, sheet, body, cells, row_filter)
        if key := self.form.key:
            cells[key] = cells[key].map(partial(_TEXT_MARK.sub, ""))
            self._skip_by_key(cells[key], row_filter)
        row_filter.fail(body.overflowing(), TOO_MANY_CELLS)
        for column in cells.values() if body.has_uncalculated else ():
            row_filter.fail(column.where(lambda cell: UNCALCULATED in cell), NO_VALUE)
        doubt = self._make_plain(sheet, cells, row_filter)
        problems += row_filter.problems(skip_bad_rows=self.skip_bad_rows)
        kept = row_filter.kept()
        texts = zip(*(column.only(kept).rows() for column in cells.values()), strict=True)
        rows = (
            ListedRow(source.at(number), dict(zip(cells, row, strict=True)))
            for number, row in zip(row_filter.rows[kept].tolist(), texts, strict=True)
        )
        top = source.at(sheet.grid.number(0))
        return PlainList(
            rows=tuple(rows),
            skipped=tuple(row_filter.skipped()),
            warnings=(f"{source.at()}: {doubt}",) if doubt else (),
            tables=(_as_read(sheet, body),),
            titles=(Skipped(top, "above the headings", len(sheet.titles)),) if sheet.titles else (),
        )

    def _skip_by_key(self, keys: Column[str], rows: RowFilter) -> None:
        if left_out := set(map(folded, self.profile.skip)):
            rows.skip(keys.where(lambda key: folded(key) in left_out), "left out by the profile")
        if self.skip_bad_rows:
            rows.skip(~keys.where(bool), f"bad row: it names no {self.form.key}")

    def _texts(self, sheet: ListSheet, body: Grid) -> dict[str, Column[str]]:
        """Each role's column as it was typed, with a unit for the rows that have none."""
        cells = {role: _together(body, sheet.columns(role)) for role in self.form.columns}
        for number in sheet.columns("") if self.keeps_other_columns else ():
            if name := words(sheet.header[number]).replace(" ", "_"):
                cells.setdefault(name, body.column(number))
        for role in self.form.holding("date") if body.from_1904 else ():
            cells[role] = cells[role].map(dated_from_1904)
        if "unit" in cells:
            numbers = self.form.holding("number")
            default = sheet.unit(numbers) or self.profile.unit
            times = sheet.multiplier((*numbers, "unit"))
            cells["unit"] = cells["unit"].map(lambda unit: prefixed(times, unit or default))
        return cells

    def _make_plain(self, sheet: ListSheet, cells: dict[str, Column[str]], rows: RowFilter) -> str:
        """Put numbers and dates in their plain forms. Gives any doubt about the decimal mark."""
        numbers, dates, kept = self.form.holding("number"), self.form.holding("date"), rows.kept()
        figures = (cell for role in numbers for cell in cells[role].values)
        days = (cell for role in dates for cell in cells[role].only(kept).values)
        notation = Notation.of(figures, sheet.grid.writing, self.profile.decimal, sheet.header)
        order = self.profile.dates
        calendar = Calendar(order) if order else Calendar.of(days, sheet.header)
        for role in numbers:
            cells[role] = rows.apply(partial(_number, notation, role), cells[role])
        for role in dates:
            cells[role] = rows.apply(partial(period_text, calendar), cells[role])
        return notation.doubt


def _together(body: Grid, numbers: list[int]) -> Column[str]:
    """Some columns as one, such as a street and a town."""
    columns = [body.column(number) for number in numbers] or [Column.filled("", len(body.cells))]
    if len(columns) == 1:
        return columns[0]
    return combine(lambda *cells: ", ".join(filter(None, cells)), *columns)


def _number(notation: Notation, role: str, text: str) -> str:
    if not text:
        return ""
    if not NUMBER.fullmatch(narrowed(text)):
        raise InputError(f'the {role} "{text}" is not a number')
    return format(notation.number(narrowed(text)), "f")


def _passed_over(grid: Grid) -> Skipped:
    return Skipped(grid.source.at(), "a hidden sheet" if grid.hidden else "left out by the profile")


def _as_read(sheet: ListSheet, body: Grid) -> TableRead:
    """A column with neither a heading nor anything in it is not worth naming."""
    uses = (
        ColumnUse(heading or f"column {number + 1}", role)
        for number, (heading, role) in enumerate(zip(sheet.header, sheet.roles, strict=True))
        if heading or any(body.column(number).values)
    )
    return TableRead(sheet.grid.source, "list", sheet.grid.number(sheet.at), tuple(uses))


def _joined(first: PlainList, second: PlainList) -> PlainList:
    return PlainList(
        rows=first.rows + second.rows,
        skipped=first.skipped + second.skipped,
        warnings=first.warnings + second.warnings,
        tables=first.tables + second.tables,
        titles=first.titles + second.titles,
    )
