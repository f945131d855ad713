"""Recording an action, and telling whom it concerns."""

from collections.abc import Sequence
from typing import Any, cast

from lab import InputError, Upload
from overstrength.ledger.attachments import attach_files
from overstrength.ledger.duties.entering import duties_caused_by, record_done
from overstrength.ledger.mail.outbox import link_to, tell_customers
from overstrength.store.tables import (
    AccountRow,
    ActionKind,
    ActionTopic,
    AddedCharge,
    DutyRecord,
    EnforcementAction,
    Notice,
)
from overstrength.store.work import Work

STEPS: tuple[ActionKind, ...] = ("call", "warning", "meeting", "order")
"""What an officer can record at any time. A penalty is levied on an exceedance."""

WITHDRAWABLE: tuple[ActionKind, ...] = (*STEPS, "compliance")

ANSWERABLE: tuple[ActionKind, ...] = ("warning", "order")

FOR_STAFF_ALONE: tuple[ActionKind, ...] = ("call", "meeting", "recheck")
"""The customer is shown every other kind, without its internal note."""

_AUDITED_AS = {
    "call": "recorded a call",
    "warning": "gave a warning",
    "meeting": "recorded a meeting",
    "order": "made an order",
    "penalty": "levied a penalty",
    "answer": "answered a notice",
    "compliance": "recorded compliance with an order",
    "withdrawal": "withdrew a notice or an action",
    "recheck": "changed what a served notice covers",
}


def new_action(work: Work, kind: ActionKind, account_id: int, **more: Any) -> EnforcementAction:
    """Dated today, unless it is given a day."""
    fields: dict[str, Any] = {"day": work.today, "shown": kind not in FOR_STAFF_ALONE}
    fields |= {name: value for name, value in more.items() if value is not None}
    return EnforcementAction(
        kind=kind, account_id=account_id, entered_at=work.now, entered_by=work.actor.name, **fields
    )


def add_action(work: Work, action: EnforcementAction, uploads: Sequence[Upload] = ()) -> int:
    """Keep it with its files, put it in the account's history, and email what is shown."""
    notice = work.get(Notice, action.notice_id, "notice") if action.notice_id else None
    if action.day > work.today:
        raise InputError(f"{action.day} has not come yet; record it once it has happened")
    if notice and action.day < notice.day:
        raise InputError(f"{action.day} is before {notice.number} was served, on {notice.day}")
    work.add(action)
    shown_to = action.account_id if action.shown else None
    after = action.model_dump(include={"day", "text", "note", "deadline"}, exclude_defaults=True)
    after["files"] = attach_files(work, action, uploads, shown_to=shown_to)
    subject = _subject(action, notice)
    answers_a_step = action.kind == "answer" and action.ends_id
    done = "answered a warning or an order" if answers_a_step else _AUDITED_AS[action.kind]
    work.audit(done, subject, after=after, account_id=action.account_id)
    if action.shown and action.kind != "answer":
        _email(work, action, notice)
    return action.id


def record_cancellation(work: Work, penalty: AddedCharge, text: str = "", note: str = "") -> None:
    """Tell the payer of a penalty that it is cancelled. They are shown the text, not the note."""
    about = {"exceedance_id": penalty.exceedance_id, "charge_id": penalty.id}
    add_action(
        work, new_action(work, "withdrawal", penalty.account_id, text=text, note=note, **about)
    )


def meet_duties(work: Work, action: EnforcementAction, cause: str, cause_id: int) -> None:
    """Count an answer towards its notice's reply date, or compliance towards an order's."""
    for duty in duties_caused_by(work, cause, cause_id):
        record = DutyRecord(
            kind=duty.kind,
            number=action.id,
            account_id=action.account_id,
            duty_id=duty.id,
            day=action.day,
            done=action.day,
        )
        record_done(work, record)


def _email(work: Work, action: EnforcementAction, notice: Notice | None) -> None:
    is_cancellation = action.kind == "withdrawal" and action.charge_id
    topic = cast(ActionTopic, "cancellation" if is_cancellation else action.kind)
    if notice:
        number, link = notice.number, customers_link(notice)
    else:
        code = work.get(AccountRow, action.account_id, "account").code
        number, link = "", link_to("compliance", tab="Notices", account=code)
    tell_customers(work, action.account_id, topic, number, link)


def customers_link(notice: Notice) -> str:
    return link_to("compliance", tab="Notices", notice=notice.id)


def _subject(action: EnforcementAction, notice: Notice | None) -> str:
    """`action 7, of action 4, on notice N-000002`."""
    parts = [f"action {action.id}"]
    if action.kind == "withdrawal" and action.charge_id:
        parts.append("of a penalty")
    if action.ends_id:
        parts.append(f"of action {action.ends_id}")
    if notice:
        parts.append(f"on notice {notice.number}")
    if action.exceedance_id:
        parts.append(f"for exceedance {action.exceedance_id}")
    return ", ".join(parts)
