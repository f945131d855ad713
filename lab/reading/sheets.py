"""What each sheet of some files holds, and what becomes of it as the stages go on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from os import PathLike

import pandas as pd

from lab.bench.among_results import BESIDE_RESULTS
from lab.bench.sheets import as_bench_sheet
from lab.common.problems import InputError, Problem, attempt, refuse, require
from lab.common.text import words
from lab.profiles import Profile
from lab.reading.cells.flows import stray_flows
from lab.reading.cells.row_filter import RowFilter
from lab.reading.count.marking import IN_AN_UNREAD_SHEET, listed_skip
from lab.reading.count.sheet import SheetOutcome
from lab.reading.files.containers import unpack_all
from lab.reading.files.data_frames import frame_grid
from lab.reading.files.grid import Grid
from lab.reading.flat_frames import flat_outcome, flat_results, is_flat, without_uncounted
from lab.reading.layouts.detection import detect, not_understood
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.notes import notes_on
from lab.reading.layouts.table import RoleTable
from lab.reading.layouts.titles import titled
from lab.reading.list_headers import ListSheet
from lab.reading.outcome import Skipped
from lab.reading.parsing.values import looks_like_value
from lab.reading.request import InputFile, Upload, opened
from lab.records import Result
from lab.vocabulary import mentions


@dataclass
class Found:
    """What the files hold, before any of it is interpreted."""

    sheets: list[SheetOutcome] = field(default_factory=list)
    tables: dict[SheetOutcome, RoleTable] = field(default_factory=dict)
    """For each sheet that is to be read, its table of results or its list of samples."""
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ready: list[Result] = field(default_factory=list)
    """The results in frames that `lab.to_frame` made, which need no interpreting."""
    row_filters: list[RowFilter] = field(default_factory=list)
    """The account of those frames' rows."""
    pdfs: list[Upload] = field(default_factory=list)
    """These are read one by one, after the rest."""
    benches: dict[SheetOutcome, ListSheet] = field(default_factory=dict)
    """Bench sheets, whose rows are bottles and not results."""

    @property
    def results(self) -> dict[SheetOutcome, RoleTable]:
        return {s: t for s, t in self.tables.items() if t.understood.layout != "samples"}

    @property
    def samples(self) -> list[RoleTable]:
        return [table for table in self.tables.values() if table.understood.layout == "samples"]

    def add(self, other: "Found") -> None:
        self.sheets += other.sheets
        self.tables |= other.tables
        self.skipped += other.skipped
        self.warnings += other.warnings
        self.benches |= other.benches

    def leave_out(self, sheet: SheetOutcome, reason: str, *doubts: str) -> None:
        """Skip a whole sheet. With `doubts`, it may hold results, and so is not understood."""
        self.tables.pop(sheet, None)
        self.skipped.append(Skipped(sheet.grid.source.at(), reason))
        self.warnings += doubts
        sheet.left_out = IN_AN_UNREAD_SHEET if doubts else listed_skip(reason)

    def go_on_without(
        self, faulty: dict[SheetOutcome, list[Problem]], readable: Iterable[SheetOutcome]
    ) -> list[Problem]:
        """Skip each faulty sheet whose workbook has a readable one. Gives the others' problems."""
        files = {sheet.grid.source.file for sheet in readable}
        refused = []
        for sheet, problems in faulty.items():
            source = sheet.grid.source
            if source.sheet and not source.page and source.file in files:
                doubt = f"{problems[0].place}: the sheet was skipped: {problems[0].cause}"
                self.leave_out(sheet, "a sheet that could not be read", doubt)
            else:
                refused += problems
        return refused


def _unwanted(grid: Grid, profile: Profile, *, alone: bool) -> str:
    """Why a sheet is not to be read, if it is not. `QC` is not read, but `Results and QC` is."""
    sheet = grid.source.sheet
    if profile.sheets and sheet and not grid.source.page:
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


def _keep_those_about_samples(found: Found) -> None:
    """Beside a dated table, one with no dates or samples is taken for limits or methods."""
    if not any(table.is_dated for table in found.tables.values()):
        return
    for sheet, table in list(found.tables.items()):
        if not table.is_about_samples:
            place = table.understood.source.at()
            doubt = f"{place}: has values, but no dates or samples, and was not read"
            found.leave_out(sheet, "a table with no dates or samples", doubt)


