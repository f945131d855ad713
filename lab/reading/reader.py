"""The stages put together."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from os import PathLike

import pandas as pd

from lab.common.advice import in_a_program
from lab.common.garbage import collector_paused
from lab.common.problems import InputError, Problem, attempt, refuse, require, reworded
from lab.common.text import words
from lab.profiles import Profile
from lab.reading.cells.flows import stray_flows
from lab.reading.cells.interpreter import Interpreted, conventions, interpret
from lab.reading.cells.row_filter import RowFilter
from lab.reading.files.containers import unpack
from lab.reading.files.data_frames import frame_grid
from lab.reading.files.grid import Grid
from lab.reading.flat_frames import flat_results, is_flat, without_uncounted
from lab.reading.layouts.detection import detect, likely_header, not_understood
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.linking import linked, shared_key
from lab.reading.layouts.sites_from_titles import placed
from lab.reading.layouts.table import RoleTable
from lab.reading.layouts.titles import titled
from lab.reading.outcome import Reading, SheetPreview, Skipped
from lab.reading.parsing.values import looks_like_value
from lab.reading.request import NO_OPTIONS, InputFile, ReadOptions, Upload, opened
from lab.reading.results.assembly import results_of, unknown_names
from lab.records import Result, StandardResults
from lab.vocabulary import mentions


@dataclass
class _Found:
    """What the files hold, before any of it is interpreted."""

    results: list[RoleTable] = field(default_factory=list)
    samples: list[RoleTable] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ready: list[Result] = field(default_factory=list)
    """The results in frames that `lab.to_frame` made, which need no interpreting."""
    row_filters: list[RowFilter] = field(default_factory=list)
    """The account of those frames' rows."""

    def add(self, table: RoleTable) -> None:
        if table.understood.layout == "samples":
            self.samples.append(table)
        else:
            self.results.append(table)


def _unwanted(grid: Grid, profile: Profile, *, alone: bool) -> str:
    """Why a sheet is not to be read, if it is not. `QC` is not read, but `Results and QC` is."""
    sheet = grid.source.sheet
    if profile.sheets and sheet:
        is_listed = words(sheet) in map(words, profile.sheets)
        return "" if is_listed else "a sheet left out by the profile"
    if alone:
        return ""
    if grid.hidden:
        return "a hidden sheet"
    is_qc = mentions(sheet, "quality_control") and not mentions(sheet, "results_too")
    return "a sheet of lab quality control" if is_qc else ""


def _might_hold_results(grid: Grid, headings: Headings) -> bool:
    """Whether a sheet has an analyte and two values, such as `BOD`, `800` and `<5`, anywhere."""
    cells = {cell for row in grid.head for cell in row if cell}
    names = (cell for cell in cells if len(cell) > 2 and headings.analyte(cell))
    return sum(map(looks_like_value, cells)) > 1 and any(names)


def _about_samples(
    tables: list[RoleTable], skipped: list[Skipped], warnings: list[str]
) -> list[RoleTable]:
    """Beside a dated table, one with no dates or samples is taken for limits or methods."""
    if not any(table.is_dated for table in tables):
        return tables
    for table in tables:
        if not table.is_about_samples:
            place = table.understood.source.at()
            skipped.append(Skipped(place, "a table with no dates or samples"))
            warnings.append(f"{place}: has values, but no dates or samples, and was not read")
    return [table for table in tables if table.is_about_samples]


def _add_file(file: InputFile, profile: Profile, found: _Found) -> None:
    grids, skipped = unpack(opened(file), profile.encoding)
    _find_tables(grids, skipped, profile, found)


def _add_frame(frame: pd.DataFrame, name: str, profile: Profile, found: _Found) -> None:
    grid = frame_grid(frame, name)
    if len(grid.cells) < 2:  # Its headings are a row.
        raise InputError(Problem(name, "is empty"))
    if not is_flat(grid):
        _find_tables([grid], [], profile, found)
        return
    results, row_filter = flat_results(grid, profile)
    found.ready += results
    found.row_filters.append(row_filter)


def _add_all(
    files: Sequence[InputFile | pd.DataFrame], profile: Profile, found: _Found
) -> list[Problem]:
    """Add each file and each frame once. Where there are several frames, they are numbered."""
    problems: list[Problem] = []
    frames = {id(file): file for file in files if isinstance(file, pd.DataFrame)}
    others = [file for file in files if not isinstance(file, pd.DataFrame)]
    for file in others:
        require(file, str | PathLike | Upload, "a path, a lab.Upload or a pandas DataFrame")
    for file in dict.fromkeys(others):
        attempt(problems, _add_file, file, profile, found)
    for number, frame in enumerate(frames.values(), start=1):
        name = f"DataFrame {number}" if len(frames) > 1 else "DataFrame"
        attempt(problems, _add_frame, frame, name, profile, found)
    return problems


