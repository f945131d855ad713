"""Serving a notice, answering it and withdrawing it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from sqlmodel import col

from lab import InputError, Problem, Upload
from overstrength.access import ACCOUNT_KEEPERS, Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.duties.entering import (
    add_duty,
    duties_caused_by,
    withdraw_duty,
)
from overstrength.ledger.exceedances.follow_up import ExceedanceFile, file_of
from overstrength.ledger.exceedances.moves import follow_up
from overstrength.ledger.imports.files import keep
from overstrength.ledger.mail.outbox import tell_customers
from overstrength.ledger.notices.actions import add_action, customers_link, meet_duties, new_action
from overstrength.ledger.notices.drafts import MOST_DAYS_AHEAD, drafted
from overstrength.ledger.notices.letters import NoticeLetter, NoticeTerms, notice_number
from overstrength.ledger.notices.records import WITHDRAWN, covered_by, served_on, unmet
from overstrength.ledger.notices.wording import checked_wording, defaults_of
from overstrength.ledger.settings import Settings, settings_of
from overstrength.store.database import Database
from overstrength.store.tables import (
    Duty,
    EnforcementAction,
    Exceedance,
    Notice,
    NoticeDefaults,
    NoticeExceedance,
)
from overstrength.store.work import Work, required


def serve_notice(
    db: Database,
    actor: Actor,
    terms: NoticeTerms,
    shown: NoticeLetter,
    printed: Callable[[NoticeLetter, Settings], bytes],
) -> Notice:
    """Number the draft that was shown, keep it as `printed` gives it, and tell the customer."""
    with db.work(actor, Role.OFFICER) as work:
        required(terms.signatory, "a signatory")
        letter, files = drafted(work, terms)
        if letter != shown:
            raise InputError(
                "nothing is served, because the notice has changed since it was previewed; "
                "read it again, and then serve it"
            )
        letter = replace(letter, number=notice_number(work.next_id(Notice)))
        pdf = Upload(f"notice-{letter.number}.pdf", printed(letter, settings_of(work)))
        notice = Notice(
            number=letter.number,
            account_id=account_coded(work, terms.account).id,
            day=letter.day,
            reply_by=letter.reply_by,
            served_by=actor.name,
            letter=letter.to_json(),
            file_id=keep(work, pdf, purpose="other").id,
        )
        work.add(notice)
        for file in files:
            _cover(work, notice, file, terms.resample_by)
        _ask_for_a_reply(work, notice)
        after = {
            "exceedances": [item.title for item in letter.items],
            "signatory": letter.signatory,
            "reply_by": letter.reply_by,
        }
        work.audit("served a notice", notice.number, after=after, account_id=notice.account_id)
        tell_customers(work, notice.account_id, "notice", notice.number, customers_link(notice))
        return notice


def _cover(work: Work, notice: Notice, file: ExceedanceFile, resample_by: date | None) -> None:
    """It stays open while it is provisional, or while an account on its sewer has no notice."""
    record, provisional = file.record, file.finding.provisional
    work.add(
        NoticeExceedance(notice_id=notice.id, exceedance_id=record.id, provisional=provisional)
    )
    served = served_on(work, record.id)
    waiting = ", ".join(account.name for account in file.accounts if account.id not in served)
    if provisional:
        work.notices.append(f"Exceedance {record.id} stays open, as its figure is not final.")
    elif waiting and record.state == "open":
        work.notices.append(f"Exceedance {record.id} stays open until {waiting} has a notice too.")
    state = "notified" if record.state == "open" and not (provisional or waiting) else None
    follow_up(work, record, state, f"Notice {notice.number} is served.", resample_by)


def _ask_for_a_reply(work: Work, notice: Notice) -> None:
    if notice.reply_by:
        reply = Duty(
            kind="reply",
            owed_by="customer",
            account_id=notice.account_id,
            starts=notice.day,
            deadline=notice.reply_by,
            reason=f"Notice {notice.number}",
            cause="notice",
            cause_id=notice.id,
        )
        add_duty(work, reply)


def answer_notice(
    db: Database,
    actor: Actor,
    notice_id: int,
    text: str,
    uploads: Sequence[Upload] = (),
    received: date | None = None,
) -> int:
    """An officer can enter an answer that came by letter, with the day that it was received."""
    with db.work(actor, Role.CUSTOMER, Role.OFFICER) as work:
        notice = _standing(work, notice_id)
        if not (text.strip() or uploads):
            raise InputError("an answer needs some words or a file")
        answer = new_action(
            work,
            "answer",
            notice.account_id,
            notice_id=notice.id,
            day=None if actor.is_customer else received,
            text=text.strip(),
            unread=actor.is_customer,
        )
        add_action(work, answer, uploads)
        meet_duties(work, answer, "notice", notice.id)
        return answer.id


def withdraw_notice(db: Database, actor: Actor, notice_id: int, reason: str) -> None:
    """The customer sees the reason. What it covered is open again, if it still stands."""
    with db.work(actor, Role.OFFICER) as work:
        notice, text = _standing(work, notice_id), required(reason, "a reason")
        withdrawal = new_action(
            work, "withdrawal", notice.account_id, notice_id=notice.id, text=text
        )
        add_action(work, withdrawal)
        for duty in duties_caused_by(work, "notice", notice.id):
            withdraw_duty(work, duty)
        for action in work.all(EnforcementAction, col(EnforcementAction.notice_id) == notice.id):
            if action.kind == "recheck":
                work.change(action, unread=False)
        for record in work.all(Exceedance, col(Exceedance.id).in_(covered_by(notice.id))):
            _uncover(work, notice, record)
        if work.rows(unmet("order", work.today).where(col(Duty.account_id) == notice.account_id)):
            work.notices.append("This account has an order, which stands unless it is withdrawn.")


def _uncover(work: Work, notice: Notice, record: Exceedance) -> None:
    file, served = file_of(work, record), served_on(work, record.id)
    is_owed = any(account.id not in served for account in file.accounts)
    state = "open" if record.state == "notified" and is_owed else None
    follow_up(work, record, state, f"Notice {notice.number} is withdrawn.")
    if any(charge.account_id == notice.account_id for charge in file.levied):
        work.notices.append(
            f"The penalty for exceedance {record.id} stands. If it should not, cancel it under the "
            "account's added charges."
        )


def _standing(work: Work, notice_id: int) -> Notice:
    notice = work.get(Notice, notice_id, "notice")
    if work.all(Notice, col(Notice.id) == notice.id, WITHDRAWN):
        raise InputError(f"notice {notice.number} has been withdrawn")
    return notice


def set_notice_defaults(
    db: Database, actor: Actor, wording: str, signatory: str, reply_days: int
) -> None:
    """What later notices start from. Those that are served stay as they are."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        if not 1 <= reply_days <= MOST_DAYS_AHEAD:
            cause = f"should be 1 to {MOST_DAYS_AHEAD}, not {reply_days}"
            raise InputError(Problem("Days to reply", cause))
        before = defaults_of(work).model_dump(exclude={"id"})
        defaults = NoticeDefaults(
            wording=checked_wording(wording), signatory=signatory.strip(), reply_days=reply_days
        )
        after = work.add(defaults).model_dump(exclude={"id"})
        work.audit("changed the wording of notices", "notices", before=before, after=after)
