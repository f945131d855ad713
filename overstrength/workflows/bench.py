"""Keeping a bench sheet, and reporting its results. Every reading is kept as it was typed."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sqlmodel import col

from lab import InputError, Reading, ReadOptions, Sample, Upload
from lab.bench.cells import COLUMNS, OF_THE_BATCH, RowText
from lab.bench.files import sheets_in
from lab.bench.methods import TESTS
from lab.bench.rows import BenchRole
from lab.bench.sheets import SheetText, key_of_test
from lab.common.problems import Problem, located, refuse
from lab.common.text import tidy
from lab.reading.request import NO_OPTIONS
from overstrength.access import Actor, Role
from overstrength.ledger.attachments import attach_files
from overstrength.ledger.bench.adding import as_on_record, new_row, refuse_unfit_rows
from overstrength.ledger.bench.reporting import due_from, link_results, results_from
from overstrength.ledger.bench.sheets import (
    WHOLE_BATCH,
    StoredSheet,
    load_sheet,
    load_sheets,
    write_cells,
)
from overstrength.ledger.imports.comparing import Revision
from overstrength.ledger.imports.entering import enter_results
from overstrength.ledger.imports.planning import plan_import
from overstrength.ledger.imports.report import ImportReport
from overstrength.store.database import Database
from overstrength.store.tables import BenchSheet
from overstrength.store.work import Work, local, required

_OF_A_ROW = {"bottle", "report", "left_out", *(c for c in COLUMNS if COLUMNS[c].holds == "number")}
_LONGEST = 300


class TypedCell(NamedTuple):
    line: int
    heading: str
    text: str
    seen: str | None = None
    """What the cell held for whoever typed in it."""


def start_sheet(
    db: Database,
    actor: Actor,
    test: str,
    samples: Sequence[Sample],
    volumes: Sequence[str] = ("",),
    seed_ml: str = "",
) -> int:
    """A blank, a standard, any seed control, and for each sample a row of each volume in mL."""
    with db.work(actor, Role.TECHNICIAN) as work:
        test = key_of_test(test)
        rows = [new_row(test, BenchRole.BLANK), new_row(test, BenchRole.STANDARD, seed_ml=seed_ml)]
        if seed_ml.strip():
            rows.insert(1, new_row(test, BenchRole.SEED))
        for sample in samples:
            rows += (new_row(test, BenchRole.SAMPLE, sample, ml, seed_ml) for ml in volumes)
        return _open(work, test, rows, {"started": _now(work), "analyst": actor.name}).id


def upload_sheet(
    db: Database, actor: Actor, upload: Upload, options: ReadOptions = NO_OPTIONS, test: str = ""
) -> list[int]:
    """Start from a file, finished or not. It gives a sheet for each of its batches."""
    actor.require(Role.TECHNICIAN)
    texts, skipped = sheets_in(upload, options, test)
    refuse([Problem(t.source.at(n), why) for t in texts for n, why in sorted(t.wrong.items())])
    with db.work(actor, Role.TECHNICIAN) as work:
        same = work.all(BenchSheet, col(BenchSheet.sha256) == upload.fingerprint)
        for earlier in load_sheets(work, (each.id for each in same)).values():
            if not earlier.abandoned_because:
                raise InputError(Problem(upload.name, f"is bench sheet {earlier.id} already"))
        opened = [record for text in texts for record in _open_from(work, text, upload)]
        if not opened:
            raise InputError(Problem(upload.name, "has no rows under its headings"))
        work.notices += map(str, skipped)
        work.notices += (f"{t.source.at()}: {warning}" for t in texts for warning in t.warnings)
        return [record.id for record in opened]


def _open_from(work: Work, text: SheetText, upload: Upload) -> list[BenchSheet]:
    by_method: dict[str, list[RowText]] = {}
    for row in text.rows.values():
        by_method.setdefault(TESTS[row["test"]].method, []).append(row)
    with located(text.source.at()):
        return [
            _open(work, rows[0]["test"], rows, text.details, upload) for rows in by_method.values()
        ]


def _open(
    work: Work, test: str, rows: Sequence[RowText], details: RowText, upload: Upload | None = None
) -> BenchSheet:
    refuse_unfit_rows(rows := as_on_record(work, rows))
    sha256 = upload.fingerprint if upload else ""
    record = BenchSheet(test=test, opened_at=work.now, opened_by=work.actor.name, sha256=sha256)
    work.add(record)
    write_cells(work, record.id, dict(enumerate([details, *rows], start=WHOLE_BATCH)))
    files = attach_files(work, record, [upload] if upload else [], shown_to=None)
    after = {"test": test, "rows": len(rows), "files": files}
    work.audit("started a bench sheet", f"bench sheet {record.id}", after=after)
    return record


def add_bench_rows(
    db: Database,
    actor: Actor,
    sheet_id: int,
    role: BenchRole,
    samples: Sequence[Sample] = (),
    volumes: Sequence[str] = ("",),
    seed_ml: str = "",
) -> None:
    """A row of each volume, for each of the samples if the role is a sample's."""
    with db.work(actor, Role.TECHNICIAN) as work:
        sheet = load_sheet(work, sheet_id)
        tests = {analysis[0]: analysis[1] for n in sheet.rows if (analysis := sheet.analysis(n))}
        rows = [
            new_row(tests.get(sample, sheet.record.test), role, sample, ml, seed_ml)
            for sample in samples
            for ml in volumes
        ]
        rows = as_on_record(work, rows or [new_row(sheet.record.test, role, seed_ml=seed_ml)])
        refuse_unfit_rows([*sheet.rows.values(), *rows])
        write_cells(work, sheet.id, dict(enumerate(rows, start=max(sheet.rows) + 1)))
        after = {"role": role, "rows": len(rows)}
        work.audit("added to a bench sheet", f"bench sheet {sheet.id}", after=after)


