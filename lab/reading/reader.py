"""The stages put together."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

import pandas as pd

from lab.bench.among_results import bench_reading
from lab.common.advice import abridged, in_a_program
from lab.common.garbage import collector_paused
from lab.common.problems import InputError, Problem, refuse, require, reworded
from lab.reading.cells.interpreter import Interpreted, conventions, interpret
from lab.reading.certificates.grids import certificate_of, once_for_all_pages
from lab.reading.certificates.previews import head_previews
from lab.reading.count.sheet import SheetOutcome, counted
from lab.reading.count.tables import ValueCells
from lab.reading.count.totals import count_warnings, figure_count
from lab.reading.files.containers import unpack_all
from lab.reading.layouts.detection import likely_header
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.linking import linked, lists_for, shared_key
from lab.reading.layouts.sites_from_titles import placed
from lab.reading.layouts.table import RoleTable
from lab.reading.outcome import Reading, SheetPreview, Skipped
from lab.reading.request import NO_OPTIONS, InputFile, ReadOptions, Upload, opened
from lab.reading.results.assembly import results_of, unknown_names
from lab.reading.results.site_names import one_spelling_each
from lab.reading.results.with_pdfs import with_pdfs
from lab.reading.sheets import Found, find_tables, tables_in
from lab.records import StandardResults


def _linked_tables(
    found: Found, options: ReadOptions, problems: list[Problem]
) -> dict[SheetOutcome, RoleTable]:
    """The tables of results, each with the details of its samples."""
    tables, faulty, lists = {}, {}, found.samples
    for sheet, table in found.results.items():
        try:
            its_lists = lists_for(table, lists, list(found.results.values()))
            tables[sheet] = linked(table, its_lists, options.find_planned)
        except InputError as error:
            faulty[sheet] = list(error.problems)
    problems += found.go_on_without(faulty, readable=tables)
    for samples in lists:
        if not any(shared_key(table, samples) for table in found.results.values()):
            place = samples.understood.source.at()
            found.warnings.append(
                f"{place}: has no analyte that is known, and no results link to it"
            )
    return tables


def _interpret_all(
    found: Found, options: ReadOptions, problems: list[Problem]
) -> dict[SheetOutcome, Interpreted]:
    profile = options.settled()
    by_file: dict[str, dict[SheetOutcome, RoleTable]] = {}
    for sheet, table in _linked_tables(found, options, problems).items():
        by_file.setdefault(table.understood.source.file, {})[sheet] = table
    parts = {}
    for file, by_sheet in by_file.items():
        tables = list(by_sheet.values())
        calendar, notation = conventions(tables, profile)
        if notation.doubt:
            found.warnings.append(f"{file}: {notation.doubt}")
        for sheet, table in zip(by_sheet, placed(tables, profile, Headings(profile)), strict=True):
            parts[sheet] = interpret(table, profile, calendar, notation)
            sheet.values = ValueCells.of(table, parts[sheet].row_filter.reasons())
    return parts


def _without_unreadable(found: Found, parts: dict[SheetOutcome, Interpreted]) -> list[Interpreted]:
    """Skip a sheet of which no row can be read, where its workbook has one with results.

    A sheet with only some bad rows is a sheet of results, and those rows have to be mended. Nor
    is one skipped for what its file leaves open, such as the order of day and month.
    """
    readable = [sheet for sheet, part in parts.items() if part.row_filter.kept().any()]
    faulty = {}
    for sheet, part in parts.items():
        if sheet in readable or part.row_filter.problems(skip_bad_rows=True):
            continue
        if problems := part.row_filter.problems(skip_bad_rows=False):
            faulty[sheet] = problems
    found.go_on_without(faulty, readable)
    return [part for sheet, part in parts.items() if not sheet.left_out]


def _nothing_found(found: Found, skipped: list[Skipped]) -> InputError:
    if not (found.results or found.row_filters or found.benches):
        cause = "lists samples, but no analyte or result; read it together with the lab's results"
        problems = [Problem(table.understood.source.at(), cause) for table in found.samples]
        return InputError(*problems or [Problem("", "there is no file to read")])
    files = dict.fromkeys(table.understood.source.file for table in found.results.values())
    files |= dict.fromkeys(each.source.file for each in found.row_filters)
    files |= dict.fromkeys(each.grid.source.file for each in found.benches)
    doubts = (warning for table in found.results.values() for warning in table.warnings)
    return InputError(
        Problem(", ".join(files), "holds no results"),
        *(Problem(part.place, f"{part.count:,} skipped: " + part.reason) for part in skipped),
        *doubts,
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
    unread = (replace(each, reason=in_a_program(each.reason)) for each in reading.figures.unread)
    return replace(
        reading,
        skipped=tuple(replace(part, reason=in_a_program(part.reason)) for part in reading.skipped),
        warnings=tuple(map(in_a_program, reading.warnings)),
        figures=replace(reading.figures, unread=tuple(unread)),
    )


def _read(files: Sequence[InputFile | pd.DataFrame], options: ReadOptions) -> Reading:
    problems: list[Problem] = []
    with collector_paused():
        found = find_tables(files, options.settled(), problems)
        if not found.pdfs:
            return _reading(found, options, problems)
        has_tables = found.sheets or problems
        tables = _reading(found, options, problems) if has_tables else None
    reading = with_pdfs(tables, found.pdfs, partial(_read_pdf, options))
    return reading if tables else replace(reading, skipped=(*found.skipped, *reading.skipped))


def _read_pdf(options: ReadOptions, pdf: Upload) -> Reading:
    profile = options.settled()
    certificate = certificate_of(pdf, Headings(profile), skip_bad_rows=options.skip_bad_rows)
    reading = _reading(tables_in(certificate.grids, [], profile), options, [])
    return replace(
        reading,
        skipped=(*reading.skipped, *certificate.skipped),
        warnings=(*certificate.warnings, *once_for_all_pages(pdf.name, reading.warnings)),
        figures=reading.figures + certificate.figures,
    )


def _reading(found: Found, options: ReadOptions, problems: list[Problem]) -> Reading:
    profile = options.settled()
    with collector_paused():
        parts = _without_unreadable(found, _interpret_all(found, options, problems))
        row_filters = [*(part.row_filter for part in parts), *found.row_filters]
        for row_filter in row_filters:
            problems += row_filter.problems(skip_bad_rows=options.skip_bad_rows)
        worked = bench_reading(found.benches, options, problems)
        refuse(problems)
        parts = one_spelling_each(parts, profile)
        headings = Headings(profile)
        sheets = tuple(counted(sheet, headings) for sheet in found.sheets)
        figures = figure_count(sheets)
        results = StandardResults(chain(results_of(parts), found.ready, worked.results))
    skipped = [*found.skipped, *worked.skipped]
    skipped += chain.from_iterable(each.skipped() for each in row_filters)
    if not results:
        raise _nothing_found(found, skipped)
    of_count = count_warnings(figures, len(results) - len(worked.results))
    warnings = chain(found.warnings, worked.warnings, *(part.warnings for part in parts), of_count)
    return Reading(
        results=results,
        skipped=tuple(skipped),
        unknown=unknown_names(parts, found.ready),
        warnings=tuple(map(abridged, dict.fromkeys(warnings))),
        tables=tuple(table.understood for table in (*found.results.values(), *found.samples)),
        figures=figures,
        sheets=sheets,
        benches=worked.benches,
        bench_flags=worked.bench_flags,
    )


def preview(
    file: InputFile, rows: int = 20, options: ReadOptions = NO_OPTIONS
) -> list[SheetPreview]:
    """The first rows of each sheet, for mapping columns by hand when `read` cannot."""
    profile = options.settled()
    headings = Headings(profile)
    previews = []
    grids, _, pdfs = unpack_all(opened(file), profile.encoding)
    for grid in grids:
        at = likely_header(grid, headings)
        shown = tuple(map(tuple, grid.rows(0, at + rows)))
        roles = tuple(map(headings.role, shown[at]))
        previews.append(SheetPreview(source=grid.source, rows=shown, header=at, roles=roles))
    return previews + [head for pdf in pdfs for head in head_previews(pdf, headings)]
