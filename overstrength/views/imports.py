"""Imports, typed samples, corrections and voids, with the files that they came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Reading, ReadOptions, Result, Upload
from lab.common.garbage import collector_paused
from overstrength.access import LAB_STAFF, Actor, Role
from overstrength.ledger.exceedances.checking import checks_at
from overstrength.ledger.imports.approvals import effects_of_withdrawing, revisions_by
from overstrength.ledger.imports.comparing import Revision
from overstrength.ledger.imports.files import original
from overstrength.ledger.imports.pdfs import handed_in, only_confirmed
from overstrength.ledger.imports.planning import plan_import
from overstrength.ledger.imports.report import (
    ImportReport,
    imported_before,
    is_news,
    just_as_before,
    nothing_added,
    report_on,
)
from overstrength.ledger.imports.withdrawals import requests_to_withdraw
from overstrength.ledger.planned_samples.matching import GoBy
from overstrength.ledger.planned_samples.reading import read_with_plan
from overstrength.ledger.results.loading import Loaded
from overstrength.ledger.results.own_analytes import without_own_names
from overstrength.store.database import Database
from overstrength.store.tables import CUSTOMERS_IMPORTS, Import, StoredFile
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, matching, page_of


@dataclass(frozen=True)
class ImportFile:
    record: Import
    files: tuple[tuple[int, str], ...]
    """The number and name of each."""
    withdraws: Import | None
    """What a request for withdrawal is about."""
    withdrawal: Import | None
    """A request to withdraw this one, which awaits a second person."""
    revisions: tuple[Revision, ...]
    """What approving it would change, while it awaits that."""
    if_withdrawn: tuple[str, ...]
    """What goes and what stays with its withdrawal, or with the one that it asks for."""


def find_imports(
    db: Database, actor: Actor, search: str = "", *, pending: bool = False, page: int = 1
) -> Page[Import]:
    """Newest first. Customers' results belong to their reviews and reports, and are not listed."""
    query = select(Import).where(
        col(Import.kind).not_in(CUSTOMERS_IMPORTS),
        matching(search, Import.title, Import.entered_by),
    )
    if pending:
        query = query.where(col(Import.state) == "pending")
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        found = page_of(snapshot, query.order_by(col(Import.id).desc()), page)
    return found.holding(Import(**row._asdict()) for row in found.rows)


def import_file(db: Database, actor: Actor, import_id: int) -> ImportFile:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        record = snapshot.get(Import, import_id, "import")
        files = select(col(StoredFile.id), col(StoredFile.name)).where(
            col(StoredFile.batch_id) == record.id, col(StoredFile.review_id).is_(None)
        )
        withdraws = (
            snapshot.get(Import, record.withdraws_id, "import") if record.withdraws_id else None
        )
        return ImportFile(
            record,
            files=tuple(map(tuple, snapshot.rows(files.order_by(col(StoredFile.id))))),
            withdraws=withdraws,
            withdrawal=next(iter(requests_to_withdraw(snapshot, [record.id])), None),
            revisions=revisions_by(snapshot, record) if record.state == "pending" else (),
            if_withdrawn=_if_withdrawn(snapshot, withdraws or record),
        )


def _if_withdrawn(snapshot: Snapshot, record: Import) -> tuple[str, ...]:
    try:
        return () if record.state == "withdrawn" else effects_of_withdrawing(snapshot, record)
    except InputError as obstacle:
        return (f"It cannot be withdrawn yet: {obstacle}.",)


def imported_file(db: Database, actor: Actor, file_id: int) -> Upload:
    """A lab's file, byte for byte as it was imported or attached."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        stored = snapshot.get(StoredFile, file_id, "file")
        if stored.review_id:
            raise InputError(f"there is no file {file_id}")
        return original(stored)


def preview_import(
    db: Database,
    actor: Actor,
    uploads: Sequence[Upload],
    options: ReadOptions | None = None,
    *,
    with_pdfs: bool = True,
    go_by: GoBy | None = None,
) -> ImportReport:
    """What importing the files would do, with or without PDFs' results. Nothing is stored."""
    actor.require(Role.TECHNICIAN)
    reading = read_with_plan(db, actor, uploads, options)
    with db.snapshot(actor, Role.TECHNICIAN) as snapshot:
        reading = only_confirmed(without_own_names(snapshot, reading), with_pdfs)
        sources = handed_in(reading, uploads).sources
        same = just_as_before(snapshot, reading, sources, options)
        return same or _preview(snapshot, reading, sources, go_by)


def preview_sample(db: Database, actor: Actor, results: Sequence[Result]) -> ImportReport:
    """The limit and quality flags that typed results would raise. Nothing is stored."""
    with db.snapshot(actor, Role.TECHNICIAN) as snapshot:
        return _preview(snapshot, Reading(tuple(results)), ())


def _preview(
    snapshot: Snapshot, reading: Reading, uploads: Sequence[Upload], go_by: GoBy | None = None
) -> ImportReport:
    with collector_paused():
        earlier = imported_before(snapshot, uploads)
        plan = plan_import(snapshot, reading.results, several_files=len(uploads) > 1, go_by=go_by)
        if earlier and not is_news(plan):
            return nothing_added(reading, plan, earlier)
        sites = {site_id: name for name, site_id in plan.site_ids.items()}
        checks = checks_at(snapshot, sites, Loaded(plan.to_add).by_site())
        findings = tuple(finding for _, compliance in checks for finding in compliance.findings)
        report = report_on(snapshot, reading, plan)
        warnings = (*report.warnings, *map(str, plan.disagreements))
        return replace(report, findings=findings, warnings=warnings)
