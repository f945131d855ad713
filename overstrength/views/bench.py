"""Bench sheets, and the samples that wait for one."""

from dataclasses import dataclass, replace

from sqlalchemy import select
from sqlmodel import col

from lab import Reading, Sample
from overstrength.access import LAB_STAFF, Actor, Role
from overstrength.ledger.attachments import RecordFile, files_of
from overstrength.ledger.bench.doubts import ResultInDoubt, results_in_doubt
from overstrength.ledger.bench.reporting import (
    AnalysisLine,
    analysis_lines,
    begun_at_the_bench,
    due_from,
    reported_from,
    results_from,
)
from overstrength.ledger.bench.sheets import StoredSheet, load_sheet, load_sheets
from overstrength.ledger.imports.planning import plan_import
from overstrength.ledger.imports.report import ImportReport, report_on
from overstrength.ledger.planned_samples.records import tracked
from overstrength.ledger.planned_samples.states import IS_OPEN, STATE
from overstrength.ledger.results.loading import PENDING
from overstrength.store.database import Database
from overstrength.store.tables import BenchEntry, BenchSheet
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, matching, page_of

_URGENCY = ("changed", "to report", "in progress", PENDING, "reported", "withdrawn")


@dataclass(frozen=True)
class SheetFile:
    sheet: StoredSheet
    analyses: tuple[AnalysisLine, ...]
    files: tuple[RecordFile, ...] = ()

    @property
    def state(self) -> str:
        """That of the sample which most needs someone."""
        states: set[str] = {line.state for line in self.analyses}
        if self.sheet.abandoned_because and "changed" not in states:
            return "abandoned"
        if self.sheet.unfinished or self.sheet.wrong:
            states.add("in progress")
        if any(line.reported and line.reported.withheld == PENDING for line in self.analyses):
            states.add(PENDING)
        return next((state for state in _URGENCY if state in states), "controls only")


def find_sheets(db: Database, actor: Actor, search: str = "", page: int = 1) -> Page[SheetFile]:
    """Newest first, by a sample's number or its site."""
    query = select(col(BenchSheet.id)).order_by(col(BenchSheet.id).desc())
    if search.strip():
        naming = col(BenchEntry.heading).in_(["site", "sample"]), matching(search, BenchEntry.text)
        query = query.where(col(BenchSheet.id).in_(select(col(BenchEntry.sheet_id)).where(*naming)))
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        found = page_of(snapshot, query, page)
        return found.holding(reversed(_sheet_files(snapshot, [row.id for row in found.rows])))


def _sheet_files(snapshot: Snapshot, sheet_ids: list[int]) -> list[SheetFile]:
    reports = reported_from(snapshot, sheet_ids)
    sheets = load_sheets(snapshot, sheet_ids).values()
    return [SheetFile(sheet, tuple(analysis_lines(sheet, reports[sheet.id]))) for sheet in sheets]


def sheet_file(db: Database, actor: Actor, sheet_id: int) -> SheetFile:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        record = snapshot.get(BenchSheet, sheet_id, "bench sheet")
        return replace(_sheet_files(snapshot, [record.id])[0], files=files_of(snapshot, record))


def changed_since_reported(db: Database, actor: Actor) -> list[ResultInDoubt]:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        return results_in_doubt(snapshot)


def preview_sheet(db: Database, actor: Actor, sheet_id: int) -> ImportReport:
    """What reporting would do. Nothing is stored."""
    with db.snapshot(actor, Role.TECHNICIAN) as snapshot:
        sheet = load_sheet(snapshot, sheet_id)
        results = results_from(sheet, due_from(snapshot, sheet))
        return report_on(
            snapshot, Reading(results), plan_import(snapshot, results, may_go_back=True)
        )


def waiting_for_the_bench(db: Database, actor: Actor, test: str) -> list[Sample]:
    """The collected samples that lack a test, and are on no sheet for it. Oldest first."""
    with db.snapshot(actor, Role.TECHNICIAN) as snapshot:
        waiting = [
            each.sample
            for each in tracked(snapshot, IS_OPEN, STATE != "planned")
            if test in each.missing and test not in each.awaiting_approval
        ]
        begun = begun_at_the_bench(snapshot, [sample.id for sample in waiting])
    return [sample for sample in waiting if (sample.id, test) not in begun]
