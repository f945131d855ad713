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
from overstrength.store.tables import Duty, DutyRecord, InspectionOutcome, Visit, VisitKind
from overstrength.store.work import Work, required

OUTCOMES: tuple[InspectionOutcome, ...] = get_args(InspectionOutcome)


class VisitDetails(NamedTuple):
    day: date
    done_by: str
    notes: str = ""
    site: str = ""
    """With none, it is of the whole premises."""
    files: Sequence[Upload] = ()


def record_inspection(
    db: Database, actor: Actor, code: str, details: VisitDetails, outcome: str
) -> int:
    """The customer sees its day and outcome, but not its notes or files."""
    with db.work(actor, Role.OFFICER) as work:
        if outcome not in OUTCOMES:
            raise InputError(f'"{outcome}" is not an outcome (expected {", ".join(OUTCOMES)})')
        required(details.done_by, "the inspector")
        return _record(work, "inspection", code, details, outcome)


def record_maintenance(db: Database, actor: Actor, code: str, details: VisitDetails) -> int:
    with db.work(actor, Role.OFFICER, Role.CUSTOMER) as work:
        required(details.done_by, "who did the work")
        required(details.notes, "what was done")
        return _record(work, "maintenance", code, details)


def void_visit(db: Database, actor: Actor, kind: VisitKind, visit_id: int, reason: str) -> None:
    """It stays on record, and what it met is due again."""
    with db.work(actor, Role.OFFICER) as work:
        visit, reason = work.get(Visit, visit_id, kind), required(reason, "a reason")
        if visit.kind != kind:
            raise InputError(f"there is no {kind} {visit_id}")
        if visit.voided_because:
            raise InputError(f"the {visit.kind} of {visit.day} is void already")
        work.change(visit, voided_because=reason)
        record_undone(work, visit.kind, visit.id)
        work.audit(
            f"voided a record of {visit.kind}",
            str(visit.day),
            after={"reason": reason},
            account_id=visit.account_id,
        )


def _record(
    work: Work, kind: VisitKind, code: str, details: VisitDetails, outcome: str = ""
) -> int:
    account = account_coded(work, code)
    if details.day > work.today:
        raise InputError(f"{details.day} is still to come")
    visit = Visit(
        kind=kind,
        account_id=account.id,
        site_id=_site_id(work, account.id, details) if details.site else None,
        day=details.day,
        done_by=details.done_by.strip(),
        outcome=outcome,
        notes=details.notes.strip(),
        entered_by=work.actor.name,
    )
    same = visit.model_dump(exclude={"id", "entered_by"}).items()
    if work.all(Visit, *(getattr(Visit, name) == value for name, value in same)):
        raise InputError(f"that {kind} of {visit.day} is on record already")
    work.add(visit)
    _count_towards_duties(work, visit)
    shown_to = account.id if kind == "maintenance" else None
    files = attach_files(work, visit, details.files, shown_to=shown_to)
    after = {"site": details.site, "by": visit.done_by, "outcome": outcome, "notes": visit.notes}
    action = "recorded an inspection" if kind == "inspection" else "recorded maintenance"
    work.audit(action, str(visit.day), after=after | {"files": files}, account_id=account.id)
    return visit.id


def _site_id(work: Work, account_id: int, details: VisitDetails) -> int:
    """Only the account's own sites are looked through, so a customer learns of no other."""
    that_day = Period(details.day, details.day)
    for site_id, name in site_names(work, sites_of(work, [account_id])).items():
        if name == details.site.strip() and first_day_held(work, account_id, site_id, that_day):
            return site_id
    raise InputError(f'the account had no site "{details.site}" on {details.day}')


def _count_towards_duties(work: Work, visit: Visit) -> None:
    record = DutyRecord(
        kind=visit.kind,
        number=visit.id,
        account_id=visit.account_id,
        site_id=visit.site_id,
        day=visit.day,
        done=work.today if work.actor.is_customer else visit.day,
    )
    record_done(work, record)
    of_its_kind = (col(Duty.account_id) == visit.account_id, col(Duty.kind) == visit.kind)
    duties = list(progress_of(work, *of_its_kind))
    occasions = (occasion for duty in duties for occasion in duty.up_to(visit.day))
    if duties and visit.id not in {done.number for each in occasions for done in each.records}:
        work.notices.append(
            f"It meets no duty, because no {visit.kind} was required there on {visit.day}."
        )
