"""Entering results, from a lab's files or typed in: all of them or none."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain

import lab
from lab import Flag, InputError, Problem, Reading, ReadOptions, Result, Sample, Upload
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
from overstrength.ledger.imports.comparing import Arrival, Revision, arrival_of
from overstrength.ledger.imports.files import keep
from overstrength.ledger.imports.report import (
    ImportReport,
    imported_before,
    is_news,
    just_as_before,
    nothing_added,
    report_on,
)
from overstrength.ledger.imports.states import batches_changed, open_batch, set_state
from overstrength.ledger.imports.withdrawals import falling_with, requests_to_withdraw, withdraw
from overstrength.ledger.results.loading import PENDING, Loaded, add_results, add_samples
from overstrength.ledger.samples.details import REVISABLE, Step
from overstrength.ledger.samples.histories import add_steps
from overstrength.ledger.samples.settling import settle_samples
from overstrength.ledger.settings import settings_of
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database
from overstrength.store.tables import (
    Batch,
    BatchKind,
    QualityFlag,
    RepeatedResult,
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
    progress: Progress = quietly,
) -> ImportReport:
    """Store the files and their results. Results that revise stored ones need `supersede`."""
    actor.require(Role.TECHNICIAN)
    with collector_paused():
        progress("Reading", 0)
        reading = lab.read(*uploads, options=options or ReadOptions())
        with db.work(actor, Role.TECHNICIAN) as work:
            if not supersede and (same := just_as_before(work, reading, uploads, options)):
                return same
            title = ", ".join(upload.name for upload in uploads)
            return _enter(work, "import", title, reading, uploads, supersede, progress)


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
    kind: BatchKind,
    title: str,
    reading: Reading,
    uploads: Sequence[Upload],
    supersede: Supersede,
    progress: Progress,
) -> ImportReport:
    progress("Comparing with what is stored", 0.3)
    arrival = arrival_of(work, reading.results, several_files=len(uploads) > 1)
    unconfirmed = _unconfirmed(arrival.revisions, supersede)
    earlier = imported_before(work, uploads)
    if earlier and ((unconfirmed and supersede is False) or not is_news(arrival)):
        return nothing_added(reading, arrival, earlier)
    report = report_on(work, reading, arrival)
    refuse([*report.unknown_sites.values(), *arrival.disagreements, *unconfirmed])
    if not arrival.samples:
        return report

    progress("Storing", 0.45)
    batch = open_batch(work, kind, title, len(arrival.to_add), arrival.replaced)
    for upload in uploads:
        keep(work, upload, batch_id=batch.id)
    sample_ids = _store(work, batch, arrival, report.flags)
    work.audit(
        "imported results" if uploads else "logged a sample",
        title,
        before=[f"{r.sample.id} {r.what}: {r.before}" for r in arrival.revisions] or None,
        after={"batch": batch.id, "results": batch.results, "state": batch.state},
    )

    progress("Checking limits", 0.8)
    opened = _recheck(work, batch, arrival, sample_ids)
    progress("Saving", 0.95)
    return replace(
        report, batch_id=batch.id, pending=batch.state == "pending", exceedances_opened=opened
    )


def _unconfirmed(revisions: Sequence[Revision], supersede: Supersede) -> list[Problem]:
    if supersede is True:
        return []
    confirmed = set(supersede or ())
    problems = [Problem(each.place, str(each)) for each in revisions if each not in confirmed]
    if problems:
        problems.append(Problem("", "confirm that these supersede what is stored (--supersede)"))
    return problems


def _store(work: Work, batch: Batch, arrival: Arrival, flags: Sequence[Flag]) -> dict[Sample, int]:
    """Returns the number of each sample."""
    steps = [(sample_id, Step("report", batch.id, said)) for sample_id, said in arrival.reports]
    for sample_id, changes in arrival.amended.items():
        kept_id = arrival.stored.bottle(sample_id)[0]
        revised = {name: changes[name] for name in REVISABLE if name in changes}
        if kept_id != sample_id and revised:
            steps.append((kept_id, Step("change", batch.id, revised)))
    add_steps(work, steps)
    repeats = {"batch_id": [batch.id] * len(arrival.repeated), "result_id": arrival.repeated}
    work.add_columns(RepeatedResult, repeats)
    new = [sample for sample in arrival.samples if sample not in arrival.matched]
    sample_ids = arrival.matched | add_samples(work, new, arrival.site_ids)
    _add_flags(work, flags, arrival.to_add, add_results(work, batch, arrival.to_add, sample_ids))
    return sample_ids


def _recheck(work: Work, batch: Batch, arrival: Arrival, sample_ids: dict[Sample, int]) -> int:
    """Returns how many exceedances were opened."""
    touched = settle_samples(work, {sample_id for sample_id, _ in arrival.reports})
    site_ids = {*arrival.site_ids.values(), *(site_id for site_id, _ in touched)}
    stored = arrival.stored.loaded
    # Repeating a result changes nothing, unless it was awaiting approval.
    awaited = [result for result in stored.results if result.withheld == PENDING]
    days = {result.sample.date for result in chain(arrival.to_add, awaited)}
    days.update(day for _, day in touched)
    if not days:
        return 0
    known = None
    if batch.state == "active" and not (arrival.replaced or touched or awaited):
        known = Loaded([*stored.results, *arrival.to_add], [], stored.sample_ids | sample_ids)
    return sites_changed(work, site_ids, min(days), known)


def _add_flags(work: Work, flags: Sequence[Flag], results: Sequence[Result], ids: range) -> None:
    flagged: dict[int, list[Flag]] = defaultdict(list)
    for flag in flags:
        flagged[id(flag.result)].append(flag)
    rows = [
        {"result_id": result_id, "code": flag.code, "message": flag.message}
        for result_id, identity in zip(ids, map(id, results), strict=True)
        if identity in flagged
        for flag in flagged[identity]
    ]
    work.add_all(QualityFlag, rows)


def approve_batch(db: Database, actor: Actor, batch_id: int, shown: Shown = None) -> Outcome:
    """Let an entry, a change or a withdrawal take effect. Whoever entered it cannot approve it."""
    with db.work(actor, *LAB_STAFF) as work:
        batch = work.get(Batch, batch_id, "import")
        if batch.state != "pending":
            cause = f"import {batch_id} is not awaiting approval"
            for request in requests_to_withdraw(work, [batch.id]):
                cause += f"; its withdrawal is, under the number {request.id}"
            raise InputError(cause)
        return _approve(work, batch, shown)


def withdraw_batch(
    db: Database, actor: Actor, batch_id: int, reason: str, shown: Shown = None
) -> Outcome:
    """Take back a whole import or change. What follows from the others alone stands.

    Where results need a second person's approval, so does withdrawing what has taken effect.
    """
    with db.work(actor, *LAB_STAFF) as work:
        batch, reason = work.get(Batch, batch_id, "import"), required(reason, "a reason")
        if batch.state == "withdrawn" or batch.kind == "review":
            raise InputError(f"import {batch_id} is withdrawn already, or belongs to a review")
        if batch.kind == "withdrawal" and batch.state == "active":
            raise InputError("a withdrawal cannot be undone; enter what it took back again")
        if shown is not None:
            refuse_unseen(effects_of_withdrawing(work, batch), shown)
        if batch.state == "pending" or not settings_of(work).second_approval:
            return Outcome(batch.id, notes=tuple(withdraw(work, batch, reason)))
        if requests := requests_to_withdraw(work, [batch.id]):
            return _approve(work, requests[0], None)
        falling_with(work, batch)  # Whatever stands in the way is said now, to the one who asks.
        request = open_batch(work, "withdrawal", reason, withdraws_id=batch.id)
        after = {"batch": request.id, "withdraws": batch.id, "reason": reason}
        work.audit("asked to withdraw results", batch.title, after=after)
        return Outcome(request.id, pending=True)


def _approve(work: Work, batch: Batch, shown: Shown) -> Outcome:
    if batch.entered_by == work.actor.name:
        raise NotAllowedError(f"{batch.entered_by} entered this, so someone else must approve it")
    target = work.get(Batch, batch.withdraws_id, "import") if batch.withdraws_id else None
    revisions = revisions_by(work, batch)
    refuse_unseen(effects_of_withdrawing(work, target) if target else revisions, shown)
    set_state(work, batch, state="active", approved_by=work.actor.name)
    work.audit("approved results", batch.title, before="pending", after={"batch": batch.id})
    if target:
        notes = withdraw(work, target, batch.title)
        return Outcome(batch.id, notes=(f"Import {target.id} is withdrawn.", *notes))
    batches_changed(work, batch)
    changed = (
        f"Changed {each.what} of sample {each.sample.id} from {each.before} to {each.after}."
        for each in revisions
    )
    return Outcome(batch.id, notes=tuple(changed))
