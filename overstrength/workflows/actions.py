"""The steps of enforcement besides the notice and the penalty."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sqlmodel import col

from lab import InputError, Upload
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import includes
from overstrength.ledger.duties.entering import (
    add_duty,
    duties_caused_by,
    record_undone,
    withdraw_duty,
)
from overstrength.ledger.notices.actions import (
    ANSWERABLE,
    STEPS,
    WITHDRAWABLE,
    add_action,
    meet_duties,
    new_action,
)
from overstrength.ledger.notices.records import endings_of, unmet
from overstrength.store.database import Database
from overstrength.store.tables import (
    AccountRow,
    ActionKind,
    Duty,
    EnforcementAction,
    Exceedance,
    Notice,
)
from overstrength.store.work import Work, required


@dataclass(frozen=True)
class ActionEntry:
    account: str
    kind: ActionKind
    text: str = ""
    """What the customer reads, in a warning or an order."""
    note: str = ""
    """For staff alone. It is all that a call or a meeting has."""
    day: date | None = None
    deadline: date | None = None
    notice_id: int | None = None
    exceedance_id: int | None = None
    uploads: Sequence[Upload] = ()


def record_action(db: Database, actor: Actor, entry: ActionEntry) -> int:
    """A call, warning, meeting or order. It needs no notice or exceedance before it."""
    with db.work(actor, Role.OFFICER) as work:
        if entry.kind not in STEPS:
            raise InputError(f'"{entry.kind}" is not one of: {", ".join(STEPS)}')
        account = account_coded(work, entry.account)
        _check_is_theirs(work, account, entry)
        action = new_action(
            work,
            entry.kind,
            account.id,
            day=entry.day,
            text=entry.text.strip(),
            note=entry.note.strip(),
            deadline=entry.deadline,
            notice_id=entry.notice_id,
            exceedance_id=entry.exceedance_id,
        )
        _check_words(action)
        add_action(work, action, entry.uploads)
        if action.deadline:
            _add_deadline(work, account, action)
        return action.id


def _check_is_theirs(work: Work, account: AccountRow, entry: ActionEntry) -> None:
    if entry.notice_id is not None:
        notice = work.get(Notice, entry.notice_id, "notice")
        if notice.account_id != account.id:
            raise InputError(f"notice {notice.number} was not served on {account.name}")
    if entry.exceedance_id is not None:
        record = work.get(Exceedance, entry.exceedance_id, "exceedance")
        held = Timeline.of_sites(work, [record.site_id]).days_at(account.id, record.site_id)
        if not includes(held, record.day):
            raise InputError(f"exceedance {record.id} is not {account.name}'s")


def _check_words(action: EnforcementAction) -> None:
    if action.shown:
        required(action.text, "what the customer is to read")
    elif action.text:
        raise InputError(f"the customer is not shown a {action.kind}; give a note instead")
    else:
        required(action.note, "a note")
    if action.deadline and action.kind != "order":
        raise InputError(f"a {action.kind} has no deadline; only an order has")


def _add_deadline(work: Work, account: AccountRow, order: EnforcementAction) -> None:
    duty = Duty(
        kind="order",
        owed_by="customer",
        account_id=account.id,
        starts=order.day,
        deadline=order.deadline,
        reason=f"Order of {order.day}",
        cause="order",
        cause_id=order.id,
    )
    add_duty(work, duty)
    if not work.rows(unmet("order", work.today).where(col(Duty.id) == duty.id)):
        work.notices.append(f"{account.name} is closed, so this deadline will not be followed up.")


def answer_action(
    db: Database,
    actor: Actor,
    action_id: int,
    text: str,
    uploads: Sequence[Upload] = (),
    received: date | None = None,
) -> int:
    """Answer a warning or an order. Only an officer's record of compliance meets the order."""
    with db.work(actor, Role.CUSTOMER, Role.OFFICER) as work:
        if work.get(EnforcementAction, action_id, "action").kind not in ANSWERABLE:
            raise InputError(f"there is no warning or order {action_id}")
        action, day = _open_action(work, action_id), None if actor.is_customer else received
        if not (text.strip() or uploads):
            raise InputError("an answer needs some words or a file")
        if day and day < action.day:
            raise InputError(f"{day} is before the {action.kind} of {action.day}")
        answer = _sequel(
            work, action, "answer", day=day, text=text.strip(), unread=actor.is_customer
        )
        return add_action(work, answer, uploads)


def record_compliance(
    db: Database,
    actor: Actor,
    order_id: int,
    day: date | None = None,
    note: str = "",
    uploads: Sequence[Upload] = (),
) -> int:
    """The day is that on which the order was met. The customer sees it, and the files."""
    with db.work(actor, Role.OFFICER) as work:
        order = _open_action(work, order_id)
        if order.kind != "order":
            raise InputError(f"action {order.id} is not an order")
        if day and day < order.day:
            raise InputError(f"{day} is before the order of {order.day}")
        compliance = _sequel(work, order, "compliance", day=day, note=note.strip())
        add_action(work, compliance, uploads)
        meet_duties(work, compliance, "order", order.id)
        return compliance.id


def withdraw_action(db: Database, actor: Actor, action_id: int, reason: str) -> int:
    """It stays on record. Whoever was shown it is shown the reason too."""
    with db.work(actor, Role.OFFICER) as work:
        action, reason = _open_action(work, action_id), required(reason, "a reason")
        if action.kind not in WITHDRAWABLE:
            raise InputError(f"action {action.id} is a {action.kind}, which cannot be withdrawn")
        words = {"text": reason} if action.shown else {"note": reason}
        withdrawal = _sequel(work, action, "withdrawal", shown=action.shown, **words)
        add_action(work, withdrawal)
        for duty in duties_caused_by(work, "order", action.id):
            withdraw_duty(work, duty)
        record_undone(work, "order", action.id)
        return withdrawal.id


def _open_action(work: Work, action_id: int) -> EnforcementAction:
    action = work.get(EnforcementAction, action_id, "action")
    if ending := endings_of(work, [action.id]).get(action.id):
        raise InputError(f"action {action.id} has ended with the {ending.kind} of {ending.day}")
    return action


def _sequel(
    work: Work, earlier: EnforcementAction, kind: ActionKind, **more: object
) -> EnforcementAction:
    about = {"notice_id": earlier.notice_id, "exceedance_id": earlier.exceedance_id}
    return new_action(work, kind, earlier.account_id, ends_id=earlier.id, **about, **more)


def mark_read(db: Database, actor: Actor, action_ids: Sequence[int]) -> None:
    """Take some answers and rechecks off the officers' list."""
    with db.work(actor, Role.OFFICER) as work:
        for action in [work.get(EnforcementAction, n, "action") for n in action_ids]:
            if action.unread:
                work.change(action, unread=False)
                subject = f"action {action.id}: the {action.kind} of {action.day}"
                work.audit("marked as read", subject, account_id=action.account_id)