def _add_table(sheet: SheetOutcome, grid: Grid, headings: Headings, found: Found) -> None:
    if table := detect(grid, headings):
        found.warnings += stray_flows(table, grid, headings)
        found.tables[sheet] = titled(table, grid, headings) if "value" in table.frame else table
        sheet.areas, sheet.layout = table.areas, table.understood.layout


def _add_benches(benches: dict[SheetOutcome, ListSheet], found: Found) -> None:
    """Beside a table of results, a bench sheet would only give them a second time."""
    for sheet, bench in benches.items():
        if found.results:
            found.leave_out(sheet, "a bench sheet")
            found.warnings.append(f"{bench.grid.source.at()}: " + BESIDE_RESULTS)
        else:
            found.benches[sheet] = bench


def tables_in(grids: list[Grid], skipped: list[Skipped], profile: Profile) -> Found:
    """One file's tables, with an account of its other sheets."""
    headings, found = Headings(profile), Found(skipped=skipped)
    others: dict[SheetOutcome, Grid] = {}
    faulty: dict[SheetOutcome, list[Problem]] = {}
    benches: dict[SheetOutcome, ListSheet] = {}
    for whole in grids:
        grid, uncounted = without_uncounted(whole)
        sheet = SheetOutcome(whole, uncounted=uncounted)
        found.sheets.append(sheet)
        found.skipped += uncounted.skipped() if uncounted else ()
        found.warnings += grid.warnings
        if reason := _unwanted(grid, profile, alone=len(grids) == 1):
            found.leave_out(sheet, reason)
            continue
        if bench := as_bench_sheet(grid, profile):
            benches[sheet] = bench
            continue
        problems: list[Problem] = []
        attempt(problems, _add_table, sheet, grid, headings, found)
        if problems:
            faulty[sheet] = problems
        elif sheet not in found.tables:
            others[sheet] = grid
    _keep_those_about_samples(found)
    refuse(found.go_on_without(faulty, readable=found.results))
    _add_benches(benches, found)
    if not (found.tables or found.benches):
        left_out = (Problem(part.place, part.reason) for part in found.skipped)
        raise InputError(*(not_understood(grid, headings) for grid in others.values()), *left_out)
    for sheet, grid in others.items():
        doubts = [not_understood(grid, headings)] if _might_hold_results(grid, headings) else []
        found.leave_out(sheet, "no table of results", *map(str, doubts))
        found.warnings += notes_on(grid, list(found.results.values()), headings)
    return found


def _add_file(file: InputFile, profile: Profile, found: Found) -> None:
    grids, skipped, pdfs = unpack_all(opened(file), profile.encoding)
    found.pdfs += pdfs
    found.add(tables_in(grids, skipped, profile) if grids else Found(skipped=skipped))


def _add_frame(frame: pd.DataFrame, name: str, profile: Profile, found: Found) -> None:
    grid = frame_grid(frame, name)
    if len(grid.cells) < 2:  # Its headings are a row.
        raise InputError(Problem(name, "is empty"))
    if not is_flat(grid):
        found.add(tables_in([grid], [], profile))
        return
    results, row_filter = flat_results(grid, profile)
    found.ready += results
    found.row_filters.append(row_filter)
    found.sheets.append(flat_outcome(grid, row_filter))


def find_tables(
    files: Sequence[InputFile | pd.DataFrame], profile: Profile, problems: list[Problem]
) -> Found:
    """Take each file and each frame once. Where there are several frames, they are numbered."""
    found = Found()
    frames = {id(file): file for file in files if isinstance(file, pd.DataFrame)}
    others = [file for file in files if not isinstance(file, pd.DataFrame)]
    for file in others:
        require(file, str | PathLike | Upload, "a path, a lab.Upload or a pandas DataFrame")
    for file in dict.fromkeys(others):
        attempt(problems, _add_file, file, profile, found)
    for number, frame in enumerate(frames.values(), start=1):
        name = f"DataFrame {number}" if len(frames) > 1 else "DataFrame"
        attempt(problems, _add_frame, frame, name, profile, found)
    return found
