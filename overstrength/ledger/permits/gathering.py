"""Gathering into permits the limits that were granted one at a time, by their references."""

import json
from collections.abc import Iterable

from sqlalchemy import select
from sqlmodel import col, or_

from lab.common.periods import Period
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.entering import duties_caused_by
from overstrength.ledger.permits.records import term_of, title_of
from overstrength.store.tables import AuditEntry, PermitRow, SitePermit
from overstrength.store.work import Work


def gather_limits(work: Work) -> None:
    """A limit that no permit has yet joins one of whoever first holds its site."""
    loose = work.all(SitePermit, col(SitePermit.permit_id).is_(None))
    timeline = Timeline.of_sites(work, {limit.site_id for limit in loose})
    joined: dict[int, PermitRow] = {}
    for limit in sorted(loose, key=lambda limit: (limit.revoked, limit.starts)):
        days = Period(limit.starts, limit.ends)
        if stays := [stay for stay in timeline.stays(limit.site_id) if stay.days.overlap(days)]:
            permit = _permit_for(work, limit, stays[0].account_id)
            work.change(limit, permit_id=permit.id)
            joined[permit.id] = permit
    if joined:
        _keep_endings(work, joined.values())


def _permit_for(work: Work, limit: SitePermit, account_id: int) -> PermitRow:
    alike = work.all(
        PermitRow,
        col(PermitRow.account_id) == account_id,
        col(PermitRow.number) == limit.reference,
    )
    standing = [permit for permit in alike if not permit.revoked]
    for permit in alike if limit.revoked else standing:
        if term_of(permit).overlap(Period(limit.starts, limit.ends)):
            if not limit.revoked:
                _widen(work, permit, limit)
            return permit
    permit = PermitRow(
        account_id=account_id,
        number=limit.reference,
        starts=limit.starts,
        ends=limit.ends,
        renews_id=_renewed_by(work, limit, account_id),
        revoked=limit.revoked,
    )
    work.audit("recorded a permit for its limits", permit.number, account_id=account_id)
    return work.add(permit)


def _renewed_by(work: Work, limit: SitePermit, account_id: int) -> int | None:
    """The account's last permit before it, with the same reference or at the same site."""
    at_the_site = select(col(SitePermit.permit_id)).where(col(SitePermit.site_id) == limit.site_id)
    earlier = work.all(
        PermitRow,
        col(PermitRow.account_id) == account_id,
        ~col(PermitRow.revoked),
        col(PermitRow.ends) < limit.starts,
        or_(col(PermitRow.number) == limit.reference, col(PermitRow.id).in_(at_the_site)),
    )
    last = max(earlier, key=lambda each: (each.number == limit.reference, each.ends), default=None)
    return last.id if last else None


def _keep_endings(work: Work, permits: Iterable[PermitRow]) -> None:
    """One whose last day an officer gave in ending it wants no renewal. Only the trail says so."""
    reasons = {}
    for entry in work.all(AuditEntry, col(AuditEntry.action) == "revoked a permit"):
        ending = json.loads(entry.after)
        reasons[entry.subject, ending.get("to")] = ending.get("reason")
    for permit in permits:
        if reason := reasons.get((permit.number, permit.ends.isoformat())):
            work.change(permit, ended_because=reason)


def _widen(work: Work, permit: PermitRow, limit: SitePermit) -> None:
    term = Period(min(permit.starts, limit.starts), max(permit.ends, limit.ends))
    if term != term_of(permit) and duties_caused_by(work, "permit", permit.id):
        work.notices.append(
            f"{title_of(permit)} now runs from {term.start} to {term.end}, to cover the limit. "
            "Its duties keep their own days."
        )
    ended_because = permit.ended_because if term.end == permit.ends else ""
    work.change(permit, starts=term.start, ends=term.end, ended_because=ended_because)
