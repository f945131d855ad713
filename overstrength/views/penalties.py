"""Penalties, and the statements that they are on. A customer finds only their own."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import select, true
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.added_charges import fees_among
from overstrength.ledger.bills.issued import inputs_of
from overstrength.ledger.rules import currency_of
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, AddedCharge, IssuedBill
from overstrength.store.work import Snapshot, local
from overstrength.views.paging import Page, page_of
from overstrength.views.scope import Holder, of_account


class PenaltyLine(NamedTuple):
    id: int
    holder: Holder
    day: date
    title: str
    section: str
    amount: Decimal
    currency: str
    cancelled: bool
    billed_on: str
    """The number of the statement that charged it, once one has."""
    credited_on: str
    """That of the adjustment which took it off again."""
    period_is_billed: bool
    """So a change that is still to come will be an adjustment."""


def find_penalties(
    db: Database, actor: Actor, account: str = "", page: int = 1
) -> Page[PenaltyLine]:
    """Newest first, with those that were cancelled."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        query = select(col(AddedCharge.id)).where(
            col(AddedCharge.kind) == "penalty",
            of_account(snapshot, AddedCharge.account_id, account),
        )
        found = page_of(snapshot, query.order_by(col(AddedCharge.id).desc()), page)
        charges = snapshot.all(AddedCharge, col(AddedCharge.id).in_(row.id for row in found.rows))
        return found.holding(_lines(snapshot, charges[::-1]))


def _lines(snapshot: Snapshot, charges: Sequence[AddedCharge]) -> Iterator[PenaltyLine]:
    account_ids = {charge.account_id for charge in charges}
    timeline = Timeline.of_accounts(snapshot, account_ids)
    accounts = snapshot.all(AccountRow, col(AccountRow.id).in_(account_ids))
    holders = {account.id: Holder(account.code, account.name) for account in accounts}
    for charge in charges:
        statements = snapshot.all(
            IssuedBill,
            col(IssuedBill.account_id) == charge.account_id,
            col(IssuedBill.starts) <= charge.day,
            col(IssuedBill.ends) >= charge.day,
        )
        billed_on = credited_on = ""
        for statement in statements:
            if _holds(snapshot, statement, charge):
                billed_on = billed_on or statement.number
            elif billed_on:
                credited_on = credited_on or statement.number
        yield PenaltyLine(
            id=charge.id,
            holder=holders[charge.account_id],
            day=charge.day,
            title=charge.title,
            section=charge.section,
            amount=from_cents(charge.cents),
            currency=currency_of(snapshot, timeline, charge.account_id, charge.day),
            cancelled=charge.cancelled,
            billed_on=billed_on,
            credited_on=credited_on,
            period_is_billed=bool(statements),
        )


def _holds(snapshot: Snapshot, statement: IssuedBill, charge: AddedCharge) -> bool:
    """A statement keeps a fee's words and amount, and not its number.

    So where a cancelled penalty was levied again just as before, the later one is counted first.
    """
    issued_on = local(statement.issued_at).date()
    if charge.day > issued_on:
        return False
    (fee,) = fees_among([charge])
    stretches = inputs_of(snapshot, statement).stretches
    copies = sum(list(stretch.account.fees).count(fee) for stretch in stretches)
    ahead_of_it = snapshot.all(
        AddedCharge,
        col(AddedCharge.account_id) == charge.account_id,
        col(AddedCharge.day).between(statement.starts, min(statement.ends, issued_on)),
        ~col(AddedCharge.cancelled),
        true() if charge.cancelled else col(AddedCharge.id) < charge.id,
    )
    return copies > fees_among(ahead_of_it).count(fee)
