"""A bench sheet in a file, with its headings, names, dates and figures put in their plain forms.

site,sample,date,kind,test,role,sample_ml,seed_ml,initial_do,final_do
MH-1,S1,2025-06-10,composite,BOD,sample,6,4,8.7,4.0
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lab.analytes import analyte_name
from lab.bench.cells import COLUMNS, OF_THE_BATCH, described, figure_in
from lab.bench.methods import TESTS
from lab.bench.rows import OF_A_SAMPLE, BenchRole
from lab.bench.texts import SheetText
from lab.column_roles import RoleSpellings, squeezed
from lab.common.advice import give
from lab.common.problems import InputError, Problem, located
from lab.common.text import excerpt, words
from lab.list_forms import ListForm
from lab.names import identify
from lab.profiles import Profile
from lab.reading.cells.samples import Sampler
from lab.reading.files.date_systems import dated_from_1904
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.role_columns import TOO_MANY_CELLS
from lab.reading.list_headers import ListHeadings, ListSheet
from lab.reading.parsing.dates import Calendar
from lab.reading.parsing.figures import Notation
from lab.reading.request import FindPlanned, ReadOptions, UnsettledError
from lab.sample_numbers import our_number, our_numbers
from lab.vocabulary import data

_READINGS = sorted({test.readings for test in TESTS.values()})
_FORM = ListForm(COLUMNS, required=list(zip(*_READINGS, strict=True)))
_FIRST_READING = RoleSpellings({first: COLUMNS[first].spellings for first, _ in _READINGS})
_ROLES = RoleSpellings(data("bench_sheets")["roles"])
_TEST_NAMES = ", ".join(map(analyte_name, TESTS))
_DATES = ("date", "started", "ended")
_UNITS = {"_ml": "mL", "_g": "g", "_do": "mg/L", "_mg_l": "mg/L"}
"""By the end of a column's name."""


def as_bench_sheet(grid: Grid, profile: Profile) -> ListSheet | None:
    """A sheet is one if it has a column for each of a test's two readings."""
    cells = {cell.partition("(")[0] for row in grid.head for cell in row if cell[:1].isalpha()}
    if not any(map(_FIRST_READING.role, cells)):
        return None
    sheet = ListHeadings(_FORM, profile).divided(grid)
    return sheet if any(set(pair) <= set(sheet.roles) for pair in _READINGS) else None


def sheet_text(sheet: ListSheet, options: ReadOptions, test: str = "") -> SheetText:
    """`test` is for a sheet that names none, in a column, a heading or a title."""
    _refuse_other_units(sheet)
    profile = options.settled()
    typed = dict(_typed_rows(sheet, profile))
    if options.find_planned:
        typed = _with_planned_details(typed, options.find_planned)
    numbers = _FORM.holding("number")
    figures = [cells.get(column, "") for cells in typed.values() for column in numbers]
    notation = Notation.of(figures, sheet.grid.writing, profile.decimal, sheet.header)
    days = [cells.get(column, "") for cells in typed.values() for column in _DATES]
    calendar = Calendar(profile.dates) if profile.dates else Calendar.of(days, sheet.header)
    sampler, test = Sampler(profile, calendar, notation), test or _test_named_by(sheet)
    source, body = sheet.grid.source, sheet.grid.part(sheet.at + 1)
    text = SheetText(source)
    text.wrong = dict.fromkeys(map(int, body.cells.index[body.overflowing()]), TOO_MANY_CELLS)
    text.warnings = [*_unused_columns(sheet, body), *filter(None, [notation.doubt])]
    for number, cells in typed.items():
        if number not in text.wrong:
            with located(source.at(number)):
                _add_row(text, number, cells, sampler, test)
    _one_description_each(text)
    text.warnings += _numbers_at_two_sites(text)
    return text


def _typed_rows(sheet: ListSheet, profile: Profile) -> Iterator[tuple[int, dict[str, str]]]:
    """A detail above the table, such as `Site: MH-1`, is for the rows that leave it blank."""
    details = Headings(profile).details(sheet.titles)
    above = {role: detail.text for role, detail in details.items() if role in COLUMNS}
    for position, row in enumerate(sheet.grid.rows(sheet.at + 1), start=sheet.at + 1):
        if list(row) in sheet.heading_rows:
            continue
        named = zip(sheet.roles, row, strict=True)
        cells = {column: cell for column, cell in named if column in COLUMNS and cell}
        if "sample" in sheet.roles:
            cells.setdefault("sample", "")
        if sheet.grid.from_1904:
            cells |= {name: dated_from_1904(cells[name]) for name in _DATES if name in cells}
        yield sheet.grid.number(position), above | cells


def _with_planned_details(
    typed: dict[int, dict[str, str]], find: FindPlanned
) -> dict[int, dict[str, str]]:
    """A row that has one of the utility's own numbers need not say where or when."""
    numbers = our_numbers(cells.get("sample", "") for cells in typed.values())
    known = {n: described(sample) for n, sample in find(numbers).items()} if numbers else {}
    return {n: known.get(our_number(row.get("sample", "")), {}) | row for n, row in typed.items()}


