"""Collecting a planned sample, and putting that record right."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal

from lab import InputError, Kind, Upload
from overstrength.access import Actor, Role
from overstrength.ledger.attachments import attach_files
from overstrength.ledger.imports.report import ImportReport
from overstrength.ledger.planned_samples.collecting import carry_to_results, cautions_about
from overstrength.ledger.planned_samples.field_readings import (
    TypedReadings,
    field_results,
    store_field_results,
)
from overstrength.ledger.planned_samples.records import (
    TrackedSample,
    audit_planned,
    planned_numbered,
    refuse_closed,
    refuse_future,
    tracked_one,
)
from overstrength.ledger.samples.details import (
    Details,
    as_columns,
    differing,
    typed,
)
from overstrength.store.database import Database
from overstrength.store.tables import PlannedSample
from overstrength.store.work import Work, required

_LONGEST_COMPOSITE = timedelta(days=31)


@dataclass(frozen=True)
class FieldRecord:
    """What the sampler writes down. Times are by the local clock."""

    ended: datetime
    started: datetime | None = None
    """A composite's."""
    kind: Kind | None = None
    """If it is not as planned."""
    sampler: str = ""
    """If it is not as planned."""
    flow: Decimal | None = None
    """Cubic metres discharged on the day."""
    readings: TypedReadings = field(default_factory=dict)
    notes: str = ""
    files: Sequence[Upload] = ()


def collect_sample(
    db: Database, actor: Actor, number: str, record: FieldRecord, reason: str = ""
) -> ImportReport | None:
    """Returns what entering its readings did. With a `reason`, it corrects an earlier record."""
    with db.work(actor, Role.TECHNICIAN) as work:
        row = planned_numbered(work, number)
        planned = tracked_one(work, row)
        if not planned.ended:
            refuse_closed(planned)
        elif not reason.strip():
            raise InputError(
                f"sample {row.number} was collected on {row.day}; to correct that, give a reason"
            )
        said = _checked(work, planned, record)
        before = typed({name: getattr(row, name) for name in said})
        changes = differing(before, said)
        work.change(row, **as_columns(changes))
        after = changes | {"files": attach_files(work, row, record.files, shown_to=None)}
        if planned.ended:
            was = {name: before[name] for name in changes}
            after["reason"] = reason.strip()
            audit_planned(work, row, "corrected a collection", before=was, after=after)
        else:
            audit_planned(work, row, "collected a sample", after=after)
        reason = reason.strip() or f"The collection of sample {row.number} was recorded"
        carry_to_results(work, planned, changes if planned.ended else _given(said), reason)
        results = field_results(planned, record.ended, said["sampler"], record.readings)
        report = store_field_results(work, planned, results, reason)
        work.notices += cautions_about(work, planned, tracked_one(work, row))
        return report


def _checked(work: Work, planned: TrackedSample, record: FieldRecord) -> Details:
    kind, started, ended = record.kind or planned.kind, record.started, record.ended
    refuse_future(work, ended)
    if kind is Kind.UNKNOWN:
        raise InputError("a sample is a composite or a grab")
    if kind is Kind.GRAB and started:
        raise InputError("a grab has one time, and no start")
    if kind is Kind.COMPOSITE and not started:
        raise InputError("give the time at which the composite started")
    if started and started >= ended:
        raise InputError("collection must end after it started; check the two days")
    if started and ended - started > _LONGEST_COMPOSITE:
        raise InputError(f"collection would have taken {(ended - started).days} days")
    if planned.hand_overs and (first := planned.hand_overs[0].at) < ended:
        raise InputError(f"the sample was handed over at {first:%F %R}, before that time")
    if record.flow is not None and record.flow < 0:
        raise InputError("a flow cannot be below zero")
    return {
        "day": ended.date(),
        "kind": kind,
        "started": started,
        "ended": ended,
        "flow": record.flow,
        "sampler": record.sampler.strip() or planned.sampler or work.actor.name,
        "notes": record.notes.strip(),
    }


def _given(said: Details) -> Details:
    return {name: value for name, value in said.items() if value is not None}


def undo_collection(db: Database, actor: Actor, number: str, reason: str) -> None:
    """For one that was picked by mistake. It is planned again, and its readings are withdrawn."""
    with db.work(actor, Role.TECHNICIAN) as work:
        row, reason = planned_numbered(work, number), required(reason, "a reason")
        planned = tracked_one(work, row)
        if not planned.ended:
            raise InputError(f"sample {row.number} is not collected")
        if planned.hand_overs or planned.stored:
            raise InputError(
                f"sample {row.number} has hand-overs or results from the lab; withdraw those first"
            )
        blank = {"started": None, "ended": None, "flow": None, "notes": ""}
        before = {name: getattr(row, name) for name in blank}
        audit_planned(work, row, "undid a collection", before=before, after={"reason": reason})
        work.change(row, **blank)
        store_field_results(work, planned, (), reason)


def could_not_collect(
    db: Database, actor: Actor, number: str, reason: str, again_on: date | None = None
) -> None:
    """It keeps its number and labels for another day, or else is closed."""
    with db.work(actor, Role.TECHNICIAN) as work:
        row, reason = planned_numbered(work, number), required(reason, "a reason")
        _refuse_unless_planned(work, row)
        if again_on and again_on < work.today:
            raise InputError(f"{again_on} has passed")
        after = {"reason": reason, "again_on": again_on}
        audit_planned(work, row, "could not collect a sample", before={"day": row.day}, after=after)
        if again_on:
            work.change(row, day=again_on)
        else:
            work.change(row, closed_because=f"could not be collected: {reason}")


def _refuse_unless_planned(work: Work, row: PlannedSample) -> None:
    planned = tracked_one(work, row)
    refuse_closed(planned)
    if planned.state != "planned":
        raise InputError(f"sample {row.number} is {planned.state} already")
