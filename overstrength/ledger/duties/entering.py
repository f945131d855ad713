"""Adding and ending duties, and saying what has met them. The caller audits."""

from collections.abc import Sequence
from datetime import date

from sqlmodel import col

from lab import InputError
from limits.duties import Frequency
from overstrength.ledger.duties.next_due import note_duties_due
from overstrength.store.tables import Duty, DutyKind, DutyRecord
from overstrength.store.work import Snapshot, Work

_YEARS = range(1990, 2200)
_MOST_DAYS_AFTER = 366


def add_duty(work: Work, duty: Duty) -> Duty:
    assert duty.site_id or duty.kind != "sampling"
    assert duty.account_id or (duty.kind, duty.owed_by) == ("sampling", "utility")
    if duty.deadline is None:
        duty.frequency = str(Frequency.parse(duty.frequency))
    _check(duty)
    work.add(duty)
    note_duties_due(work, col(Duty.id) == duty.id)
    return duty


def end_duty(work: Work, duty: Duty, last_day: date) -> None:
    """What fell due by then stays on record. Ending one before it starts withdraws it."""
    if last_day < duty.starts:
        withdraw_duty(work, duty)
        return
    work.change(duty, ends=min(duty.ends, last_day))
    note_duties_due(work, col(Duty.id) == duty.id)


def withdraw_duty(work: Work, duty: Duty) -> None:
    """For one that should never have been entered."""
    work.change(duty, withdrawn=True)
    note_duties_due(work, col(Duty.id) == duty.id)


def duties_caused_by(snapshot: Snapshot, cause: str, cause_id: int) -> Sequence[Duty]:
    caused = (col(Duty.cause) == cause, col(Duty.cause_id) == cause_id)
    return snapshot.all(Duty, *caused, ~col(Duty.withdrawn))


def record_done(work: Work, record: DutyRecord) -> None:
    """Count a report, inspection or other record towards its account's duties of that kind."""
    work.add(record)
    _records_changed(work, record)


def record_undone(work: Work, kind: DutyKind, number: int) -> None:
    """It was withdrawn or returned, so what it met is due again."""
    named = (col(DutyRecord.kind) == kind, col(DutyRecord.number) == number)
    for record in work.all(DutyRecord, *named):
        work.change(record, withdrawn=True)
        _records_changed(work, record)


def _records_changed(work: Work, record: DutyRecord) -> None:
    theirs = col(Duty.account_id) == record.account_id
    note_duties_due(work, theirs & (col(Duty.kind) == record.kind))


def _check(duty: Duty) -> None:
    for day in filter(None, (duty.starts, duty.deadline)):
        if day.year not in _YEARS:
            raise InputError(f"{day} is too far from today; check its year")
    if duty.ends < duty.starts:
        raise InputError(f"it cannot end on {duty.ends}, before it starts on {duty.starts}")
    if duty.deadline and duty.deadline < duty.starts:
        raise InputError(f"it cannot be due on {duty.deadline}, before {duty.starts}")
    if duty.times < 1:
        raise InputError(f"at least one is needed, not {duty.times}")
    if not 0 <= (duty.days_after or 0) <= _MOST_DAYS_AFTER:
        raise InputError(
            f"it can be due 0 to {_MOST_DAYS_AFTER} days after each period, not {duty.days_after}"
        )
