"""Permits, each with its limits, duties and files, and those that want renewing."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.attachments import RecordFile, files_of
from overstrength.ledger.permits.figures import permit_from
from overstrength.ledger.permits.records import (
    AccountPermit,
    PermitState,
    permits_to_renew,
    permits_where,
)
from overstrength.store.database import Database
from overstrength.store.tables import Duty, PermitRow, SitePermit
from overstrength.store.work import Snapshot
from overstrength.views.account_duties import AccountDuty, duties_where
from overstrength.views.permits import GrantedPermit
from overstrength.views.scope import of_account, of_accounts_matching


@dataclass(frozen=True)
class PermitFile:
    record: PermitRow
    state: PermitState
    limits: Sequence[GrantedPermit]
    duties: Sequence[AccountDuty]
    files: Sequence[RecordFile]


def list_permits(db: Database, actor: Actor, account: str = "") -> list[AccountPermit]:
    """The latest to end come first. A customer is not shown one that was never granted."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        found = permits_where(snapshot, of_account(snapshot, PermitRow.account_id, account))
    return [each for each in reversed(found) if not (actor.is_customer and each.record.revoked)]


def expiring_permits(db: Database, actor: Actor, search: str = "") -> list[AccountPermit]:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return permits_to_renew(snapshot, of_accounts_matching(PermitRow.account_id, search))


def permit_file(db: Database, actor: Actor, permit_id: int) -> PermitFile:
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        record = snapshot.get(PermitRow, permit_id, "permit")
        (permit,) = permits_where(snapshot, col(PermitRow.id) == record.id)
        its_own = (col(Duty.cause) == "permit", col(Duty.cause_id) == record.id)
        return PermitFile(
            record=record,
            state=permit.state,
            limits=_limits(snapshot, record),
            duties=duties_where(snapshot, *its_own),
            files=files_of(snapshot, record),
        )


def _limits(snapshot: Snapshot, permit: PermitRow) -> list[GrantedPermit]:
    rows = snapshot.all(SitePermit, col(SitePermit.permit_id) == permit.id)
    sites = site_names(snapshot, {row.site_id for row in rows})
    return [
        GrantedPermit(row.id, permit_from(row, sites[row.site_id]), row.revoked)
        for row in rows
        if not (row.revoked and snapshot.actor.is_customer)
    ]
