"""Entering results, from a lab's files or typed in: all of them or none."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain

import lab
from lab import Flag, InputError, Problem, Reading, ReadOptions, Result, Sample, Upload
from lab.common.advice import option
from lab.common.garbage import collector_paused
from lab.common.problems import refuse
from overstrength.access import LAB_STAFF, Actor, NotAllowedError, Role
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.imports.approvals import (
    Outcome,
    Shown,
    effects_of_withdrawing,
    refuse_unseen,
    revisions_by,
)
from overstrength.ledger.imports.attachments import attach
from overstrength.ledger.imports.comparing import ImportPlan, Revision
from overstrength.ledger.imports.files import keep
from overstrength.ledger.imports.pdfs import PdfConfirmation, from_pdfs, handed_in, only_confirmed
from overstrength.ledger.imports.planning import plan_import
from overstrength.ledger.imports.report import (
    ImportReport,
    imported_before,
    is_news,
    just_as_before,
    nothing_added,
    report_on,
)
from overstrength.ledger.imports.states import imports_changed, open_import, set_state
from overstrength.ledger.imports.withdrawals import falling_with, requests_to_withdraw, withdraw
from overstrength.ledger.results.flags import add_flags
from overstrength.ledger.results.loading import PENDING, Loaded, add_results, add_samples
from overstrength.ledger.results.own_analytes import without_own_names
from overstrength.ledger.results.remarks import add_remarks
from overstrength.ledger.samples.details import REVISABLE, DetailStep
from overstrength.ledger.samples.histories import add_steps
from overstrength.ledger.samples.settling import settle_samples
from overstrength.ledger.settings import settings_of
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database
from overstrength.store.tables import (
    Import,
    ImportKind,
    RepeatedResult,
    SuspectedPair,
)
from overstrength.store.work import Work, required

Supersede = bool | Collection[Revision]
"""Whether any revision may be made, or else the ones that someone saw and confirmed."""


def import_results(
    db: Database,
    actor: Actor,
    uploads: Sequence[Upload],
    options: ReadOptions | None = None,
    *,
    supersede: Supersede = False,
    confirm_pdf: PdfConfirmation = False,
    progress: Progress = quietly,
) -> ImportReport:
    """Store the files and their results.

    Results that revise stored ones need `supersede`, and those from a PDF need `confirm_pdf`.
    A PDF from which no result is taken is attached.
    """
    actor.require(Role.TECHNICIAN)
    with collector_paused():
        progress("Reading", 0)
        reading = lab.read(*uploads, options=options or ReadOptions())
        with db.work(actor, Role.TECHNICIAN) as work:
            reading = only_confirmed(without_own_names(work, reading), confirm_pdf)
            sources, spare_pdfs = handed_in(reading, uploads)
            title = ", ".join(upload.name for upload in uploads)
            same = None if supersede else just_as_before(work, reading, sources, options)
            report = same or _enter(work, "import", title, reading, sources, supersede, progress)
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
        return _enter(work, "entry", title, Reading(tuple(results)), (), supersede, quietly)


def _enter(
    work: Work,
    kind: ImportKind,
    title: str,
    reading: Reading,
    uploads: Sequence[Upload],
    supersede: Supersede,
    progress: Progress,
) -> ImportReport:
    progress("Comparing with what is stored", 0.3)
    earlier = imported_before(work, uploads)
    plan = plan_import(
        work, reading.results, several_files=len(uploads) > 1, may_go_back=supersede is True
    )
    unconfirmed = _unconfirmed(plan.revisions, supersede)
    if earlier and ((unconfirmed and supersede is False) or not is_news(plan)):
        return nothing_added(reading, plan, earlier)
    report = report_on(work, reading, plan)
    refuse([*report.unknown_sites.values(), *plan.disagreements, *unconfirmed])
    if not plan.samples:
        return report

    progress("Storing", 0.45)
    record = open_import(work, kind, title, len(plan.to_add), plan.replaced)
    for upload in uploads:
        keep(work, upload, batch_id=record.id)
    sample_ids = _store(work, record, plan, report.flags)
    work.audit(
        "imported results" if uploads else "logged a sample",
        title,
        before=[f"{r.sample.id} {r.what}: {r.before}" for r in plan.revisions] or None,
        after={"batch": record.id, "results": record.results, "state": record.state},
    )

    if printed := from_pdfs(reading):
        work.audit("confirmed results from a PDF", title, after={"results": len(printed)})

    progress("Checking limits", 0.8)
    opened = _recheck(work, record, plan, sample_ids)
    progress("Saving", 0.95)
    return replace(
        report, import_id=record.id, pending=record.state == "pending", exceedances_opened=opened
    )


def _unconfirmed(revisions: Sequence[Revision], supersede: Supersede) -> list[Problem]:
    if supersede is True:
        return []
    confirmed = set(supersede or ())
    problems = [Problem(each.place, str(each)) for each in revisions if each not in confirmed]
    if problems:
        cause = "confirm that these supersede what is stored" + option("supersede")
        problems.append(Problem("", cause))
    return problems


def _store(
    work: Work, record: Import, plan: ImportPlan, flags: Sequence[Flag]
) -> dict[Sample, int]:
    """Returns the number of each sample."""
    steps = [(sample_id, DetailStep("report", record.id, said)) for sample_id, said in plan.reports]
    for sample_id, changes in plan.amended.items():
        kept_id = plan.stored.bottle(sample_id)[0]
        revised = {name: changes[name] for name in REVISABLE if name in changes}
        if kept_id != sample_id and revised:
            steps.append((kept_id, DetailStep("change", record.id, revised)))
    add_steps(work, steps)
    repeats = {"batch_id": [record.id] * len(plan.repeated), "result_id": plan.repeated}
    work.add_columns(RepeatedResult, repeats)
    add_remarks(work, record, plan.remarks)
    new = [sample for sample in plan.samples if sample not in plan.matched]
    sample_ids = plan.matched | add_samples(work, new, plan.site_ids)
    suspected = [{"sample_id": sample_ids[new], "other_id": n} for new, n in plan.elsewhere]
    work.add_all(SuspectedPair, suspected)
    add_flags(work, flags, plan.to_add, add_results(work, record, plan.to_add, sample_ids))
    return sample_ids


def _recheck(work: Work, record: Import, plan: ImportPlan, sample_ids: dict[Sample, int]) -> int:
    """Returns how many exceedances were opened."""
    touched = settle_samples(work, {sample_id for sample_id, _ in plan.reports})
    site_ids = {*plan.site_ids.values(), *(site_id for site_id, _ in touched)}
    stored = plan.stored.loaded
    # Repeating a result changes nothing, unless it was awaiting approval.
    awaited = [result for result in stored.results if result.withheld == PENDING]
    days = {result.sample.date for result in chain(plan.to_add, awaited)}
    days.update(day for _, day in touched)
    if not days:
        return 0
    known = None
    if record.state == "active" and not (plan.replaced or touched or awaited):
        known = Loaded([*stored.results, *plan.to_add], [], stored.sample_ids | sample_ids)
    return sites_changed(work, site_ids, min(days), known)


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
        if record.state == "withdrawn" or record.kind == "review":
            raise InputError(f"import {import_id} is withdrawn already, or belongs to a review")
        if record.kind == "withdrawal" and record.state == "active":
            raise InputError("a withdrawal cannot be undone; enter what it took back again")
        if shown is not None:
            refuse_unseen(effects_of_withdrawing(work, record), shown)
        if record.state == "pending" or not settings_of(work).second_approval:
            return Outcome(record.id, notes=tuple(withdraw(work, record, reason)))
        if requests := requests_to_withdraw(work, [record.id]):
            return _approve(work, requests[0], None)
        falling_with(work, record)  # Whatever stands in the way is said now, to the one who asks.
        request = open_import(work, "withdrawal", reason, withdraws_id=record.id)
        after = {"batch": request.id, "withdraws": record.id, "reason": reason}
        work.audit("asked to withdraw results", record.title, after=after)
        return Outcome(request.id, pending=True)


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
