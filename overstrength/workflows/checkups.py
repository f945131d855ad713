"""Recording inspections and interceptor maintenance, each of which meets its duty."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, get_args

from sqlmodel import col

from lab import InputError, Upload
from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.account_duties import first_day_held
from overstrength.ledger.accounts.lookup import account_coded, site_names, sites_of
from overstrength.ledger.attachments import attach_files
from overstrength.ledger.duties.entering import record_done, record_undone
from overstrength.ledger.duties.progress import progress_of
from overstrength.store.database import Database
from overstrength.store.tables import Checkup, CheckupKind, Duty, DutyRecord, InspectionOutcome
from overstrength.store.work import Work, required

OUTCOMES: tuple[InspectionOutcome, ...] = get_args(InspectionOutcome)


class CheckupDetails(NamedTuple):
    day: date
    done_by: str
    notes: str = ""
    site: str = ""
    """With none, it is of the whole premises."""
    files: Sequence[Upload] = ()


def record_inspection(
    db: Database, actor: Actor, code: str, details: CheckupDetails, outcome: str
) -> int:
    """The customer sees its day and outcome, but not its notes or files."""
    with db.work(actor, Role.OFFICER) as work:
        if outcome not in OUTCOMES:
            raise InputError(f'"{outcome}" is not an outcome (expected {", ".join(OUTCOMES)})')
        required(details.done_by, "the inspector")
        return _record(work, "inspection", code, details, outcome)


def record_maintenance(db: Database, actor: Actor, code: str, details: CheckupDetails) -> int:
    with db.work(actor, Role.OFFICER, Role.CUSTOMER) as work:
        required(details.done_by, "who did the work")
        required(details.notes, "what was done")
        return _record(work, "maintenance", code, details)


def void_checkup(
    db: Database, actor: Actor, kind: CheckupKind, checkup_id: int, reason: str
) -> None:
    """It stays on record, and what it met is due again."""
    with db.work(actor, Role.OFFICER) as work:
        checkup, reason = work.get(Checkup, checkup_id, kind), required(reason, "a reason")
        if checkup.kind != kind:
            raise InputError(f"there is no {kind} {checkup_id}")
        if checkup.voided_because:
            raise InputError(f"the {checkup.kind} of {checkup.day} is void already")
        work.change(checkup, voided_because=reason)
        record_undone(work, checkup.kind, checkup.id)
        work.audit(
            f"voided a record of {checkup.kind}",
            str(checkup.day),
            after={"reason": reason},
            account_id=checkup.account_id,
        )


def _record(
    work: Work, kind: CheckupKind, code: str, details: CheckupDetails, outcome: str = ""
) -> int:
    account = account_coded(work, code)
    if details.day > work.today:
        raise InputError(f"{details.day} is still to come")
    checkup = Checkup(
        kind=kind,
        account_id=account.id,
        site_id=_site_id(work, account.id, details) if details.site else None,
        day=details.day,
        done_by=details.done_by.strip(),
        outcome=outcome,
        notes=details.notes.strip(),
        entered_by=work.actor.name,
    )
    same = checkup.model_dump(exclude={"id", "entered_by"}).items()
    if work.all(Checkup, *(getattr(Checkup, name) == value for name, value in same)):
        raise InputError(f"that {kind} of {checkup.day} is on record already")
    work.add(checkup)
    _count_towards_duties(work, checkup)
    shown_to = account.id if kind == "maintenance" else None
    files = attach_files(work, checkup, details.files, shown_to=shown_to)
    after = {
        "site": details.site,
        "by": checkup.done_by,
        "outcome": outcome,
        "notes": checkup.notes,
    }
    action = "recorded an inspection" if kind == "inspection" else "recorded maintenance"
    work.audit(action, str(checkup.day), after=after | {"files": files}, account_id=account.id)
    return checkup.id


def _site_id(work: Work, account_id: int, details: CheckupDetails) -> int:
    """Only the account's own sites are looked through, so a customer learns of no other."""
    that_day = Period(details.day, details.day)
    for site_id, name in site_names(work, sites_of(work, [account_id])).items():
        if name == details.site.strip() and first_day_held(work, account_id, site_id, that_day):
            return site_id
    raise InputError(f'the account had no site "{details.site}" on {details.day}')


def _count_towards_duties(work: Work, checkup: Checkup) -> None:
    record = DutyRecord(
        kind=checkup.kind,
        number=checkup.id,
        account_id=checkup.account_id,
        site_id=checkup.site_id,
        day=checkup.day,
        done=work.today if work.actor.is_customer else checkup.day,
    )
    record_done(work, record)
    of_its_kind = (col(Duty.account_id) == checkup.account_id, col(Duty.kind) == checkup.kind)
    duties = list(progress_of(work, *of_its_kind))
    occasions = (occasion for duty in duties for occasion in duty.up_to(checkup.day))
    if duties and checkup.id not in {done.number for each in occasions for done in each.records}:
        work.notices.append(
            f"It meets no duty, because no {checkup.kind} was required there on {checkup.day}."
        )
