"""Inspections and interceptor maintenance."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.attachments import RecordFile, files_by_record
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Checkup, CheckupKind, Site
from overstrength.views.paging import Page, Query, page_of
from overstrength.views.scope import of_account


class CheckupLine(NamedTuple):
    id: int
    account: str
    day: date
    site: str
    done_by: str
    outcome: str
    notes: str
    entered_by: str
    voided_because: str
    files: Sequence[RecordFile]


def find_checkups(
    db: Database, actor: Actor, kind: CheckupKind, account: str = "", page: int = 1
) -> Page[CheckupLine]:
    """Newest first. Of inspections, a customer has only those that stand, without their notes."""
    is_abridged = actor.is_customer and kind == "inspection"
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        query: Query = (
            select(Checkup, col(AccountRow.code), col(Site.name).label("site"))
            .join(AccountRow, col(AccountRow.id) == Checkup.account_id)
            .outerjoin(Site, col(Site.id) == Checkup.site_id)
            .where(col(Checkup.kind) == kind, of_account(snapshot, Checkup.account_id, account))
            .order_by(col(Checkup.day).desc(), col(Checkup.id).desc())
        )
        if is_abridged:
            query = query.where(col(Checkup.voided_because) == "")
        found = page_of(snapshot, query, page)
        files = files_by_record(snapshot, Checkup, [row.id for row in found.rows])
    return found.holding(
        CheckupLine(
            id=row.id,
            account=row.code,
            day=row.day,
            site=row.site or "",
            done_by=row.done_by,
            outcome=row.outcome,
            notes="" if is_abridged else row.notes,
            entered_by="" if actor.is_customer else row.entered_by,
            voided_because=row.voided_because,
            files=files.get(row.id, ()),
        )
        for row in found.rows
    )
