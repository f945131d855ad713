"""The steps of enforcement. A customer finds those shown to them, without officers' notes."""

from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, or_, select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.attachments import RecordFile, files_by_record
from overstrength.ledger.notices.actions import ANSWERABLE, WITHDRAWABLE
from overstrength.ledger.notices.records import (
    UNREAD_WITHOUT_A_NOTICE,
    covered_by,
    covering,
    endings_of,
    overdue,
)
from overstrength.ledger.rules import currency_of
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import (
    AccountRow,
    ActionKind,
    AddedCharge,
    Duty,
    EnforcementAction,
    Notice,
)
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, page_of
from overstrength.views.scope import Holder, of_account

ActionState = Literal["", "unread", "overdue", "complied with", "withdrawn", "cancelled"]


class ActionLine(NamedTuple):
    id: int
    holder: Holder
    kind: ActionKind
    day: date
    state: ActionState
    shown: bool
    text: str
    note: str
    entered_by: str
    deadline: date | None
    notice_id: int | None
    exceedance_id: int | None
    ends: tuple[ActionKind, date] | None
    """The earlier action that a withdrawal, a compliance or an answer is of."""
    amount: tuple[Decimal, str] | None
    """That of a penalty, or of the one that a withdrawal cancels, with its currency."""
    files: tuple[RecordFile, ...]

    @property
    def may_be_withdrawn(self) -> bool:
        return self.kind in WITHDRAWABLE and self.state in ("", "overdue")

    @property
    def may_be_answered(self) -> bool:
        return self.kind in ANSWERABLE and self.may_be_withdrawn


def find_actions(
    db: Database,
    actor: Actor,
    account: str = "",
    notice_id: int | None = None,
    exceedance_id: int | None = None,
    *,
    action_id: int | None = None,
    only_overdue: bool = False,
    only_unread: bool = False,
    page: int = 1,
) -> Page[ActionLine]:
    """Newest first. A notice has its exceedances' actions too, and an exceedance its notices'.

    An action comes with those that answer or end it. `only_unread` leaves out notices' own.
    """
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        query = select(col(EnforcementAction.id))
        query = query.where(of_account(snapshot, EnforcementAction.account_id, account))
        if actor.is_customer:
            query = query.where(col(EnforcementAction.shown))
        if notice_id:
            query = query.where(_on_notice(snapshot.get(Notice, notice_id, "notice")))
        if exceedance_id:
            query = query.where(_on_exceedance(exceedance_id))
        if action_id:
            first = snapshot.get(EnforcementAction, action_id, "action").id
            follows = col(EnforcementAction.ends_id) == first
            query = query.where(follows | (col(EnforcementAction.id) == first))
        if only_unread:
            query = query.where(UNREAD_WITHOUT_A_NOTICE)
        if only_overdue:
            query = query.where(col(EnforcementAction.id).in_(overdue("order", snapshot.today)))
        newest_first = (col(EnforcementAction.day).desc(), col(EnforcementAction.id).desc())
        found = page_of(snapshot, query.order_by(*newest_first), page)
        return found.holding(_lines(snapshot, [row.id for row in found.rows]))


def _on_notice(notice: Notice) -> ColumnElement[bool]:
    on_its_exceedances = col(EnforcementAction.exceedance_id).in_(covered_by(notice.id))
    theirs = col(EnforcementAction.account_id) == notice.account_id
    return theirs & or_(col(EnforcementAction.notice_id) == notice.id, on_its_exceedances)


def _on_exceedance(exceedance_id: int) -> ColumnElement[bool]:
    notices = select(col(Notice.id)).where(covering(exceedance_id))
    on_its_notices = col(EnforcementAction.notice_id).in_(notices)
    return or_(col(EnforcementAction.exceedance_id) == exceedance_id, on_its_notices)


def _lines(snapshot: Snapshot, ids: list[int]) -> list[ActionLine]:
    query = select(EnforcementAction, AccountRow).join(AccountRow)
    found = snapshot.session.execute(query.where(col(EnforcementAction.id).in_(ids))).all()
    actions = [action for action, _ in found]
    earlier = snapshot.all(
        EnforcementAction, col(EnforcementAction.id).in_(a.ends_id for a in actions if a.ends_id)
    )
    ended = {each.id: (each.kind, each.day) for each in earlier}
    amounts = _amounts(snapshot, [action.charge_id for action in actions if action.charge_id])
    states, files = _states(snapshot, actions), files_by_record(snapshot, EnforcementAction, ids)
    is_staff = not snapshot.actor.is_customer
    lines = {
        action.id: ActionLine(
            id=action.id,
            holder=Holder(account.code, account.name),
            kind=action.kind,
            day=action.day,
            state=states.get(action.id, ""),
            shown=action.shown,
            text=action.text,
            note=action.note if is_staff else "",
            entered_by=action.entered_by if is_staff else "",
            deadline=action.deadline,
            notice_id=action.notice_id,
            exceedance_id=action.exceedance_id,
            ends=ended.get(action.ends_id or 0),
            amount=amounts.get(action.charge_id or 0),
            files=files.get(action.id, ()),
        )
        for action, account in found
    }
    return [lines[n] for n in ids]


def _amounts(snapshot: Snapshot, charge_ids: list[int]) -> dict[int, tuple[Decimal, str]]:
    charges = snapshot.all(AddedCharge, col(AddedCharge.id).in_(charge_ids))
    timeline = Timeline.of_accounts(snapshot, {charge.account_id for charge in charges})
    return {
        each.id: (
            from_cents(each.cents),
            currency_of(snapshot, timeline, each.account_id, each.day),
        )
        for each in charges
    }


def _states(snapshot: Snapshot, actions: list[EnforcementAction]) -> dict[int, ActionState]:
    ids = [action.id for action in actions]
    late = overdue("order", snapshot.today).where(col(Duty.cause_id).in_(ids))
    states: dict[int, ActionState] = dict.fromkeys(snapshot.session.scalars(late), "overdue")
    for action_id, ending in endings_of(snapshot, ids).items():
        states[action_id] = "withdrawn" if ending.kind == "withdrawal" else "complied with"
    penalties = [action.id for action in actions if action.kind == "penalty"]
    cancelled = select(col(EnforcementAction.id)).join(AddedCharge)
    cancelled = cancelled.where(
        col(EnforcementAction.id).in_(penalties), col(AddedCharge.cancelled)
    )
    states |= dict.fromkeys(snapshot.session.scalars(cancelled), "cancelled")
    if not snapshot.actor.is_customer:
        states |= {action.id: "unread" for action in actions if action.unread}
    return states
