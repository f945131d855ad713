"""Keeping a bench sheet, and reporting its results. Every reading is kept as it was typed."""

from collections.abc import Collection, Mapping, Sequence

from lab import InputError, Reading, ReadOptions, Sample, Upload
from lab.bench.cells import RowText
from lab.bench.files import sheets_in
from lab.bench.rows import BenchRole
from lab.bench.sheets import key_of_test
from lab.common.problems import Problem, located, refuse
from lab.reading.request import NO_OPTIONS
from overstrength.access import Actor, Role
from overstrength.ledger.attachments import attach_files
from overstrength.ledger.bench.adding import as_on_record, new_row, refuse_unfit_rows
from overstrength.ledger.bench.doubts import note_doubts
from overstrength.ledger.bench.from_files import batches_in, sheets_from
from overstrength.ledger.bench.readings import TypedCell, enter_cells, time_now
from overstrength.ledger.bench.reporting import due_from, link_results, results_from
from overstrength.ledger.bench.sheets import (
    load_sheet,
    open_sheet,
    write_cells,
)
from overstrength.ledger.imports.comparing import Revision
from overstrength.ledger.imports.entering import enter_results
from overstrength.ledger.imports.planning import plan_import
from overstrength.ledger.imports.report import ImportReport
from overstrength.ledger.planned_samples.reading import with_the_plan
from overstrength.store.database import Database
from overstrength.store.tables import Import
from overstrength.store.work import Work, required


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
        details = {"started": time_now(work), "analyst": actor.name}
        return _open(work, dict(enumerate(rows, start=1)), details)


def upload_sheet(
    db: Database, actor: Actor, upload: Upload, options: ReadOptions = NO_OPTIONS, test: str = ""
) -> list[int]:
    """Start from a file, finished or not. It gives a sheet for each of its batches."""
    actor.require(Role.TECHNICIAN)
    texts, skipped = sheets_in(upload, with_the_plan(db, actor, options), test)
    refuse([Problem(t.source.at(n), why) for t in texts for n, why in sorted(t.wrong.items())])
    with db.work(actor, Role.TECHNICIAN) as work:
        if same := sheets_from(work, upload):
            raise InputError(Problem(upload.name, f"is bench sheet {same[0].id} already"))
        opened: list[int] = []
        for text in texts:
            with located(text.source.at()):
                opened += (
                    _open(work, rows, text.details, upload) for rows in batches_in(text.rows)
                )
        if not opened:
            raise InputError(Problem(upload.name, "has no rows under its headings"))
        work.notices += map(str, skipped)
        work.notices += (f"{t.source.at()}: {warning}" for t in texts for warning in t.warnings)
        return opened


def _open(
    work: Work, rows: Mapping[int, RowText], details: RowText, upload: Upload | None = None
) -> int:
    refuse_unfit_rows(settled := as_on_record(work, list(rows.values())))
    sheet = open_sheet(work, dict(zip(rows, settled, strict=True)), details, upload)
    attach_files(work, sheet.record, [upload] if upload else [], shown_to=None)
    return sheet.id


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
        note_doubts(work, sheet.id)
        after = {"role": role, "rows": len(rows)}
        work.audit("added to a bench sheet", f"bench sheet {sheet.id}", after=after)


def enter_readings(db: Database, actor: Actor, sheet_id: int, cells: Sequence[TypedCell]) -> None:
    """Keep what was typed, even if it cannot be right: the sheet then says why it waits."""
    with db.work(actor, Role.TECHNICIAN) as work:
        enter_cells(work, load_sheet(work, sheet_id), cells)


def leave_out_rows(
    db: Database, actor: Actor, sheet_id: int, lines: Collection[int], reason: str
) -> None:
    """As for a broken bottle. Line 0 abandons the whole sheet."""
    with db.work(actor, Role.TECHNICIAN) as work:
        if not lines:
            raise InputError("choose the rows to leave out")
        cells = [TypedCell(line, "left_out", required(reason, "a reason")) for line in lines]
        enter_cells(work, load_sheet(work, sheet_id), cells)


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
        plan = plan_import(work, results, may_go_back=True)
        if unconfirmed := [each for each in plan.revisions if each not in supersede]:
            raise InputError(*map(str, unconfirmed), "confirm that these supersede what is stored")
        report = enter_results(work, "entry", sheet.source.file, Reading(results), supersede=True)
        assert report.import_id
        record = work.get(Import, report.import_id, "import")
        link_results(work, sheet, record.id, plan.stored_by(record))
        after = {"batch": report.import_id, "samples": [each.sample.id for each in due]}
        work.audit("reported a bench sheet", f"bench sheet {sheet.id}", after=after)
        return report
