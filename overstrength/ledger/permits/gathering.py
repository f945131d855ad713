"""Gathering into permits the limits that were granted one at a time, by their references."""

from sqlmodel import col

from lab.common.periods import Period
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.entering import duties_caused_by
from overstrength.ledger.permits.records import term_of, title_of
from overstrength.store.tables import PermitRow, SitePermit
from overstrength.store.work import Work


def gather_limits(work: Work) -> None:
    """A limit that no permit has yet joins one of whoever first holds its site."""
    loose = work.all(SitePermit, col(SitePermit.permit_id).is_(None))
    timeline = Timeline.of_sites(work, {limit.site_id for limit in loose})
    for limit in sorted(loose, key=lambda limit: (limit.revoked, limit.starts)):
        days = Period(limit.starts, limit.ends)
        if stays := [stay for stay in timeline.stays(limit.site_id) if stay.days.overlap(days)]:
            work.change(limit, permit_id=_permit_for(work, limit, stays[0].account_id).id)


def _permit_for(work: Work, limit: SitePermit, account_id: int) -> PermitRow:
    """The same reference on later days is a renewal."""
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
    earlier = [permit.id for permit in standing if permit.ends < limit.starts]
    permit = PermitRow(
        account_id=account_id,
        number=limit.reference,
        starts=limit.starts,
        ends=limit.ends,
        renews_id=max(earlier, default=None),
        revoked=limit.revoked,
    )
    work.audit("recorded a permit for its limits", permit.number, account_id=account_id)
    return work.add(permit)


def _widen(work: Work, permit: PermitRow, limit: SitePermit) -> None:
    term = Period(min(permit.starts, limit.starts), max(permit.ends, limit.ends))
    if term != term_of(permit) and duties_caused_by(work, "permit", permit.id):
        work.notices.append(
            f"{title_of(permit)} now runs from {term.start} to {term.end}, to cover the limit. "
            "Its duties keep their own days."
        )
    ended_because = permit.ended_because if term.end == permit.ends else ""
    work.change(permit, starts=term.start, ends=term.end, ended_because=ended_because)
