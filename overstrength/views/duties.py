"""What is due, of every kind, and how each duty has been met."""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from sqlalchemy import ColumnElement, select
from sqlmodel import col

from lab import InputError
from overstrength.access import STAFF, Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.progress import reports_overdue
from overstrength.ledger.duties.visits import SAMPLING_KINDS, OnTheirWay
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Duty, DutyKind, NextDue, OwedBy, Site
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, Query, page_of
from overstrength.views.scope import (
    Holder,
    Holders,
    at_sites_matching,
    of_account,
    of_accounts_matching,
)

NOW = date.min
"""The `due_on` of a mean that is short already."""

DUTY_TITLES: dict[DutyKind, str] = {
    "sampling": "Sampling",
    "mean": "Sampling for the bill",
    "resample": "Resample",
    "report": "Self-monitoring report",
    "inspection": "Inspection",
    "maintenance": "Maintenance record",
    "reply": "Reply to a notice",
    "order": "Compliance with an order",
}


@dataclass(frozen=True)
class DueLine:
    kind: DutyKind
    owed_by: OwedBy
    holders: tuple[Holder, ...]
    """The account that it is on, or else those at its site."""
    site_id: int
    """Zero if it is at no site."""
    site: str
    analytes: tuple[str, ...]
    sample_kind: str
    opens: date
    due_on: date
    is_overdue: bool
    wanted: int
    reason: str
    frequency: str
    duty_id: int | None
    exceedance_id: int | None
    cause: str
    cause_id: int | None
    on_its_way: tuple[str, ...] = ()
    """The numbers of the planned samples that will count towards it."""
    reports_late: int = 0
    """Under this duty, of which the line's days are the first."""

    @property
    def what(self) -> str:
        title = DUTY_TITLES[self.kind]
        if self.reports_late > 1:
            return f"{title} ({self.reports_late} are overdue)"
        return title if self.wanted == 1 else f"{title} ({self.wanted} more)"


def find_due(
    db: Database,
    actor: Actor,
    *,
    kinds: Collection[str] = (),
    account: str = "",
    owed_by: str = "",
    within_days: int | None = None,
    search: str = "",
    page: int = 1,
) -> Page[DueLine]:
    """Soonest first. A customer sees only what is due from them. Within -1 days is overdue."""
    with db.snapshot(actor, *STAFF, Role.CUSTOMER) as snapshot:
        query = due_within(snapshot, within_days)
        if unknown := sorted(set(kinds).difference(DUTY_TITLES)):
            expected = ", ".join(DUTY_TITLES)
            raise InputError(f'"{unknown[0]}" is not a kind of duty (expected {expected})')
        if kinds:
            query = query.where(col(NextDue.kind).in_(kinds))
        if owed_by:
            query = query.where(col(NextDue.owed_by) == owed_by)
        if actor.is_customer:
            theirs = of_account(snapshot, NextDue.account_id, account)
            query = query.where(theirs, col(NextDue.owed_by) == "customer")
        elif account:
            query = query.where(_on_account(snapshot, account))
        if search.strip():
            by_account = of_accounts_matching(NextDue.account_id, search)
            query = query.where(by_account | at_sites_matching(NextDue.site_id, search))
        found = page_of(snapshot, query, page)
        return found.holding(with_progress(snapshot, due_lines(snapshot, found.rows)))


def due_within(snapshot: Snapshot, days: int | None) -> Query:
    """A query to narrow further, whose rows are for `due_lines`."""
    last_day = date.max if days is None else snapshot.today + timedelta(days=days)
    of_duty = map(col, (Duty.frequency, Duty.cause, Duty.cause_id))
    named: list[Any] = [col(Site.name).label("site"), AccountRow.code, AccountRow.name]
    return (
        select(NextDue, *of_duty, *named)
        .outerjoin(Duty, col(Duty.id) == NextDue.duty_id)
        .outerjoin(Site, col(Site.id) == NextDue.site_id)
        .outerjoin(AccountRow, col(AccountRow.id) == NextDue.account_id)
        .where(col(NextDue.due_on) <= last_day, col(NextDue.until) >= snapshot.today)
        .order_by(col(NextDue.due_on), col(NextDue.site_id), col(NextDue.id))
    )


def due_lines(snapshot: Snapshot, rows: Sequence[Any]) -> list[DueLine]:
    today = snapshot.today
    at_sites = Holders(snapshot, {row.site_id for row in rows if not row.account_id})

    def holders(row: Any) -> tuple[Holder, ...]:
        if row.account_id:
            return (Holder(row.code, row.name),)
        return at_sites.on(row.site_id, max(today, row.opens))

    def due_on(row: Any) -> date:
        return NOW if row.kind == "mean" and row.due_on <= today else row.due_on

    return [
        DueLine(
            kind=row.kind,
            owed_by=row.owed_by,
            holders=holders(row),
            site_id=row.site_id or 0,
            site=row.site or "",
            analytes=tuple(json.loads(row.analytes)),
            sample_kind=row.sample_kind,
            opens=row.opens,
            due_on=due_on(row),
            is_overdue=NOW < due_on(row) < today,
            wanted=row.wanted,
            reason=row.reason,
            frequency=row.frequency or "",
            duty_id=row.duty_id,
            exceedance_id=row.exceedance_id,
            cause=row.cause or "",
            cause_id=row.cause_id,
        )
        for row in rows
    ]


def with_progress(snapshot: Snapshot, lines: Sequence[DueLine]) -> Iterator[DueLine]:
    """With the samples that are on their way, and the reports that have piled up."""
    reports = (line.duty_id for line in lines if line.kind == "report" and line.is_overdue)
    late = reports_overdue(snapshot, filter(None, reports))
    ours = {line for line in lines if line.kind in SAMPLING_KINDS and line.owed_by == "utility"}
    coming = OnTheirWay(snapshot, {line.site_id for line in ours})
    for line in lines:
        numbers = coming.numbers(line.site_id, line.analytes, line.sample_kind, line.opens)
        on_its_way = tuple(numbers) if line in ours else ()
        yield replace(line, on_its_way=on_its_way, reports_late=late.get(line.duty_id or 0, 0))


def _on_account(snapshot: Snapshot, code: str) -> ColumnElement[bool]:
    """Its own duties, and those of the sites that it holds or will hold."""
    account_id = account_coded(snapshot, code).id
    timeline = Timeline.of_accounts(snapshot, [account_id])
    held = [
        site_id
        for site_id in timeline.site_names
        if any(days.end >= snapshot.today for days in timeline.days_at(account_id, site_id))
    ]
    of_sites = col(NextDue.account_id).is_(None) & col(NextDue.site_id).in_(held)
    return (col(NextDue.account_id) == account_id) | of_sites
