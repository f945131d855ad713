"""Following an exceedance up: open, then notified, then resolved or dismissed."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from sqlmodel import col

from lab import InputError, Upload
from lab.common.periods import DAY
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import accounts_at
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.duties.entering import duties_caused_by, end_duty
from overstrength.ledger.exceedances.checking import cancel_penalties
from overstrength.ledger.exceedances.follow_up import MAY_FOLLOW, STANDING, UNSETTLED, file_of
from overstrength.ledger.exceedances.moves import follow_up
from overstrength.ledger.notes import add_note
from overstrength.ledger.notices.actions import add_action, new_action
from overstrength.ledger.notices.rechecks import flag_notices
from overstrength.ledger.notices.records import covered_by, standing_notices, unmet
from overstrength.store.database import Database
from overstrength.store.tables import AddedCharge, Duty, Exceedance
from overstrength.store.work import Work, required
from overstrength.workflows.added_charges import add_charge, as_cents
from surcharge import money


def move_exceedance(
    db: Database,
    actor: Actor,
    exceedance_id: int,
    state: str,
    note: str = "",
    resample_due: date | None = None,
) -> None:
    """Mark it notified, resolved or dismissed, or open it again. All but notifying need a note."""
    with db.work(actor, Role.OFFICER) as work:
        record = work.get(Exceedance, exceedance_id, "exceedance")
        if record.state not in MAY_FOLLOW.get(state, ()):
            raise InputError(
                f"exceedance {record.id} is {record.state}, so it cannot become {state}"
            )
        if state != "notified":
            required(note, "a note that says why")
        follow_up(work, record, state, note, resample_due)
        if state == "resolved":
            _excuse_replies(work, record)
        if state == "dismissed":
            flag_notices(work, record, "is dismissed")
            cancel_penalties(work, record)
            amounts_changed(work, accounts_at(work, [record.site_id]), record.day)


def _excuse_replies(work: Work, record: Exceedance) -> None:
    """Nobody is chased for a reply once all that their notice covers is settled."""
    for notice in standing_notices(work, record.id):
        covered = col(Exceedance.id).in_(covered_by(notice.id))
        awaited = work.rows(unmet("notice", work.today).where(col(Duty.cause_id) == notice.id))
        if awaited and not work.all(Exceedance, covered, col(Exceedance.state).in_(UNSETTLED)):
            for duty in duties_caused_by(work, "notice", notice.id):
                end_duty(work, duty, work.today - DAY)
            work.notices.append(f"A reply to notice {notice.number} is no longer awaited.")


def note_exceedance(
    db: Database, actor: Actor, exceedance_id: int, note: str, resample_due: date | None = None
) -> None:
    """Add a note, and perhaps move the day on which a new sample is due."""
    with db.work(actor, Role.OFFICER) as work:
        record = work.get(Exceedance, exceedance_id, "exceedance")
        follow_up(work, record, None, required(note, "the note"), resample_due)


def levy_penalty(
    db: Database,
    actor: Actor,
    exceedance_id: int,
    account: str = "",
    amount: Decimal | None = None,
    *,
    text: str = "",
    note: str = "",
    uploads: Sequence[Upload] = (),
) -> int:
    """Put the specified penalty, or another amount, on the account's bill for this month.

    The customer is shown the text and the files, but not the note.
    """
    with db.work(actor, Role.OFFICER) as work:
        file = file_of(work, work.get(Exceedance, exceedance_id, "exceedance"))
        if file.finding.provisional:
            raise InputError(f"this is provisional until the end of {file.record.day}")
        if not file.exceeds or file.record.state not in STANDING:
            raise InputError("a penalty needs an exceedance that stands and is not indeterminate")
        payers = [payer for payer in file.accounts if account in ("", payer.code)]
        if len(payers) != 1:
            raise InputError(f"say which account pays: {', '.join(a.code for a in file.accounts)}")
        if any(added.account_id == payers[0].id for added in file.levied):
            raise InputError("a penalty has been levied for this exceedance already")
        if amount is None and file.specified:
            amount = file.specified.amount
        if amount is None:
            raise InputError("the bylaw specifies no sum for this occurrence; give the amount")
        most = file.specified.maximum if file.specified else None
        if most is not None and amount > most:
            raise InputError(
                f"{money(amount, file.currency)} is above the most that the bylaw allows for "
                f"this occurrence, which is {money(most, file.currency)}"
            )
        added = AddedCharge(
            account_id=payers[0].id,
            day=work.today,
            kind="penalty",
            title=f"Penalty: {file.finding.name} exceedance of {file.record.day}",
            cents=as_cents(amount),
            section=file.penalty.section if file.penalty else "",
            exceedance_id=exceedance_id,
        )
        levied = f"Penalty of {money(amount, file.currency)} levied on {payers[0].code}."
        add_note(work, levied, exceedance_id=exceedance_id)
        step = new_action(
            work,
            "penalty",
            added.account_id,
            exceedance_id=exceedance_id,
            charge_id=add_charge(work, added),
            text=text.strip(),
            note=note.strip(),
        )
        add_action(work, step, uploads)
        return added.id
