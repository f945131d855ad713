"""Setting, ending and excusing an account's reports, inspections, sampling and maintenance."""

from datetime import date

from sqlmodel import col

from lab import InputError
from limits.duties import LAPSED
from overstrength.access import Actor, Role
from overstrength.ledger.account_duties import OFFICERS_CAUSES, DutyTerms, duty_words, enter_duty
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.duties.entering import end_duty, withdraw_duty
from overstrength.ledger.duties.next_due import note_duties_due
from overstrength.ledger.duties.progress import progress_of
from overstrength.ledger.permits.records import standing_permit
from overstrength.store.database import Database
from overstrength.store.tables import Duty
from overstrength.store.work import Work, required

__all__ = ["DutyTerms", "end_account_duty", "excuse_duty", "set_account_duty"]


def set_account_duty(
    db: Database, actor: Actor, code: str, terms: DutyTerms, permit_id: int | None = None
) -> int:
    """One that belongs to a permit follows that permit's dates."""
    with db.work(actor, Role.OFFICER) as work:
        account = account_coded(work, code)
        permit = None if permit_id is None else standing_permit(work, permit_id)
        if permit and permit.account_id != account.id:
            raise InputError(f"permit {permit.number} is not one of account {code}")
        return enter_duty(work, account, terms, permit).id


def end_account_duty(
    db: Database, actor: Actor, duty_id: int, reason: str, last_day: date | None = None
) -> None:
    """What fell due by `last_day` is still owed. Without one, it is treated as never set."""
    with db.work(actor, Role.OFFICER) as work:
        duty, reason = _account_duty(work, duty_id), required(reason, "a reason")
        if last_day and duty.ends < last_day:
            raise InputError(f"it ends on {duty.ends} already")
        if last_day:
            end_duty(work, duty, last_day)
        else:
            withdraw_duty(work, duty)
        action = "withdrew a duty" if duty.withdrawn else "ended a duty"
        after = {"to": last_day, "reason": reason}
        work.audit(action, duty_words(duty), after=after, account_id=duty.account_id)


def excuse_duty(
    db: Database, actor: Actor, duty_id: int, due_on: date, reason: str, *, undo: bool = False
) -> None:
    """What was due on one day is no longer owed or late, and the duty goes on."""
    with db.work(actor, Role.OFFICER) as work:
        duty, reason = _account_duty(work, duty_id), required(reason, "a reason")
        (progress,) = progress_of(work, col(Duty.id) == duty.id)
        states = ("excused",) if undo else LAPSED
        spans = {
            occasion.due_on: occasion.span
            for occasion in progress.up_to(work.today)
            if occasion.state(work.today) in states
        }
        if due_on not in spans:
            which = "excused" if undo else "late or missed"
            days = ", ".join(map(str, spans)) or "none"
            raise InputError(f"nothing due on {due_on} is {which} (the days that are: {days})")
        excused = progress.timetable.excused ^ {spans[due_on].start}
        work.change(duty, excused=" ".join(map(str, sorted(excused))))
        note_duties_due(work, col(Duty.id) == duty.id)
        action = "took back an excusal" if undo else "excused a period of a duty"
        after = {"period": spans[due_on].words, "due": due_on, "reason": reason}
        work.audit(action, duty_words(duty), after=after, account_id=duty.account_id)


def _account_duty(work: Work, duty_id: int) -> Duty:
    duty = work.get(Duty, duty_id, "duty")
    if duty.withdrawn or not duty.account_id or duty.cause not in OFFICERS_CAUSES:
        raise InputError(f"duty {duty_id} is not one that an account has been set")
    return duty