def enter_readings(db: Database, actor: Actor, sheet_id: int, cells: Sequence[TypedCell]) -> None:
    """Keep what was typed, even if it cannot be right: the sheet then says why it waits.

    Each cell is saved by itself, so two people on one sheet never undo each other's work.
    """
    with db.work(actor, Role.TECHNICIAN) as work:
        sheet = load_sheet(work, sheet_id)
        lines: dict[int, dict[str, str]] = {}
        for cell in cells:
            if (text := _checked(sheet, cell)) != sheet.text(cell.line, cell.heading):
                lines.setdefault(cell.line, {})[cell.heading] = text
                work.notices += _overwritten(sheet, cell)
        if not lines:
            return
        if _ends_incubation(sheet, lines):
            lines[WHOLE_BATCH] = {"ended": _now(work), **lines.get(WHOLE_BATCH, {})}
        if any(changed.get("left_out") == "" for changed in lines.values()):
            refuse_unfit_rows({**row, **lines.get(n, {})} for n, row in sheet.rows.items())
        write_cells(work, sheet.id, lines)
        before = {n: {name: sheet.text(n, name) for name in row} for n, row in lines.items()}
        work.audit("entered readings", f"bench sheet {sheet.id}", before=before, after=lines)


def leave_out_rows(
    db: Database, actor: Actor, sheet_id: int, lines: Collection[int], reason: str
) -> None:
    """As for a broken bottle. Line 0 abandons the whole sheet."""
    actor.require(Role.TECHNICIAN)
    if not lines:
        raise InputError("choose the rows to leave out")
    reason = required(reason, "a reason")
    enter_readings(db, actor, sheet_id, [TypedCell(line, "left_out", reason) for line in lines])


def _checked(sheet: StoredSheet, cell: TypedCell) -> str:
    headings = _OF_A_ROW if cell.line in sheet.rows else set()
    if cell.heading not in ({*OF_THE_BATCH, "left_out"} if cell.line == WHOLE_BATCH else headings):
        raise InputError(f'row {cell.line} of bench sheet {sheet.id} has no "{cell.heading}"')
    if len(text := tidy(cell.text)) > _LONGEST:
        raise InputError(f"{COLUMNS[cell.heading].label} can have {_LONGEST} characters")
    return text


def _overwritten(sheet: StoredSheet, cell: TypedCell) -> list[str]:
    stored = sheet.text(cell.line, cell.heading)
    if cell.seen is None or stored in ("", tidy(cell.seen)):
        return []
    who = sheet.history[cell.line, cell.heading][-1].entered_by
    what = COLUMNS[cell.heading].label + (f" in row {cell.line}" if cell.line else "")
    return [f"{who} had just entered {stored} as {what}. Yours replaces it, and both are kept."]


def _ends_incubation(sheet: StoredSheet, lines: Mapping[int, RowText]) -> bool:
    """The first final DO is typed as the bottles come out, unless someone says otherwise."""
    is_first = not any(heading in ("final_do", "ended") for _, heading in sheet.history)
    return is_first and any(row.get("final_do") for row in lines.values())


def _now(work: Work) -> str:
    return f"{local(work.now):%Y-%m-%d %H:%M}"


def report_sheet(
    db: Database,
    actor: Actor,
    sheet_id: int,
    last_entry_seen: int | None = None,
    supersede: Collection[Revision] = (),
) -> ImportReport:
    """Enter the results that are finished, and new or changed since they were last reported."""
    with db.work(actor, Role.TECHNICIAN) as work:
        sheet = load_sheet(work, sheet_id)
        if last_entry_seen not in (None, sheet.last_entry):
            raise InputError("the sheet has just changed; check the results, and report them again")
        if not (due := due_from(work, sheet)):
            raise InputError(f"bench sheet {sheet.id} has no finished result that is not reported")
        results = results_from(sheet, due)
        revisions = plan_import(work, results, may_go_back=True).revisions
        if unconfirmed := [each for each in revisions if each not in supersede]:
            raise InputError(*map(str, unconfirmed), "confirm that these supersede what is stored")
        report = enter_results(work, "entry", sheet.source.file, Reading(results), supersede=True)
        assert report.import_id
        link_results(work, sheet, due, report.import_id)
        after = {"batch": report.import_id, "samples": [each.sample.id for each in due]}
        work.audit("reported a bench sheet", f"bench sheet {sheet.id}", after=after)
        return report
