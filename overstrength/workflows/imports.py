"""Entering results, from a lab's files or typed in: all of them or none."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from sqlalchemy import select
from sqlmodel import col

import lab
from lab import Flag, InputError, Problem, Reading, ReadOptions, Result, Sample, Upload
from lab.bulk import collector_paused
from lab.problems import did_you_mean, refuse
from limits import Finding
from overstrength.access import Actor, Role
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.exceedances.checking import checks_at
from overstrength.ledger.imports.comparing import Arrival, Revision, arrival_of
from overstrength.ledger.imports.files import fingerprint, keep
from overstrength.ledger.imports.first_format import earlier_changes
from overstrength.ledger.imports.states import open_batch
from overstrength.ledger.imports.tally import Prospects, prospects_of
from overstrength.ledger.results.loading import PENDING, Loaded, add_results, add_samples
from overstrength.ledger.samples.details import REVISABLE, Step
from overstrength.ledger.samples.histories import add_steps
from overstrength.ledger.samples.settling import settle_samples
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database
from overstrength.store.tables import (
    Batch,
    BatchKind,
    QualityFlag,
    RepeatedResult,
    Repetition,
    Replacement,
    SampleDetail,
    SamplePair,
    Site,
    StoredFile,
)
from overstrength.store.work import View, Work

_MOST_SITES_WITH_HINTS = 20

Supersede = bool | Collection[Revision]
"""Whether any revision may be made, or else the ones that someone saw and confirmed."""


@dataclass(frozen=True)
class ImportReport:
    """What entering some results did, or would do."""

    reading: Reading
    added: int = 0
    unchanged: int = 0
    amended: int = 0
    """How many stored samples have details changed or filled in."""
    prospects: Prospects = field(default_factory=Prospects)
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
    reading = lab.read(*uploads, options=options or ReadOptions())
    with db.view(actor, Role.TECHNICIAN) as view:
        return _just_as_before(view, reading, uploads, options) or _preview(view, reading, uploads)


def preview_sample(db: Database, actor: Actor, results: Sequence[Result]) -> ImportReport:
    """The limit and quality flags that typed results would raise. Nothing is stored."""
    with db.view(actor, Role.TECHNICIAN) as view:
        return _preview(view, Reading(tuple(results)), ())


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
            if not supersede and (same := _just_as_before(work, reading, uploads, options)):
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


def _preview(view: View, reading: Reading, uploads: Sequence[Upload]) -> ImportReport:
    with collector_paused():
        arrival = arrival_of(view, reading.results, several_files=len(uploads) > 1)
        earlier = _imported_before(view, uploads)
        if earlier and not _is_news(arrival):
            return _nothing_added(reading, arrival, earlier)
        sites = {site_id: name for name, site_id in arrival.site_ids.items()}
        checks = checks_at(view, sites, Loaded(arrival.to_add).by_site())
        findings = tuple(finding for _, compliance in checks for finding in compliance.findings)
        report = _report(view, reading, arrival)
        warnings = (*report.warnings, *map(str, arrival.disagreements))
        return replace(report, findings=findings, warnings=warnings)


def _imported_before(view: View, uploads: Sequence[Upload]) -> int | None:
    """The latest standing import of these very files, if all of them have one."""
    fingerprints = {fingerprint(upload) for upload in uploads}
    standing = select(col(StoredFile.sha256), col(Batch.id)).join(Batch)
    standing = standing.where(
        col(StoredFile.sha256).in_(fingerprints), col(Batch.state) != "withdrawn"
    )
    # Under the first format, a file's repeated results may have gone with the earlier import.
    gutted = select(col(Repetition.batch_id)).join(Batch, col(Batch.id) == Repetition.earlier_id)
    gutted = gutted.where(col(Batch.state) == "withdrawn").correlate(None)
    whole = standing.where(col(Batch.kind) == "import", col(Batch.id).not_in(gutted))
    seen: dict[str, int] = dict(map(tuple, view.rows(whole.order_by(col(Batch.id)))))
    return max(seen.values()) if uploads and len(seen) == len(fingerprints) else None


def _just_as_before(
    view: View, reading: Reading, uploads: Sequence[Upload], options: ReadOptions | None
) -> ImportReport | None:
    """Files need no comparing if they are stored, give no kind anew, and nothing was changed."""
    profile = (options or ReadOptions()).settled()
    if profile.kind or profile.kinds or not (earlier := _imported_before(view, uploads)):
        return None
    for table in (Replacement, SampleDetail, SamplePair):
        if view.rows(select(col(table.id)).limit(1)):
            return None
    return None if earlier_changes(view) else _stored_already(reading, earlier)


def _stored_already(reading: Reading, earlier: int, *warnings: str) -> ImportReport:
    said = (
        f"This was imported before (import {earlier}), so nothing is added. To read it another "
        "way, withdraw that import first."
    )
    return ImportReport(reading, unchanged=len(reading.results), warnings=(said, *warnings))


def _is_read_another_way(arrival: Arrival) -> bool:
    """With other dates or sites, a file that was imported before would be stored twice."""
    return bool(arrival.first_heard_of or arrival.unknown_sites)


def _is_news(arrival: Arrival) -> bool:
    """A file that was imported before can still settle a kind, or bring back its values."""
    return bool(arrival.revisions or arrival.amended) and not _is_read_another_way(arrival)


def _nothing_added(reading: Reading, arrival: Arrival, earlier: int) -> ImportReport:
    if _is_read_another_way(arrival):
        return _stored_already(reading, earlier)
    if not _is_news(arrival):
        return _stored_already(reading, earlier, *arrival.warnings)
    said = (
        f"This was imported before (import {earlier}), so nothing is added. It differs from what "
        "is stored now, which it replaces if you confirm (--supersede)."
    )
    return ImportReport(
        reading,
        unchanged=arrival.unchanged,
        revisions=tuple(arrival.revisions),
        warnings=(said, *arrival.warnings),
    )


def _report(view: View, reading: Reading, arrival: Arrival) -> ImportReport:
    flags = lab.quality_flags(arrival.to_add, today=view.today, history=arrival.history())
    return ImportReport(
        reading,
        added=len(arrival.to_add),
        unchanged=arrival.unchanged,
        amended=len(arrival.amended.keys() & arrival.stored.results.keys()),
        prospects=prospects_of(view, arrival),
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
    supersede: Supersede,
    progress: Progress,
) -> ImportReport:
    progress("Comparing with what is stored", 0.3)
    arrival = arrival_of(work, reading.results, several_files=len(uploads) > 1)
    unconfirmed = _unconfirmed(arrival.revisions, supersede)
    earlier = _imported_before(work, uploads)
    if earlier and ((unconfirmed and supersede is False) or not _is_news(arrival)):
        return _nothing_added(reading, arrival, earlier)
    report = _report(work, reading, arrival)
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
