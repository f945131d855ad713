"""Entering results, from a lab's files or typed in: all of them or none."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from sqlalchemy import select
from sqlmodel import col

import lab
from lab import Flag, InputError, Problem, Reading, ReadOptions, Result, Upload
from lab.bulk import collector_paused
from lab.problems import did_you_mean, refuse
from limits import Finding
from overstrength.access import Actor, Role
from overstrength.ledger import files
from overstrength.ledger.arrivals import Arrival, Revision, arrival_of, disagreements
from overstrength.ledger.batches import add_amendments, note_repetitions, open_batch
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.findings import checks_at
from overstrength.ledger.results import Loaded, add_results, add_samples, sample_columns
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database
from overstrength.store.tables import (
    Batch,
    BatchKind,
    QualityFlag,
    Repetition,
    SampleRow,
    Site,
    StoredFile,
)
from overstrength.store.work import View, Work

_MOST_SITES_WITH_HINTS = 20


@dataclass(frozen=True)
class ImportReport:
    """What entering some results did, or would do."""

    reading: Reading
    added: int = 0
    unchanged: int = 0
    revisions: tuple[Revision, ...] = ()
    """These need confirming."""
    unknown_sites: Mapping[str, Problem] = field(default_factory=dict)
    """These stop the import. A file that names no site has the site ""."""
    flags: tuple[Flag, ...] = ()
    findings: tuple[Finding, ...] = ()
    """In a preview, the new results that exceed a limit or are indeterminate."""
    warnings: tuple[str, ...] = ()
    exceedances_opened: int = 0
    batch_id: int | None = None
    pending: bool = False


def preview_import(
    db: Database, actor: Actor, uploads: Sequence[Upload], options: ReadOptions | None = None
) -> ImportReport:
    """What importing the files would do. Nothing is stored."""
    actor.require(Role.TECHNICIAN)
    return _preview(db, actor, lab.read(*uploads, options=options or ReadOptions()), uploads)


def preview_sample(db: Database, actor: Actor, results: Sequence[Result]) -> ImportReport:
    """The limit and quality flags that typed results would raise. Nothing is stored."""
    return _preview(db, actor, Reading(tuple(results)), ())


def import_results(
    db: Database,
    actor: Actor,
    uploads: Sequence[Upload],
    options: ReadOptions | None = None,
    *,
    supersede: bool = False,
    progress: Progress = quietly,
) -> ImportReport:
    """Store the files and their results. Results that revise stored ones need `supersede`."""
    actor.require(Role.TECHNICIAN)
    with collector_paused():
        progress("Reading", 0)
        reading = lab.read(*uploads, options=options or ReadOptions())
        with db.work(actor, Role.TECHNICIAN) as work:
            title = ", ".join(upload.name for upload in uploads)
            return _enter(work, "import", title, reading, uploads, supersede, progress)


def log_sample(
    db: Database, actor: Actor, results: Sequence[Result], *, supersede: bool = False
) -> ImportReport:
    """Store results that were typed in. `lab.enter` makes each from its text."""
    with db.work(actor, Role.TECHNICIAN) as work:
        if not results:
            raise InputError("there is no result to save")
        title = f"Sample {results[0].sample.id} at {results[0].sample.site}"
        return _enter(work, "entry", title, Reading(tuple(results)), (), supersede, quietly)


def _preview(
    db: Database, actor: Actor, reading: Reading, uploads: Sequence[Upload]
) -> ImportReport:
    with db.view(actor, Role.TECHNICIAN) as view, collector_paused():
        if seen := _seen_before(view, reading, uploads):
            return seen
        arrival = arrival_of(view, reading.results)
        sites = {site_id: name for name, site_id in arrival.site_ids.items()}
        checks = checks_at(view, sites, Loaded(arrival.to_add).by_site())
        findings = tuple(finding for _, compliance in checks for finding in compliance.findings)
        return replace(_report(view, reading, arrival), findings=findings)


def _seen_before(view: View, reading: Reading, uploads: Sequence[Upload]) -> ImportReport | None:
    fingerprints = {files.fingerprint(upload) for upload in uploads}
    standing = select(col(StoredFile.sha256), col(Batch.id)).join(Batch)
    standing = standing.where(
        col(StoredFile.sha256).in_(fingerprints), col(Batch.state) != "withdrawn"
    )
    # A file whose repeated results have since been withdrawn has something to add again.
    gutted = select(col(Repetition.batch_id)).join(Batch, col(Batch.id) == Repetition.earlier_id)
    gutted = gutted.where(col(Batch.state) == "withdrawn").correlate(None)
    whole = standing.where(col(Batch.kind) == "import", col(Batch.id).not_in(gutted))
    seen = dict(map(tuple, view.rows(whole)))
    if not uploads or len(seen) < len(fingerprints):
        return None
    warning = (
        f"This was imported before (import {max(seen.values())}), so nothing is added. To read it "
        "another way, withdraw that import first."
    )
    return ImportReport(reading, unchanged=len(reading.results), warnings=(warning,))


def _report(view: View, reading: Reading, arrival: Arrival) -> ImportReport:
    flags = lab.quality_flags(arrival.to_add, today=view.today, history=arrival.history())
    return ImportReport(
        reading,
        added=len(arrival.to_add),
        unchanged=arrival.unchanged,
        revisions=tuple(arrival.revisions),
        unknown_sites=_unknown_sites(view, arrival.unknown_sites),
        flags=tuple(flags),
        warnings=tuple(arrival.warnings),
    )


def _unknown_sites(view: View, unknown: Mapping[str, Result]) -> dict[str, Problem]:
    few = 0 < len(unknown) <= _MOST_SITES_WITH_HINTS
    known = view.session.scalars(select(col(Site.name))).all() if few else ()
    return {
        name: Problem(
            first.place,
            f'there is no site "{name}"{did_you_mean(name, known)}; add it to an account, or map '
            "the name in a profile"
            if name
            else "the results name no site; say which it is (--site)",
        )
        for name, first in sorted(unknown.items())
    }


def _enter(
    work: Work,
    kind: BatchKind,
    title: str,
    reading: Reading,
    uploads: Sequence[Upload],
    supersede: bool,
    progress: Progress,
) -> ImportReport:
    if seen := _seen_before(work, reading, uploads):
        return seen
    progress("Comparing with what is stored", 0.3)
    arrival = arrival_of(work, reading.results)
    report = _report(work, reading, arrival)
    problems = list(report.unknown_sites.values())
    if len(uploads) > 1:
        problems += disagreements(reading.results)
    if arrival.revisions and not supersede:
        problems += (Problem(revision.place, str(revision)) for revision in arrival.revisions)
        problems.append(Problem("", "confirm that these supersede what is stored (--supersede)"))
    refuse(problems)
    if not (arrival.to_add or arrival.revisions or arrival.amended):
        return report

    progress("Storing", 0.45)
    batch = open_batch(work, kind, title, len(arrival.to_add), arrival.replaced)
    for upload in uploads:
        files.keep(work, upload, batch_id=batch.id)
    note_repetitions(work, batch, arrival.repeated)
    add_amendments(work, batch, arrival.amended)
    for sample_id, sample in arrival.revived.items():
        details = {name: values[0] for name, values in sample_columns([sample]).items()}
        work.change(work.get(SampleRow, sample_id, "sample"), **details)
    samples = dict.fromkeys(result.sample for result in arrival.to_add)
    new = [sample for sample in samples if sample not in arrival.matched]
    sample_ids = arrival.matched | add_samples(work, new, arrival.site_ids)
    ids = add_results(work, batch, arrival.to_add, sample_ids)
    _add_flags(work, report.flags, arrival.to_add, ids)
    work.audit(
        "imported results" if uploads else "logged a sample",
        title,
        before=[f"{r.sample.id} {r.what}: {r.before}" for r in arrival.revisions] or None,
        after={"batch": batch.id, "results": len(ids), "state": batch.state},
    )

    progress("Checking limits", 0.8)
    known = None
    if batch.state == "active" and not (arrival.replaced or arrival.amended or arrival.revived):
        stored = arrival.stored
        known = Loaded([*stored.results, *arrival.to_add], [], stored.sample_ids | sample_ids)
    since = min(sample.date for sample in (*samples, *arrival.amended.values()))
    opened = sites_changed(work, arrival.site_ids.values(), since, known)
    progress("Saving", 0.95)
    return replace(
        report, batch_id=batch.id, pending=batch.state == "pending", exceedances_opened=opened
    )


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
