"""A permit's limits, each of which overrides the bylaw's at one site between two dates."""

from collections.abc import Mapping
from datetime import date

from lab import InputError, analyte_name
from lab.common.periods import DAY, Period
from overstrength.access import Actor, Role
from overstrength.ledger.account_duties import first_day_held
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.duties.entering import duties_caused_by
from overstrength.ledger.permits.gathering import gather_limits
from overstrength.ledger.permits.limits import end_limit, limits_of, new_limit, warn_of_overlaps
from overstrength.ledger.permits.records import standing_permit
from overstrength.store.database import Database
from overstrength.store.tables import PermitRow, SitePermit
from overstrength.store.work import Work, required


def set_permit_limit(
    db: Database,
    actor: Actor,
    permit_id: int,
    site: str,
    analyte: str,
    figures: Mapping[str, str],
    starts: date | None = None,
) -> int:
    """From a day, or the permit's first, it replaces the permit's earlier limit on the analyte."""
    with db.work(actor, Role.OFFICER) as work:
        permit, place = standing_permit(work, permit_id), site_named(work, site)
        wanted, figures = Period(starts or permit.starts, permit.ends), _given(figures)
        if not permit.starts <= wanted.start <= permit.ends:
            raise InputError(f"{starts} is outside the permit, {permit.starts} to {permit.ends}")
        if not (first := first_day_held(work, permit.account_id, place.id, wanted)):
            raise InputError(
                f"the account does not hold {site} from {wanted.start} to {wanted.end}"
            )
        limit = new_limit(work, place, analyte, figures, Period(first, permit.ends), permit.number)
        for earlier in limits_of(work, permit):
            if (earlier.site_id, earlier.analyte) == (limit.site_id, limit.analyte):
                end_limit(work, earlier, first - DAY)
        limit.permit_id = permit.id
        warn_of_overlaps(work, work.add(limit))
        after = {"site": site, "analyte": analyte, "from": first, **figures}
        work.audit("set a permit's limit", permit.number, after=after, account_id=permit.account_id)
        sites_changed(work, [place.id], first)
        return limit.id


def end_permit_limit(
    db: Database, actor: Actor, limit_id: int, reason: str, last_day: date | None = None
) -> None:
    """The permit goes on without it. With no last day, it is treated as never granted."""
    with db.work(actor, Role.OFFICER) as work:
        _end(
            work,
            "ended a permit's limit",
            work.get(SitePermit, limit_id, "limit"),
            reason,
            last_day,
        )


def grant_permit(
    db: Database,
    actor: Actor,
    site: str,
    analyte: str,
    figures: Mapping[str, str],
    starts: date,
    ends: date,
    reference: str,
) -> int:
    """Grant one limit, which joins the permit with that number, or else makes one.

    `figures` holds any of `LIMIT_KINDS`, such as {"max": "5 mg/L"}, and perhaps a basis.
    """
    with db.work(actor, Role.OFFICER) as work:
        place, reference = site_named(work, site), required(reference, "the permit's number")
        figures = _given(figures)
        added = work.add(new_limit(work, place, analyte, figures, Period(starts, ends), reference))
        warn_of_overlaps(work, added)
        gather_limits(work)
        permit = _permit_of(work, work.get(SitePermit, added.id, "permit"))
        terms = {"site": site, "analyte": analyte, "section": reference, "from": starts, "to": ends}
        work.audit(
            "granted a permit",
            f"{reference} at {site}",
            after=terms | figures,
            account_id=permit.account_id if permit else None,
        )
        sites_changed(work, [place.id], starts)
        return added.id


def revoke_permit(
    db: Database, actor: Actor, permit_id: int, reason: str, last_day: date | None = None
) -> None:
    """End what `grant_permit` gave on `last_day`, or without one, treat it as never granted.

    A permit with no duties ends with the last of its limits.
    """
    with db.work(actor, Role.OFFICER) as work:
        limit = work.get(SitePermit, permit_id, "permit")
        _end(work, "revoked a permit", limit, reason, last_day)
        if (permit := _permit_of(work, limit)) and not duties_caused_by(work, "permit", permit.id):
            ends = max((each.ends for each in limits_of(work, permit)), default=None)
            if ends != permit.ends:
                work.change(
                    permit, ends=ends or permit.ends, revoked=not ends, ended_because=reason
                )


def _given(figures: Mapping[str, str]) -> dict[str, str]:
    return {key: text for key, text in figures.items() if text.strip()}


def _permit_of(work: Work, limit: SitePermit) -> PermitRow | None:
    return work.get(PermitRow, limit.permit_id, "permit") if limit.permit_id else None


def _end(work: Work, action: str, limit: SitePermit, reason: str, last_day: date | None) -> None:
    permit, before = _permit_of(work, limit), {"to": limit.ends}
    after = {"analyte": analyte_name(limit.analyte), "to": last_day}
    end_limit(work, limit, last_day)
    work.audit(
        action,
        limit.reference,
        before=before,
        after=after | {"reason": required(reason, "a reason")},
        account_id=permit.account_id if permit else None,
    )
    sites_changed(work, [limit.site_id], limit.starts)
