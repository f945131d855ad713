"""Following an exceedance up: open, then notified, then resolved or dismissed."""

from datetime import date
from decimal import Decimal

from lab import InputError, analyte_name
from limits import Status
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import accounts_at
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.exceedances.checking import cancel_penalties
from overstrength.ledger.exceedances.follow_up import MAY_FOLLOW, STANDING, file_of
from overstrength.ledger.notes import add_note
from overstrength.store.database import Database
from overstrength.store.tables import (
    AddedCharge,
    Exceedance,
    Site,
)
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
        before = {"state": record.state, "resample_due": record.resample_due}
        work.change(record, state=state, resample_due=_deadline(record, resample_due))
        add_note(work, f"Marked {state}. {note}", exceedance_id=record.id)
        after = {"state": state, "resample_due": record.resample_due, "note": note}
        work.audit(
            f"marked an exceedance {state}", _subject(work, record), before=before, after=after
        )
        if state == "dismissed":
            cancel_penalties(work, record)
            amounts_changed(work, accounts_at(work, [record.site_id]), record.day)


def note_exceedance(
    db: Database, actor: Actor, exceedance_id: int, note: str, resample_due: date | None = None
) -> None:
    """Add a note, and perhaps move the day on which a new sample is due."""
    with db.work(actor, Role.OFFICER) as work:
        record = work.get(Exceedance, exceedance_id, "exceedance")
        before = {"resample_due": record.resample_due}
        work.change(record, resample_due=_deadline(record, resample_due))
        add_note(work, required(note, "the note"), exceedance_id=record.id)
        after = {"resample_due": record.resample_due, "note": note}
        work.audit("noted an exceedance", _subject(work, record), before=before, after=after)


def levy_penalty(
    db: Database, actor: Actor, exceedance_id: int, account: str = "", amount: Decimal | None = None
) -> int:
    """Put the specified penalty, or another amount, on the account's bill for this month."""
    with db.work(actor, Role.OFFICER) as work:
        file = file_of(work, work.get(Exceedance, exceedance_id, "exceedance"))
        if file.finding.provisional:
            raise InputError(f"this is provisional until the end of {file.record.day}")
        if file.finding.status is not Status.EXCEEDS or file.record.state not in STANDING:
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
        return add_charge(work, added)


def _deadline(record: Exceedance, asked: date | None) -> date | None:
    if asked and asked != record.resample_due and asked < record.day:
        raise InputError(f"a resample cannot be due on {asked}, before the sample of {record.day}")
    return asked or record.resample_due


def _subject(work: Work, record: Exceedance) -> str:
    site = work.get(Site, record.site_id, "site").name
    name = record.name or analyte_name(record.analyte)
    return f"exceedance {record.id}: {name} at {site} on {record.day}"
