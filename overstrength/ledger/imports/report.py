"""What an import did or would do, in the same words for its preview as for itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlmodel import col

import lab
from lab import Flag, Problem, Reading, ReadOptions, Result, Upload
from lab.common.advice import option
from lab.common.problems import did_you_mean
from lab.records import StandardResults
from limits import Finding
from overstrength.ledger.imports.comparing import ImportPlan, Revision
from overstrength.ledger.imports.first_format import earlier_changes
from overstrength.ledger.imports.tally import Tally, tally_of
from overstrength.ledger.planned_samples.matching import PlanMatch
from overstrength.ledger.results.holding_times import own_holding_times
from overstrength.store.tables import (
    Import,
    Repetition,
    Replacement,
    SampleDetail,
    SamplePair,
    Site,
    StoredFile,
)
from overstrength.store.work import Snapshot

_MOST_SITES_WITH_HINTS = 20


@dataclass(frozen=True)
class ImportReport:
    """What entering some results did, or would do."""

    reading: Reading
    added: int = 0
    unchanged: int = 0
    amended: int = 0
    """How many stored samples have details changed or filled in."""
    tally: Tally = field(default_factory=Tally)
    revisions: tuple[Revision, ...] = ()
    """These need confirming."""
    unknown_sites: Mapping[str, Problem] = field(default_factory=dict)
    """These stop the import. A file that names no site has the site ""."""
    flags: tuple[Flag, ...] = ()
    findings: tuple[Finding, ...] = ()
    """In a preview, the new results that exceed a limit or are indeterminate."""
    warnings: tuple[str, ...] = ()
    exceedances_opened: int = 0
    import_id: int | None = None
    pending: bool = False
    matches: tuple[PlanMatch, ...] = ()
    """The planned samples that the results belong to."""
    conflicts: tuple[Problem, ...] = ()
    """With the plan. These stop the import, until someone says what to go by."""

    @property
    def to_check(self) -> tuple[Flag, ...]:
        """With the flags of any bench sheets, which the sheets keep and not the import."""
        return self.flags + (self.reading.bench_flags if self.added else ())


def imported_before(snapshot: Snapshot, uploads: Sequence[Upload]) -> int | None:
    """The latest standing import of these very files, if all of them have one."""
    fingerprints = {upload.fingerprint for upload in uploads}
    standing = select(col(StoredFile.sha256), col(Import.id)).join(Import)
    standing = standing.where(
        col(StoredFile.sha256).in_(fingerprints), col(Import.state) != "withdrawn"
    )
    # Under the first format, a file's repeated results may have gone with the earlier import.
    gutted = select(col(Repetition.batch_id)).join(Import, col(Import.id) == Repetition.earlier_id)
    gutted = gutted.where(col(Import.state) == "withdrawn").correlate(None)
    whole = standing.where(col(Import.kind) == "import", col(Import.id).not_in(gutted))
    seen: dict[str, int] = dict(map(tuple, snapshot.rows(whole.order_by(col(Import.id)))))
    return max(seen.values()) if uploads and len(seen) == len(fingerprints) else None


def just_as_before(
    snapshot: Snapshot, reading: Reading, uploads: Sequence[Upload], options: ReadOptions | None
) -> ImportReport | None:
    """Files need no comparing if they are stored, give no kind anew, and nothing was changed."""
    profile = (options or ReadOptions()).settled()
    if profile.kind or profile.kinds or not (earlier := imported_before(snapshot, uploads)):
        return None
    for table in (Replacement, SampleDetail, SamplePair):
        if snapshot.rows(select(col(table.id)).limit(1)):
            return None
    return None if earlier_changes(snapshot) else _stored_already(reading, earlier)


def _stored_already(reading: Reading, earlier: int, *warnings: str) -> ImportReport:
    said = (
        f"This was imported before (import {earlier}), so nothing is added. To read it another "
        "way, withdraw that import first."
    )
    return ImportReport(reading, unchanged=len(reading.results), warnings=(said, *warnings))


def _is_read_another_way(plan: ImportPlan) -> bool:
    """With other dates or sites, a file that was imported before would be stored twice."""
    return bool(plan.first_heard_of or plan.unknown_sites)


def is_news(plan: ImportPlan) -> bool:
    """A file that was imported before can still settle a kind, or bring back its values."""
    return bool(plan.revisions or plan.amended) and not _is_read_another_way(plan)


def nothing_added(reading: Reading, plan: ImportPlan, earlier: int) -> ImportReport:
    if _is_read_another_way(plan):
        return _stored_already(reading, earlier)
    if not is_news(plan):
        return _stored_already(reading, earlier, *plan.warnings)
    said = (
        f"This was imported before (import {earlier}), so nothing is added. It differs from what "
        "is stored now, which it replaces if you confirm" + option("supersede") + "."
    )
    return ImportReport(
        reading,
        unchanged=plan.unchanged,
        revisions=tuple(plan.revisions),
        warnings=(said, *plan.warnings),
    )


def report_on(snapshot: Snapshot, reading: Reading, plan: ImportPlan) -> ImportReport:
    to_add = StandardResults(plan.to_add)
    flags = lab.quality_flags(
        to_add,
        today=snapshot.today,
        history=plan.history(),
        holding_times=own_holding_times(snapshot),
    )
    return ImportReport(
        reading,
        added=len(plan.to_add),
        unchanged=plan.unchanged,
        amended=len(plan.amended.keys() & plan.stored.results.keys()),
        tally=tally_of(snapshot, plan),
        revisions=tuple(plan.revisions),
        unknown_sites=_unknown_sites(snapshot, plan.unknown_sites),
        flags=tuple(flags),
        warnings=(*plan.planned.warnings, *plan.warnings),
        matches=tuple(plan.planned.matches),
        conflicts=tuple(plan.planned.conflicts),
    )


def _unknown_sites(snapshot: Snapshot, unknown: Mapping[str, Result]) -> dict[str, Problem]:
    few = 0 < len(unknown) <= _MOST_SITES_WITH_HINTS
    known = snapshot.session.scalars(select(col(Site.name))).all() if few else ()
    return {
        name: Problem(
            first.place,
            f'there is no site "{name}"{did_you_mean(name, known)}; add it to an account, or map '
            "the name in a profile"
            if name
            else "the results name no site; say which it is" + option("site"),
        )
        for name, first in sorted(unknown.items())
    }
