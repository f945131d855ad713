"""What has reached no bill or limit check, and what officers have waived."""

from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import or_, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded, sites_of
from overstrength.ledger.days import ALWAYS
from overstrength.ledger.loose_ends.listing import as_row, is_loose
from overstrength.ledger.loose_ends.unposted import oldest_unposted, unposted
from overstrength.ledger.postings.backlog import unposted_ids
from overstrength.ledger.postings.rows import among
from overstrength.store.database import Database
from overstrength.store.tables import (
    AccountRow,
    IssuedBill,
    LooseEndKind,
    LooseEndRow,
    Site,
    Waiver,
)
from overstrength.store.work import Snapshot
from overstrength.views.paging import PAGE_SIZE, Page, Query, matching, page_of
from overstrength.views.scope import Holder


class LooseEndLine(NamedTuple):
    key: str
    kind: LooseEndKind
    holder: Holder | None
    site: str
    days: Period
    message: str
    remedy: str


class WaiverLine(NamedTuple):
    id: int
    kind: LooseEndKind
    holder: Holder | None
    site: str
    message: str
    reason: str
    waived_at: datetime
    waived_by: str


def find_loose_ends(
    db: Database,
    actor: Actor,
    search: str = "",
    kind: str = "",
    days: Period = ALWAYS,
    page: int = 1,
    size: int = PAGE_SIZE,
) -> Page[LooseEndLine]:
    """Those that touch some days, oldest first."""
    query = _loose_ends().where(matching(search, AccountRow.code, AccountRow.name, Site.name))
    query = query.where(col(LooseEndRow.starts) <= days.end, col(LooseEndRow.ends) >= days.start)
    if kind:
        query = query.where(col(LooseEndRow.kind) == kind)
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        found = page_of(snapshot, query, page, size)
    return found.holding(map(_loose_end_line, found.rows))


def all_loose_ends(db: Database, actor: Actor, account: str = "") -> list[LooseEndLine]:
    """Every one but `unposted_loose_end`, or those of an account and its sites."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        rows = snapshot.rows(_of_account(snapshot, _loose_ends(), LooseEndRow, account))
    return list(map(_loose_end_line, rows))


def unposted_loose_end(db: Database, actor: Actor, account: str = "") -> LooseEndLine | None:
    """The one for all that waits to be posted. With an account, only if it has a part in that."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        if not (waiting := unposted(snapshot)):
            return None
        holders = select(col(AccountRow.code), col(AccountRow.name)).join(IssuedBill)
        holders = holders.where(among(unposted_ids(snapshot)), col(IssuedBill.cents) != 0)
        if account:
            holders = holders.where(col(AccountRow.id) == account_coded(snapshot, account).id)
        if not (found := snapshot.rows(holders.distinct().limit(2))):
            return None
    return LooseEndLine(
        key=as_row(waiting)["key"],
        kind=waiting.kind,
        holder=Holder(*found[0]) if len(found) == 1 else None,
        site="",
        days=waiting.days,
        message=waiting.message,
        remedy=waiting.remedy,
    )


def unposted_since(db: Database, actor: Actor) -> datetime | None:
    """When the oldest of them was issued. Speed: not adding up 810,000 bills saves 0.7 s."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        oldest = oldest_unposted(snapshot)
        return oldest.issued_at if oldest else None


def find_waivers(db: Database, actor: Actor, page: int = 1) -> Page[WaiverLine]:
    """Those that stand, newest first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        found = page_of(snapshot, _waivers(), page)
    return found.holding(map(_waiver_line, found.rows))


def all_waivers(db: Database, actor: Actor, account: str = "") -> list[WaiverLine]:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return list(
            map(_waiver_line, snapshot.rows(_of_account(snapshot, _waivers(), Waiver, account)))
        )


def _loose_ends() -> Query:
    oldest_first = (col(LooseEndRow.starts), col(LooseEndRow.account_id), col(LooseEndRow.id))
    return _named(LooseEndRow).where(is_loose()).order_by(*oldest_first)


def _waivers() -> Query:
    return _named(Waiver).where(~col(Waiver.withdrawn)).order_by(col(Waiver.id).desc())


def _named(table: type[LooseEndRow | Waiver]) -> Query:
    return (
        select(table, col(AccountRow.code), col(AccountRow.name), col(Site.name).label("site"))
        .outerjoin(AccountRow, col(AccountRow.id) == table.account_id)
        .outerjoin(Site, col(Site.id) == table.site_id)
    )


def _of_account(
    snapshot: Snapshot, query: Query, table: type[LooseEndRow | Waiver], code: str
) -> Query:
    if not code:
        return query
    account_id = account_coded(snapshot, code).id
    at_its_sites = col(table.site_id).in_(sites_of(snapshot, [account_id]))
    return query.where(or_(col(table.account_id) == account_id, at_its_sites))


def _holder(row: Any) -> Holder | None:
    return Holder(row.code, row.name) if row.account_id else None


def _loose_end_line(row: Any) -> LooseEndLine:
    return LooseEndLine(
        key=row.key,
        kind=row.kind,
        holder=_holder(row),
        site=row.site or "",
        days=Period(row.starts, row.ends),
        message=row.message,
        remedy=row.remedy,
    )


def _waiver_line(row: Any) -> WaiverLine:
    return WaiverLine(
        id=row.id,
        kind=row.kind,
        holder=_holder(row),
        site=row.site or "",
        message=row.message,
        reason=row.reason,
        waived_at=row.waived_at,
        waived_by=row.waived_by,
    )