def _find_tables(
    grids: list[Grid], skipped: list[Skipped], profile: Profile, found: _Found
) -> None:
    """Add one file's tables to what was `found`, with an account of its other sheets."""
    headings = Headings(profile)
    tables, others = [], []
    for whole in grids:
        grid, uncounted = without_uncounted(whole)
        skipped += uncounted
        found.warnings += grid.warnings
        if reason := _unwanted(grid, profile, alone=len(grids) == 1):
            skipped.append(Skipped(grid.source.at(), reason))
        elif table := detect(grid, headings):
            found.warnings += stray_flows(table, grid, headings)
            tables.append(titled(table, grid, headings) if "value" in table.frame else table)
        else:
            others.append(grid)
    tables = _about_samples(tables, skipped, found.warnings)
    if not tables:
        left_out = (Problem(part.place, part.reason) for part in skipped)
        raise InputError(*(not_understood(grid, headings) for grid in others), *left_out)
    for grid in others:
        skipped.append(Skipped(grid.source.at(), "no table of results"))
        if _might_hold_results(grid, headings):
            found.warnings.append(str(not_understood(grid, headings)))
    found.skipped += skipped
    for table in tables:
        found.add(table)


def _interpret_all(found: _Found, profile: Profile, problems: list[Problem]) -> list[Interpreted]:
    by_file: dict[str, list[RoleTable]] = {}
    for table in found.results:
        if whole := attempt(problems, linked, table, found.samples):
            by_file.setdefault(table.understood.source.file, []).append(whole)
    for samples in found.samples:
        if not any(shared_key(table, samples) for table in found.results):
            place = samples.understood.source.at()
            found.warnings.append(
                f"{place}: has no analyte that is known, and no results link to it"
            )
    interpreted = []
    for tables in by_file.values():
        calendar, notation = conventions(tables, profile)
        if notation.doubt:
            found.warnings.append(f"{tables[0].understood.source.file}: {notation.doubt}")
        for table in placed(tables, profile, Headings(profile)):
            interpreted.append(interpret(table, profile, calendar, notation))
    return interpreted


def _nothing_found(found: _Found, skipped: list[Skipped]) -> InputError:
    if not (found.results or found.row_filters):
        cause = "lists samples, but no analyte or result; read it together with the lab's results"
        problems = [Problem(table.understood.source.at(), cause) for table in found.samples]
        return InputError(*problems or [Problem("", "there is no file to read")])
    files = dict.fromkeys(table.understood.source.file for table in found.results)
    files |= dict.fromkeys(each.source.file for each in found.row_filters)
    return InputError(
        Problem(", ".join(files), "holds no results"),
        *(Problem(part.place, f"{part.count:,} skipped: " + part.reason) for part in skipped),
    )


def read(*files: InputFile | pd.DataFrame, options: ReadOptions = NO_OPTIONS) -> Reading:
    """Read lab files or pandas frames, in any layout, into results in the catalogue's units.

    Files are read together, so a table of results finds its samples in another file.
    Raises `InputError` with every problem in them.
    """
    require(options, ReadOptions, "a lab.ReadOptions as the options")
    if not any(isinstance(file, pd.DataFrame) for file in files):
        return _read(files, options)
    try:  # Only a program has frames, so advice names no option of the command line.
        reading = _read(files, options)
    except InputError as error:
        raise reworded(error, in_a_program) from None
    return replace(
        reading,
        skipped=tuple(replace(part, reason=in_a_program(part.reason)) for part in reading.skipped),
        warnings=tuple(map(in_a_program, reading.warnings)),
    )


def _read(files: Sequence[InputFile | pd.DataFrame], options: ReadOptions) -> Reading:
    profile, found = options.settled(), _Found()
    with collector_paused():
        problems = _add_all(files, profile, found)
        parts = _interpret_all(found, profile, problems)
        row_filters = [*(part.row_filter for part in parts), *found.row_filters]
        for row_filter in row_filters:
            problems += row_filter.problems(skip_bad_rows=options.skip_bad_rows)
        refuse(problems)
        results = StandardResults(chain(results_of(parts), found.ready))
    skipped = [*found.skipped, *chain.from_iterable(each.skipped() for each in row_filters)]
    if not results:
        raise _nothing_found(found, skipped)
    warnings = chain(found.warnings, *(part.warnings for part in parts))
    return Reading(
        results=results,
        skipped=tuple(skipped),
        unknown=unknown_names(parts, found.ready),
        warnings=tuple(dict.fromkeys(warnings)),
        tables=tuple(table.understood for table in (*found.results, *found.samples)),
    )


def preview(
    file: InputFile, rows: int = 20, options: ReadOptions = NO_OPTIONS
) -> list[SheetPreview]:
    """The first rows of each sheet, for mapping columns by hand when `read` cannot."""
    profile = options.settled()
    headings = Headings(profile)
    previews = []
    for grid in unpack(opened(file), profile.encoding)[0]:
        at = likely_header(grid, headings)
        shown = tuple(map(tuple, grid.rows(0, at + rows)))
        roles = tuple(map(headings.role, shown[at]))
        previews.append(SheetPreview(source=grid.source, rows=shown, header=at, roles=roles))
    return previews
