"""The adjustments that are due."""

from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.adjustments import Adjustment, adjustments_of, documents_due
from overstrength.ledger.bills.attention import swing_text
from overstrength.ledger.settings import settings_of
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, AdjustmentDue, IssuedBill
from overstrength.views.scope import Holder, of_account


class AdjustmentLine(NamedTuple):
    bill_id: int
    number: str
    """Of the document that it would adjust."""
    holder: Holder
    period: Period
    currency: str
    cents: int
    attention: str
    changed: str

    @property
    def amount(self) -> Decimal:
        return from_cents(self.cents)


def find_adjustments_due(db: Database, actor: Actor, account: str = "") -> list[AdjustmentLine]:
    """All of them, since they are issued together. Large swings first, then by size."""
    query = (
        select(IssuedBill, col(AccountRow.code), col(AccountRow.name))
        .add_columns(col(AdjustmentDue.cents).label("due"), col(AdjustmentDue.changed))
        .select_from(AdjustmentDue)
        .join(IssuedBill, col(IssuedBill.id) == AdjustmentDue.bill_id)
        .join(AccountRow, col(AccountRow.id) == AdjustmentDue.account_id)
    )
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        settings = settings_of(snapshot)
        rows = snapshot.rows(query.where(of_account(snapshot, AdjustmentDue.account_id, account)))
    lines = []
    for row in rows:
        before, after = from_cents(row.total_cents), from_cents(row.total_cents + row.due)
        is_swing = settings.is_swing(before, after)
        lines.append(
            AdjustmentLine(
                bill_id=row.id,
                number=row.number,
                holder=Holder(row.code, row.name),
                period=Period(row.starts, row.ends),
                currency=row.currency,
                cents=row.due,
                attention=swing_text(before, after, row.currency) if is_swing else "",
                changed=row.changed,
            )
        )
    return sorted(lines, key=lambda line: (not line.attention, -abs(line.cents), line.bill_id))


def adjustments_due(
    db: Database,
    actor: Actor,
    accounts: Collection[str] = (),
    period: Period | None = None,
    *,
    limit: int | None = None,
    offset: int = 0,
) -> list[Adjustment]:
    """The credits and back-bills that later changes have made due."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return adjustments_of(
            snapshot, documents_due(snapshot, accounts, period, limit, offset), snapshot.today
        )