def _add_row(
    text: SheetText, number: int, typed: Mapping[str, str], sampler: Sampler, test: str
) -> None:
    try:
        cells = _plain(typed, sampler, test)
        for column in OF_THE_BATCH:
            if (said := cells.pop(column, "")) and text.details.setdefault(column, said) != said:
                label, earlier = COLUMNS[column].label, text.details[column]
                raise InputError(f'{label} is "{said}" here and "{earlier}" above, in one batch')
        text.rows[number] = cells
    except UnsettledError:
        raise
    except InputError as error:
        text.wrong[number] = str(error)


def _plain(typed: Mapping[str, str], sampler: Sampler, test: str) -> dict[str, str]:
    cells = {**typed, "role": _role(typed), "test": key_of_test(typed.get("test", test))}
    for column in typed.keys() & set(_FORM.holding("number")):
        cells[column] = format(figure_in(typed[column], column, sampler.notation), "f")
    for column in ("started", "ended"):
        if moment := sampler.calendar.moment(typed.get(column, "")):
            cells[column] = f"{moment.at():%Y-%m-%d %H:%M}"
    if cells["role"] not in OF_A_SAMPLE:
        return {c: cell for c, cell in cells.items() if c not in ("site", "sample", "date", "kind")}
    if not (day := sampler.calendar.moment(typed.get("date", ""))):
        raise InputError("the sample has no date")
    if typed.get("sample") == "":
        raise InputError("the sample has no number")
    if not (site := typed.get("site") or sampler.profile.site):
        raise InputError("there is no site; add a site column, or " + give("site"))
    return cells | {
        "site": sampler.full_site(site),
        "sample": typed.get("sample") or day.day.isoformat(),
        "date": day.day.isoformat(),
        "kind": str(sampler.kind(None, typed.get("kind", ""), "", "", "")),
    }


def _role(typed: Mapping[str, str]) -> str:
    """With no role given, a row called `Blank` or `GGA 2` is still a control."""
    if said := typed.get("role"):
        if not (role := _ROLES.role(said)):
            raise InputError(f'"{excerpt(said)}" is not a role (expected {", ".join(BenchRole)})')
        return role.name
    named = (_ROLES.role(typed.get(column, "")) for column in ("kind", "sample", "site"))
    return next((role.name for role in named if role and role.name != "sample"), "sample")


def key_of_test(name: str) -> str:
    """The key of a test, by any of its analyte's names."""
    if not name:
        raise InputError(f"the test is not named; add a column headed test ({_TEST_NAMES})")
    if (key := name if name in TESTS else identify(name).key) not in TESTS:
        raise InputError(f'"{excerpt(name)}" is not worked out here (expected {_TEST_NAMES})')
    return key


def _test_named_by(sheet: ListSheet) -> str:
    """As the heading `BOD (mg/L)` does, or the title `TSS bench sheet`."""
    titles = [sheet.grid.source.sheet, *(cell for row in sheet.titles for cell in row)]
    names = [*sheet.header, *titles, *words(" ".join(titles)).split()]
    keys = {identify(name).key for name in names if name} & TESTS.keys()
    return keys.pop() if len(keys) == 1 else ""


def _refuse_other_units(sheet: ListSheet) -> None:
    for column in _FORM.holding("number"):
        expected = next((unit for end, unit in _UNITS.items() if column.endswith(end)), "")
        unit = sheet.unit([column])
        if expected and unit and squeezed(unit) != squeezed(expected):
            heading = sheet.header[sheet.roles.index(column)]
            raise InputError(Problem(sheet.place, f'"{heading}" has to be given in {expected}'))


def _unused_columns(sheet: ListSheet, body: Grid) -> Sequence[str]:
    filled = [n for n in sheet.columns("") if any(body.column(n).values)]
    unused = "; ".join(sheet.header[n] or f"column {n + 1}" for n in filled)
    return [f"nothing is taken from these columns: {unused}"] if unused else []


def _one_description_each(text: SheetText) -> None:
    """The bottles of a sample must agree on its date and kind, or they would make two results."""
    first_rows: dict[tuple[str, str], int] = {}
    for number, cells in list(text.rows.items()):
        if "sample" not in cells:
            continue
        first = first_rows.setdefault((cells["site"], cells["sample"]), number)
        for column in ("date", "kind"):
            if cells[column] != (earlier := text.rows[first][column]):
                text.rows.pop(number, None)
                text.wrong[number] = (
                    f"the {column} of sample {cells['sample']} is {cells[column]} here, but "
                    f"{earlier} in row {first}; if they are two samples, give each its own number"
                )


def _numbers_at_two_sites(text: SheetText) -> Iterator[str]:
    """A slip in one bottle's site would divide a sample in two. Without numbers, dates serve."""
    sites: dict[str, dict[str, None]] = defaultdict(dict)
    for cells in text.rows.values():
        if "sample" in cells and cells["sample"] != cells["date"]:
            sites[cells["sample"]][cells["site"]] = None
    for sample, named in sites.items():
        if len(named) > 1:
            yield f"sample {sample} is at {' and at '.join(named)}, so each has its own result"
