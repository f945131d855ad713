"""How much enforcement there was in a period, and how much is waiting."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import func, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.notices.records import (
    UNREAD,
    UNREAD_WITHOUT_A_NOTICE,
    WITHDRAWN,
    WITHDRAWN_ACTIONS,
    overdue,
)
from overstrength.ledger.rules import currency_of
from overstrength.store.cents import from_cents
from overstrength.store.tables import AddedCharge, EnforcementAction, Notice
from overstrength.store.work import Snapshot

_KINDS = ("call", "warning", "notice", "meeting", "order", "penalty")


class EnforcementTotals(NamedTuple):
    actions: dict[str, int]
    """By kind, from the mildest: call, warning, notice, meeting, order and penalty."""
    penalties: dict[str, Decimal]
    """By currency."""


def enforcement_in(snapshot: Snapshot, period: Period) -> EnforcementTotals:
    """What is dated in a period, and has not been withdrawn or cancelled since."""
    taken = select(col(EnforcementAction.kind), func.count()).where(
        col(EnforcementAction.day).between(period.start, period.end),
        col(EnforcementAction.id).not_in(WITHDRAWN_ACTIONS),
    )
    counts = dict(snapshot.plain_rows(taken.group_by(col(EnforcementAction.kind))))
    served = select(func.count()).where(col(Notice.day).between(period.start, period.end))
    counts["notice"] = snapshot.session.scalar(served.where(~WITHDRAWN))
    levied = snapshot.all(
        AddedCharge,
        col(AddedCharge.kind) == "penalty",
        col(AddedCharge.day).between(period.start, period.end),
        ~col(AddedCharge.cancelled),
    )
    counts["penalty"] = len(levied)
    timeline = Timeline.of_accounts(snapshot, {charge.account_id for charge in levied})
    amounts: dict[str, Decimal] = defaultdict(Decimal)
    for charge in levied:
        currency = currency_of(snapshot, timeline, charge.account_id, charge.day)
        amounts[currency] += from_cents(charge.cents)
    return EnforcementTotals({kind: counts.get(kind, 0) for kind in _KINDS}, dict(amounts))


class NoticesWaiting(NamedTuple):
    unread: int
    """Notices with an answer, or a changed result, that no officer has read, and other answers."""
    replies_overdue: int
    orders_overdue: int


def notices_waiting(snapshot: Snapshot) -> NoticesWaiting:
    answers = snapshot.count(select(col(EnforcementAction.id)).where(UNREAD_WITHOUT_A_NOTICE))
    return NoticesWaiting(
        unread=snapshot.count(select(col(Notice.id)).where(UNREAD)) + answers,
        replies_overdue=snapshot.count(overdue("notice", snapshot.today)),
        orders_overdue=snapshot.count(overdue("order", snapshot.today)),
    )
