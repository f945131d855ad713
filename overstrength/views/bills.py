"""A period's stored draft, and the bills that have been issued."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, and_, func, select, true
from sqlmodel import col

from lab.common.periods import DAY, Period
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.bills.attention import Concern, open_reviews
from overstrength.ledger.bills.drafts import RunEntry, RunStatus, drafts_of, entries_for
from overstrength.ledger.bills.runs import drafts_in_run, in_run
from overstrength.ledger.settings import settings_of
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Draft, IssuedBill, Review, SampleRow, VolumeRow
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, matching, page_of
from overstrength.views.scope import Holder, of_account

Showing = Literal["all", "attention", "draft", "held", "issued"]

_NEEDS_ATTENTION = and_(col(Draft.concerns) != "", col(Draft.status) != RunStatus.ISSUED)
_HELD_OUT = col(Draft.concerns).contains(Concern.HELD_OUT)


@dataclass(frozen=True)
class RunSummary:
    drafted_at: datetime
    ready: int
    held: int
    issued: int
    attention: int
    expired: int
    """Bills that would be issued at rates past their last date."""
    totals: tuple[tuple[str, Decimal], ...]
    """For each currency, without the accounts that are held out."""
    under_review: tuple[tuple[Holder, int], ...]
    """The accounts that are ready to issue, and their open reviews, however recent those are."""
    has_cycles: bool
    """Whether any account is drafted for days of its own, and not for the period itself."""


class DraftLine(NamedTuple):
    holder: Holder
    status: RunStatus
    currency: str
    total: Decimal | None
    """None when it could not be priced, or nothing could be assessed."""
    priced: bool
    previous: Decimal | None
    attention: str
    period: Period


class ToIssue(NamedTuple):
    """A run's draft, as an officer saw it."""

    cents: dict[int, int | None]
    """By account, for those that are neither issued nor held out."""
    accounts: dict[Period, list[str]]
    """All of them, by the days that they are drafted for."""


class BillLine(NamedTuple):
    number: str
    holder: Holder
    period: Period
    is_adjustment: bool
    currency: str
    amount: Decimal | None
    """None when nothing could be assessed."""
    issued_at: datetime


def latest_period(db: Database, actor: Actor) -> Period:
    """The last whole month that has volumes or samples, or a later period that was drafted.

    Before any draft it may be a read cycle, since a first list of readings covers no whole month.
    Several cycles are given as the month in which they end.
    """
    with db.snapshot(actor, Role.OFFICER, Role.ADMINISTRATOR) as snapshot:
        ended = snapshot.today.replace(day=1) - DAY
        days: list[date | None] = [
            snapshot.session.scalar(select(func.max(day)).where(col(day) <= ended))
            for day in (VolumeRow.ends, SampleRow.day)
        ]
        month = Period.month_of(next(filter(None, days), ended))
        last_run = select(col(Draft.starts), col(Draft.ends)).order_by(col(Draft.id).desc())
        drafted = [Period(*row) for row in snapshot.rows(last_run.limit(1))]
        if not drafted:
            return _only_cycle(snapshot, month) or month
        if not month.start <= drafted[0].end <= ended:
            return month
        month = Period.month_of(drafted[0].end)
        runs = select(col(Draft.starts), col(Draft.ends)).where(in_run(Draft, month)).distinct()
        return month if _are_several(snapshot.rows(runs), month) else drafted[0]


def _are_several(spans: Iterable[tuple[date, date]], month: Period) -> bool:
    return len({Period(*span) for span in spans} - {month}) > 1


def _only_cycle(snapshot: Snapshot, month: Period) -> Period | None:
    """The latest days with a volume, where no volume reaches a month's last day."""
    days = (col(VolumeRow.starts), col(VolumeRow.ends))
    standing = select(*days).where(~col(VolumeRow.superseded), days[0] < days[1])
    if _are_several(snapshot.rows(standing.where(days[1] >= month.start).distinct()), month):
        return None
    latest = snapshot.rows(standing.order_by(days[1].desc(), days[0]).limit(1))
    return next((Period(*row) for row in latest if month.start <= row.ends < month.end), None)


