"""What has been billed, net of adjustments, by the period that it was for."""

from collections import Counter
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, func, or_, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.revenue import cents_by_analyte, ending_in
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, IssuedBill
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, page_of
from overstrength.views.scope import Holder, of_account


class Takings(NamedTuple):
    label: str
    currency: str
    amount: Decimal


class AccountTakings(NamedTuple):
    holder: Holder
    currency: str
    amount: Decimal


def last_billed_month(db: Database, actor: Actor) -> Period | None:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        day = snapshot.session.scalar(select(func.max(IssuedBill.ends)))
    return Period.month_of(day) if day else None


def revenue_by_month(db: Database, actor: Actor, days: Period) -> list[Takings]:
    """Oldest first. A bill belongs to the month in which its period ends."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return _by_month(snapshot, ending_in(days))


def billed_by_month(db: Database, actor: Actor, account: str) -> list[Takings]:
    """One account's last twelve billed months, without those that could not be assessed."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        its_own = of_account(snapshot, IssuedBill.account_id, account)
        assessed = or_(col(IssuedBill.assessed), col(IssuedBill.cents) != 0)
        return _by_month(snapshot, its_own, assessed)[-12:]


def revenue_by_analyte(db: Database, actor: Actor, days: Period) -> list[Takings]:
    """Largest first. A charge that is on no analyte goes by its own title."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        totals = cents_by_analyte(snapshot, days)
    return [Takings(*key, from_cents(cents)) for key, cents in totals.most_common()]


def revenue_by_account(
    db: Database, actor: Actor, days: Period, page: int = 1
) -> Page[AccountTakings]:
    """Largest first. Accounts that were charged nothing are left out."""
    keys: tuple[Any, ...] = (col(IssuedBill.account_id), col(IssuedBill.currency))
    total = func.sum(IssuedBill.cents)
    query = select(*keys, total).where(ending_in(days)).group_by(*keys).having(total != 0)
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        found = page_of(snapshot, query.order_by(total.desc(), *keys), page)
        accounts = snapshot.all(
            AccountRow, col(AccountRow.id).in_([row.account_id for row in found.rows])
        )
    holders = {account.id: Holder(account.code, account.name) for account in accounts}
    return found.holding(
        AccountTakings(holders[key], currency, from_cents(int(cents)))
        for key, currency, cents in found.rows
    )


def _by_month(snapshot: Snapshot, *conditions: ColumnElement[bool]) -> list[Takings]:
    keys = (col(IssuedBill.ends), col(IssuedBill.currency))
    query = select(*keys, func.sum(IssuedBill.cents)).where(*conditions)
    totals: Counter[tuple[str, str]] = Counter()
    for day, currency, cents in snapshot.rows(query.group_by(*keys).order_by(*keys)):
        totals[f"{day:%b %Y}", currency] += int(cents)
    return [Takings(*key, from_cents(cents)) for key, cents in totals.items()]
