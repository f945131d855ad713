"""The limits that permits set at an account's sites, and whose each one is."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import ANALYTES
from lab.common.periods import Period
from limits import Permit
from limits.kinds import FLOW
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded, sites_of
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import within
from overstrength.ledger.permits.figures import permit_from
from overstrength.ledger.rules import limits_at
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, PermitRow, SitePermit
from overstrength.store.work import Snapshot


class GrantedPermit(NamedTuple):
    id: int
    permit: Permit
    revoked: bool


def _permits(snapshot: Snapshot, account_id: int) -> Iterator[GrantedPermit]:
    """Those that the account holds, on its own days, and those revoked from its time."""
    timeline = Timeline.of_accounts(snapshot, [account_id])
    for site_id in timeline.site_names:
        for held in timeline.permits(site_id):
            if held.account_id == account_id:
                yield GrantedPermit(held.permit_id, held.permit, revoked=False)
    at_its_sites = col(SitePermit.site_id).in_(timeline.site_names)
    for row in snapshot.all(SitePermit, at_its_sites, col(SitePermit.revoked)):
        if within(Period(row.starts, row.ends), timeline.days_at(account_id, row.site_id)):
            permit = permit_from(row, timeline.site_names[row.site_id])
            yield GrantedPermit(row.id, permit, revoked=True)


def permit_holders(db: Database, actor: Actor, permit_id: int) -> str:
    """In words, whose a permit is and on which days, which may be fewer than its own."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        row = snapshot.get(SitePermit, permit_id, "permit")
        held = (
            f"account {snapshot.get(AccountRow, each.account_id, 'account').code} from "
            f"{each.permit.start} to {each.permit.end}"
            for each in Timeline.of_sites(snapshot, [row.site_id]).permits(row.site_id)
            if each.permit_id == row.id
        )
        return f"It is held by {' and '.join(held) or 'nobody: no account has the site then'}."


def permit_subjects(db: Database, actor: Actor, code: str) -> dict[str, str]:
    """What a permit can be for, as keys with their names. What is limited already comes first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        limits = limits_at(snapshot, sites_of(snapshot, [account_coded(snapshot, code).id]))
    limited = {limit.analyte: limit.title for limit in limits}
    others = {FLOW: "Flow"} | {key: each.name for key, each in ANALYTES.items()}
    return limited | {key: name for key, name in others.items() if key not in limited}


def permits_of(db: Database, actor: Actor, code: str) -> list[GrantedPermit]:
    """Newest first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        permits = _permits(snapshot, account_coded(snapshot, code).id)
        return sorted(permits, key=lambda each: each.id, reverse=True)


def others_limits(db: Database, actor: Actor, code: str) -> list[GrantedPermit]:
    """Those that bind the account under another's permit, as at a shared site."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        account_id = account_coded(snapshot, code).id
        query = select(col(SitePermit.id)).join(
            PermitRow, col(PermitRow.id) == SitePermit.permit_id
        )
        own = set(snapshot.session.scalars(query.where(col(PermitRow.account_id) == account_id)))
        held = _permits(snapshot, account_id)
        return [limit for limit in held if limit.id not in own and not limit.revoked]
