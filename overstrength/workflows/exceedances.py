"""Following an exceedance up: open, then notified, then resolved or dismissed."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, analyte_name
from lab.periods import Period
from limits import Finding, Status
from limits.limit_set import Penalty, PenaltyStep
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import accounts_at
from overstrength.ledger.accounts.timeline import Timeline, held_by
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.exceedances.checking import cancel_penalties, finding_from
from overstrength.ledger.notes import add_note
from overstrength.ledger.rules import tariff_named
from overstrength.store.database import Database
from overstrength.store.tables import (
    Account,
    Exceedance,
    ExceedanceState,
    Extra,
    Note,
    SampleRow,
    Site,
)
from overstrength.store.work import View, Work, required
from overstrength.workflows.extras import add_extra, as_cents
from surcharge import money

STANDING: tuple[ExceedanceState, ...] = ("open", "notified", "resolved")
"""The states in which an exceedance counts as having happened."""

_MAY_FOLLOW: dict[str, tuple[str, ...]] = {
    "notified": ("open",),
    "resolved": ("open", "notified"),
    "dismissed": ("open", "notified"),
    "open": ("resolved", "dismissed"),
}


@dataclass(frozen=True)
class ExceedanceFile:
    """Everything about one exceedance."""

    record: Exceedance
    finding: Finding
    accounts: tuple[Account, ...]
    """Those that discharged through the site on the day."""
    limit_set_title: str
    currency: str
    repeats: int
    """Earlier exceedances of this analyte at this site in 12 months, since its holders came."""
    occurrence: int
    """Which day with an exceedance this is for the premises, in its calendar year.

    On a shared sewer it is the lowest of the accounts' counts, so nobody pays for a neighbour's.
    """
    penalty: Penalty | None
    levied: tuple[Extra, ...]
    notes: tuple[Note, ...]

    @property
    def may_become(self) -> tuple[str, ...]:
        return tuple(state for state, after in _MAY_FOLLOW.items() if self.record.state in after)

    @property
    def specified(self) -> PenaltyStep | None:
        """What the bylaw specifies for this occurrence. Nothing for an indeterminate result."""
        exceeds = self.finding.status is Status.EXCEEDS
        return self.penalty.step(self.occurrence) if self.penalty and exceeds else None


def exceedance_file(db: Database, actor: Actor, exceedance_id: int) -> ExceedanceFile:
    with db.view(actor, Role.OFFICER, Role.TECHNICIAN) as view:
        return _file(view, view.get(Exceedance, exceedance_id, "exceedance"))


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
        if record.state not in _MAY_FOLLOW.get(state, ()):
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
        file = _file(work, work.get(Exceedance, exceedance_id, "exceedance"))
        if file.finding.status is not Status.EXCEEDS or file.record.state not in STANDING:
            raise InputError("a penalty needs an exceedance that stands and is not indeterminate")
        payers = [payer for payer in file.accounts if account in ("", payer.code)]
        if len(payers) != 1:
            raise InputError(f"say which account pays: {', '.join(a.code for a in file.accounts)}")
        if any(extra.account_id == payers[0].id for extra in file.levied):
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
        extra = Extra(
            account_id=payers[0].id,
            day=work.today,
            kind="penalty",
            title=f"Penalty: {analyte_name(file.record.analyte)} exceedance of {file.record.day}",
            cents=as_cents(amount),
            section=file.penalty.section if file.penalty else "",
            exceedance_id=exceedance_id,
        )
        add_note(
            work, f"Penalty of {amount:,} levied on {payers[0].code}.", exceedance_id=exceedance_id
        )
        return add_extra(work, extra)


def _deadline(record: Exceedance, asked: date | None) -> date | None:
    if asked and asked != record.resample_due and asked < record.day:
        raise InputError(f"a resample cannot be due on {asked}, before the sample of {record.day}")
    return asked or record.resample_due


def _file(view: View, record: Exceedance) -> ExceedanceFile:
    holders = Timeline.of_sites(view, [record.site_id]).holders(record.site_id, record.day)
    tariffs = [tariff_named(view, stay.tariff) for stay in holders]
    theirs = [held_by(view, s.account_id, Exceedance.site_id, Exceedance.day) for s in holders]
    limit_set = next(
        (t.limit_set for t in tariffs if t.limit_set and t.limit_set.name == record.limit_set), None
    )
    stood = select(col(Exceedance.day)).where(
        col(Exceedance.state).in_(STANDING), col(Exceedance.status) == "exceeds"
    )
    repeats = stood.where(
        col(Exceedance.site_id) == record.site_id,
        col(Exceedance.analyte) == record.analyte,
        col(Exceedance.day) >= Period.months_to(record.day, 12).start,
        col(Exceedance.day) < record.day,
    )
    earlier_days = stood.distinct().where(
        col(Exceedance.day) >= date(record.day.year, 1, 1), col(Exceedance.day) < record.day
    )
    earlier = min((len(view.rows(earlier_days.where(own))) for own in theirs), default=0)
    sample = view.get(SampleRow, record.sample_id, "sample") if record.sample_id else None
    return ExceedanceFile(
        record=record,
        finding=finding_from(record, view.get(Site, record.site_id, "site").name, sample),
        accounts=tuple(view.all(Account, col(Account.id).in_(s.account_id for s in holders))),
        limit_set_title=limit_set.title if limit_set else "Site permit",
        currency=tariffs[0].currency if tariffs else "CAD",
        repeats=min((len(view.rows(repeats.where(own))) for own in theirs), default=0),
        occurrence=earlier + 1,
        penalty=limit_set.penalties.get("exceedance") if limit_set else None,
        levied=tuple(view.all(Extra, col(Extra.exceedance_id) == record.id, ~col(Extra.cancelled))),
        notes=tuple(view.all(Note, col(Note.exceedance_id) == record.id)),
    )


def _subject(work: Work, record: Exceedance) -> str:
    site = work.get(Site, record.site_id, "site").name
    return f"exceedance {record.id}: {analyte_name(record.analyte)} at {site} on {record.day}"