def run_summary(db: Database, actor: Actor, period: Period) -> RunSummary | None:
    """None until the period has been drafted."""
    expired = and_(_NEEDS_ATTENTION, col(Draft.concerns).contains(Concern.EXPIRED), ~_HELD_OUT)
    counted = [
        *map(_showing, ("draft", "held", "issued", "attention")),
        expired,
        ~and_(*drafts_of(period)),
    ]
    query = select(
        col(Draft.currency),
        func.sum(Draft.cents).filter(col(Draft.assessed), ~_HELD_OUT),
        func.min(Draft.drafted_at),
        *(func.count().filter(condition) for condition in counted),
    )
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        rows = snapshot.rows(query.where(drafts_in_run(period)).group_by(col(Draft.currency)))
        under_review = tuple(_under_review(snapshot, period))
    if not rows:
        return None
    _, _, times, ready, held, issued, attention, lapsed, cycles = zip(*rows, strict=True)
    return RunSummary(
        drafted_at=min(times),
        ready=sum(ready),
        held=sum(held),
        issued=sum(issued),
        attention=sum(attention),
        expired=sum(lapsed),
        totals=tuple(
            (currency, from_cents(int(cents))) for currency, cents, *_ in rows if cents is not None
        ),
        under_review=under_review,
        has_cycles=any(cycles),
    )


def _under_review(snapshot: Snapshot, period: Period) -> Iterator[tuple[Holder, int]]:
    ready = select(col(Draft.account_id)).where(drafts_in_run(period), _showing("draft"))
    for key, numbers in open_reviews(snapshot, col(Review.account_id).in_(ready)).items():
        account = snapshot.get(AccountRow, key, "account")
        yield from ((Holder(account.code, account.name), number) for number in numbers)


def left_to_issue(db: Database, actor: Actor, period: Period) -> ToIssue:
    """What each account's bill comes to in a period's draft, for issuing just that."""
    query = select(Draft, col(AccountRow.code)).join(AccountRow).where(drafts_in_run(period))
    left = ToIssue({}, defaultdict(list))
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        for row in snapshot.rows(query):
            left.accounts[Period(row.starts, row.ends)].append(row.code)
            if row.status != RunStatus.ISSUED and Concern.HELD_OUT not in row.concerns:
                left.cents[row.account_id] = row.cents
    return left


def draft_lines(
    db: Database,
    actor: Actor,
    period: Period,
    showing: Showing = "all",
    search: str = "",
    account: str = "",
    page: int = 1,
) -> Page[DraftLine]:
    """What is held comes first, then what needs attention, then the largest amounts."""
    query = (
        select(Draft, col(AccountRow.code), col(AccountRow.name))
        .join(AccountRow)
        .where(drafts_in_run(period), _showing(showing))
        .where(matching(search, AccountRow.code, AccountRow.name))
        .order_by(
            _showing("held").desc(),
            _NEEDS_ATTENTION.desc(),
            func.coalesce(Draft.cents, 0).desc(),
            col(Draft.account_id),
        )
    )
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        found = page_of(
            snapshot, query.where(of_account(snapshot, Draft.account_id, account)), page
        )
    return found.holding(
        DraftLine(
            Holder(row.code, row.name),
            RunStatus(row.status),
            row.currency,
            from_cents(row.cents) if row.assessed else None,
            row.cents is not None,
            None if row.previous_cents is None else from_cents(row.previous_cents),
            row.attention,
            Period(row.starts, row.ends),
        )
        for row in found.rows
    )


def find_bills(
    db: Database, actor: Actor, search: str = "", account: str = "", page: int = 1
) -> Page[BillLine]:
    """Bills and adjustments, the last issued first. A customer finds only their own."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        query = (
            select(IssuedBill, col(AccountRow.code), col(AccountRow.name))
            .join(AccountRow)
            .where(of_account(snapshot, IssuedBill.account_id, account))
            .where(matching(search, IssuedBill.number, AccountRow.code, AccountRow.name))
        )
        found = page_of(snapshot, query.order_by(col(IssuedBill.id).desc()), page)
    return found.holding(map(_bill_line, found.rows))


def _bill_line(row: Any) -> BillLine:
    return BillLine(
        row.number,
        Holder(row.code, row.name),
        Period(row.starts, row.ends),
        row.revision > 0,
        row.currency,
        from_cents(row.cents) if row.assessed or row.cents else None,
        row.issued_at,
    )


def _showing(showing: str) -> ColumnElement[bool]:
    return {"all": true(), "attention": _NEEDS_ATTENTION}.get(showing, col(Draft.status) == showing)


def draft_bill(db: Database, actor: Actor, code: str, period: Period) -> RunEntry | None:
    """One account's bill as it stands now, or None if it was not open. Nothing is stored."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        account_id = account_coded(snapshot, code).id
        return next(entries_for(snapshot, [account_id], period, settings_of(snapshot)), None)
