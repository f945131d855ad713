"""Storing results, wherever they come from, and taking them back."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain

from lab import Flag, Problem, Reading, Sample, Upload
from lab.common.advice import option
from lab.common.problems import refuse
from overstrength.ledger.bench.from_files import keep_bottles, without_bench_remarks
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.imports.approvals import Outcome
from overstrength.ledger.imports.comparing import ImportPlan, Revision
from overstrength.ledger.imports.files import keep
from overstrength.ledger.imports.pdfs import from_pdfs
from overstrength.ledger.imports.planning import plan_import
from overstrength.ledger.imports.report import (
    ImportReport,
    imported_before,
    is_news,
    nothing_added,
    report_on,
)
from overstrength.ledger.imports.states import open_import
from overstrength.ledger.imports.withdrawals import falling_with, withdraw
from overstrength.ledger.planned_samples.links import link
from overstrength.ledger.planned_samples.matching import SAY_WHICH_IS_RIGHT, GoBy
from overstrength.ledger.results.flags import add_flags
from overstrength.ledger.results.loading import PENDING, Loaded, add_results, add_samples
from overstrength.ledger.results.remarks import add_remarks
from overstrength.ledger.samples.details import REVISABLE, DetailStep
from overstrength.ledger.samples.histories import add_steps
from overstrength.ledger.samples.settling import settle_samples
from overstrength.ledger.settings import settings_of
from overstrength.progress import Progress, quietly
from overstrength.store.tables import (
    Import,
    ImportKind,
    RepeatedResult,
    SuspectedPair,
)
from overstrength.store.work import Work

Supersede = bool | Collection[Revision]
"""Whether any revision may be made, or else the ones that someone saw and confirmed."""


def enter_results(
    work: Work,
    kind: ImportKind,
    title: str,
    reading: Reading,
    uploads: Sequence[Upload] = (),
    supersede: Supersede = False,
    progress: Progress = quietly,
    go_by: GoBy | None = None,
) -> ImportReport:
    """Store results as one import, audit it, and check them against limits."""
    progress("Comparing with what is stored", 0.3)
    reading, earlier = without_bench_remarks(reading), imported_before(work, uploads)
    plan = plan_import(
        work,
        reading.results,
        several_files=len(uploads) > 1,
        may_go_back=supersede is True,
        go_by=go_by,
    )
    unconfirmed = _unconfirmed(plan.revisions, supersede)
    if earlier and ((unconfirmed and supersede is False) or not is_news(plan)):
        return nothing_added(reading, plan, earlier)
    report = report_on(work, reading, plan)
    if report.conflicts:
        refuse([*report.conflicts, Problem("", SAY_WHICH_IS_RIGHT)])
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

    keep_bottles(work, reading, uploads, record.id, plan.stored_by(record))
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
    if planned := {(m.sample.site, m.sample.id): m.planned.id for m in plan.planned.matches}:
        link(work, {n: planned[s[:2]] for s, n in sample_ids.items() if s[:2] in planned})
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


def withdraw_or_ask(work: Work, record: Import, reason: str) -> Outcome:
    """Where results need a second person's approval, so does withdrawing what has taken effect."""
    if record.state == "pending" or not settings_of(work).second_approval:
        return Outcome(record.id, notes=tuple(withdraw(work, record, reason)))
    falling_with(work, record)  # Whatever stands in the way is said now, to the one who asks.
    request = open_import(work, "withdrawal", reason, withdraws_id=record.id)
    after = {"batch": request.id, "withdraws": record.id, "reason": reason}
    work.audit("asked to withdraw results", record.title, after=after)
    return Outcome(request.id, pending=True)
