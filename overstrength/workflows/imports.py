"""Entering results, from a lab's files or typed in: all of them or none."""

from collections.abc import Sequence

from lab import InputError, Reading, ReadOptions, Result, Upload
from lab.common.garbage import collector_paused
from overstrength.access import LAB_STAFF, Actor, NotAllowedError, Role
from overstrength.ledger.imports.approvals import (
    Outcome,
    Shown,
    effects_of_withdrawing,
    refuse_unseen,
    revisions_by,
)
from overstrength.ledger.imports.attachments import attach
from overstrength.ledger.imports.entering import Supersede, enter_results, withdraw_or_ask
from overstrength.ledger.imports.pdfs import PdfConfirmation, handed_in, only_confirmed
from overstrength.ledger.imports.report import (
    ImportReport,
    imported_before,
    just_as_before,
)
from overstrength.ledger.imports.states import imports_changed, set_state
from overstrength.ledger.imports.withdrawals import requests_to_withdraw, withdraw
from overstrength.ledger.planned_samples.matching import GoBy
from overstrength.ledger.planned_samples.reading import read_with_plan
from overstrength.ledger.results.own_analytes import without_own_names
from overstrength.ledger.settings import settings_of
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database
from overstrength.store.tables import (
    Import,
)
from overstrength.store.work import Work, required


def import_results(
    db: Database,
    actor: Actor,
    uploads: Sequence[Upload],
    options: ReadOptions | None = None,
    *,
    supersede: Supersede = False,
    confirm_pdf: PdfConfirmation = False,
    progress: Progress = quietly,
    go_by: GoBy | None = None,
) -> ImportReport:
    """Store the files and their results.

    Results that revise stored ones need `supersede`, and those from a PDF need `confirm_pdf`.
    A PDF from which no result is taken is attached. Conflicts with the plan need `go_by`.
    """
    actor.require(Role.TECHNICIAN)
    with collector_paused():
        progress("Reading", 0)
        reading = read_with_plan(db, actor, uploads, options)
        with db.work(actor, Role.TECHNICIAN) as work:
            reading = only_confirmed(without_own_names(work, reading), confirm_pdf)
            sources, spare_pdfs = handed_in(reading, uploads)
            title = ", ".join(upload.name for upload in uploads)
            same = None if supersede else just_as_before(work, reading, sources, options)
            report = same or enter_results(
                work, "import", title, reading, sources, supersede, progress, go_by
            )
            if spare_pdfs:
                _attach_pdfs(work, spare_pdfs, report.import_id or imported_before(work, sources))
            return report


def _attach_pdfs(work: Work, pdfs: Sequence[Upload], import_id: int | None) -> None:
    """Beside files that were imported before, the PDFs join that import."""
    if import_id:
        attach(work, pdfs, import_id=import_id)
    fate = f"attached to import {import_id}" if import_id else "not kept, as nothing was imported"
    work.notices += (f"No result is taken from {pdf.name}. It is {fate}." for pdf in pdfs)


def log_sample(
    db: Database, actor: Actor, results: Sequence[Result], *, supersede: Supersede = False
) -> ImportReport:
    """Store results that were typed in. `lab.enter` makes each from its text."""
    with db.work(actor, Role.TECHNICIAN) as work:
        if not results:
            raise InputError("there is no result to save")
        title = f"Sample {results[0].sample.id} at {results[0].sample.site}"
        return enter_results(work, "entry", title, Reading(tuple(results)), (), supersede, quietly)


def approve_import(db: Database, actor: Actor, import_id: int, shown: Shown = None) -> Outcome:
    """Let an entry, a change or a withdrawal take effect. Whoever entered it cannot approve it."""
    with db.work(actor, *LAB_STAFF) as work:
        record = work.get(Import, import_id, "import")
        if record.state != "pending":
            cause = f"import {import_id} is not awaiting approval"
            for request in requests_to_withdraw(work, [record.id]):
                cause += f"; its withdrawal is, under the number {request.id}"
            raise InputError(cause)
        return _approve(work, record, shown)


def withdraw_import(
    db: Database, actor: Actor, import_id: int, reason: str, shown: Shown = None
) -> Outcome:
    """Take back a whole import or change. What follows from the others alone stands.

    Where results need a second person's approval, so does withdrawing what has taken effect.
    """
    with db.work(actor, *LAB_STAFF) as work:
        record, reason = work.get(Import, import_id, "import"), required(reason, "a reason")
        if record.kind == "report":
            raise InputError(
                f"import {import_id} belongs to a self-monitoring report; an officer can take "
                "that back"
            )
        if record.state == "withdrawn" or record.kind == "review":
            raise InputError(f"import {import_id} is withdrawn already, or belongs to a review")
        if record.kind == "withdrawal" and record.state == "active":
            raise InputError("a withdrawal cannot be undone; enter what it took back again")
        if shown is not None:
            refuse_unseen(effects_of_withdrawing(work, record), shown)
        requests = requests_to_withdraw(work, [record.id])
        if requests and settings_of(work).second_approval:
            return _approve(work, requests[0], None)
        return withdraw_or_ask(work, record, reason)


def _approve(work: Work, record: Import, shown: Shown) -> Outcome:
    if record.entered_by == work.actor.name:
        raise NotAllowedError(f"{record.entered_by} entered this, so someone else must approve it")
    target = work.get(Import, record.withdraws_id, "import") if record.withdraws_id else None
    revisions = revisions_by(work, record)
    refuse_unseen(effects_of_withdrawing(work, target) if target else revisions, shown)
    set_state(work, record, state="active", approved_by=work.actor.name)
    work.audit("approved results", record.title, before="pending", after={"batch": record.id})
    if target:
        notes = withdraw(work, target, record.title)
        return Outcome(record.id, notes=(f"Import {target.id} is withdrawn.", *notes))
    imports_changed(work, record)
    changed = (
        f"Changed {each.what} of sample {each.sample.id} from {each.before} to {each.after}."
        for each in revisions
    )
    return Outcome(record.id, notes=tuple(changed))
