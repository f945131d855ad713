"""Setting and ending an account's reports, inspections, sampling and maintenance."""

from datetime import date

from lab import InputError
from overstrength.access import Actor, Role
from overstrength.ledger.account_duties import OFFICERS_CAUSES, DutyTerms, duty_words, enter_duty
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.duties.entering import end_duty, withdraw_duty
from overstrength.ledger.permits.records import standing_permit
from overstrength.store.database import Database
from overstrength.store.tables import Duty
from overstrength.store.work import required

__all__ = ["DutyTerms", "end_account_duty", "set_account_duty"]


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
        duty, reason = work.get(Duty, duty_id, "duty"), required(reason, "a reason")
        if duty.withdrawn or not duty.account_id or duty.cause not in OFFICERS_CAUSES:
            raise InputError(f"duty {duty_id} is not one that an account has been set")
        if last_day and duty.ends < last_day:
            raise InputError(f"it ends on {duty.ends} already")
        if last_day:
            end_duty(work, duty, last_day)
        else:
            withdraw_duty(work, duty)
        action = "withdrew a duty" if duty.withdrawn else "ended a duty"
        after = {"to": last_day, "reason": reason}
        work.audit(action, duty_words(duty), after=after, account_id=duty.account_id)
