"""Whether a resample passed."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import Result, Sample
from limits import Basis, Status
from limits.limit import LIMIT_KINDS
from overstrength.ledger.exceedances.records import status_on
from overstrength.store.tables import Exceedance
from overstrength.store.work import Snapshot


class Resample(NamedTuple):
    sample: Sample
    sample_id: int
    results: tuple[Result, ...]
    """Of the analyte, or of the members of a sum."""
    passed: bool | None
    """None if that cannot be told, as with a detection limit above the limit."""
    exceedance_id: int | None
    """Its own, unless it passed."""
    late: bool


def findings_since(
    snapshot: Snapshot, site_ids: Collection[int], since: date
) -> dict[tuple[int, str], list[Any]]:
    """By site and analyte, for `judged`."""
    what = (Exceedance.id, Exceedance.site_id, Exceedance.analyte)
    when = (Exceedance.sample_id, Exceedance.basis, Exceedance.day)
    query = select(*map(col, (*what, *when)), status_on(snapshot.today).label("status")).where(
        col(Exceedance.site_id).in_(site_ids),
        col(Exceedance.day) >= since,
        col(Exceedance.state) != "cleared",
    )
    found = defaultdict(list)
    for row in snapshot.rows(query.order_by(col(Exceedance.id))):
        found[row.site_id, row.analyte].append(row)
    return found


def judged(
    exceedance: Any, results: tuple[Result, ...], sample_id: int, findings: Iterable[Any]
) -> Resample:
    """By the worst finding against the resample itself, or against a like average that it is in."""
    sample, basis = results[0].sample, Basis(exceedance.basis)

    def is_against_it(finding: Any) -> bool:
        is_alike = basis is not Basis.SAMPLE and finding.basis == exceedance.basis
        is_in_it = is_alike and sample.date <= finding.day <= basis.last_day(sample.date)
        return bool(is_in_it or finding.sample_id == sample_id)

    against = filter(is_against_it, findings)
    if again := max(against, key=lambda row: row.status == Status.EXCEEDS, default=None):
        passed = False if again.status == Status.EXCEEDS else None
    else:
        passed = True if _can_be_judged(exceedance, sample) else None
    late = sample.date > (exceedance.resample_due or date.max)
    return Resample(sample, sample_id, results, passed, again.id if again else None, late)


def _can_be_judged(exceedance: Exceedance, sample: Sample) -> bool:
    """A load needs a flow, and a limit on grabs says nothing of a composite."""
    if Basis(exceedance.basis).is_load:
        return sample.flow is not None
    limit_kind = LIMIT_KINDS.get(exceedance.limit_kind)
    return limit_kind is None or limit_kind.only in (None, sample.kind)
