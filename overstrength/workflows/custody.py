"""A collected sample's hand-overs, and closing one whose results will never come."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any

from lab import InputError
from lab.common.numbers import digits
from lab.common.problems import Problem, attempt, refuse
from lab.custody import WARMEST_ON_RECEIPT
from lab.sample_numbers import our_number
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.planned_samples.records import (
    audit_planned,
    planned_numbered,
    refuse_closed,
    refuse_future,
    tracked_one,
)
from overstrength.ledger.results.flags import custody_doubts
from overstrength.store.database import Database
from overstrength.store.tables import HandOver, PlannedSample
from overstrength.store.work import Work, required

_COLDEST, _HOTTEST = -30, 100


@dataclass(frozen=True)
class Transfer:
    """Some samples changing hands. With a `lab`, it is that lab's receipt."""

    at: datetime
    given_by: str
    taken_by: str
    temperature: Decimal | None = None
    """In °C."""
    seal_intact: bool | None = None
    lab: str = ""
    lab_numbers: Mapping[str, str] = field(default_factory=dict)
    """By our number."""


def hand_over(db: Database, actor: Actor, numbers: Sequence[str], transfer: Transfer) -> None:
    """For all of the samples, or for none."""
    with db.work(actor, *LAB_STAFF) as work:
        if not numbers:
            raise InputError("choose at least one sample")
        refuse_future(work, transfer.at)
        common = _common(transfer)
        theirs = {our_number(ours): name.strip() for ours, name in transfer.lab_numbers.items()}
        if theirs.keys() - set(map(our_number, numbers)):
            raise InputError("a lab's number is given for a sample that is not handed over")
        problems: list[Problem] = []
        for number in numbers:
            lab_number = theirs.get(our_number(number), "")
            attempt(problems, _add, work, number, HandOver(**common, lab_number=lab_number))
        refuse(problems)
        doubts = custody_doubts(HandOver(**common))
        work.notices += (f"The results will be flagged: {doubt}." for doubt in doubts)


def _common(transfer: Transfer) -> dict[str, Any]:
    degrees, lab = transfer.temperature, transfer.lab.strip()
    if degrees is not None and not _COLDEST <= degrees <= _HOTTEST:
        raise InputError(f"a sample cannot be at {degrees} °C")
    if any(map(str.strip, transfer.lab_numbers.values())) and not lab:
        raise InputError("name the lab that gave those numbers")
    return {
        "at": transfer.at,
        "given_by": required(transfer.given_by, "the name of who handed over"),
        "taken_by": required(transfer.taken_by, "the name of who took the samples"),
        "temperature": None if degrees is None else digits(degrees),
        "too_warm": bool(lab) and degrees is not None and degrees > WARMEST_ON_RECEIPT,
        "seal_intact": transfer.seal_intact,
        "lab": lab,
    }


def _add(work: Work, number: str, step: HandOver) -> None:
    row = planned_numbered(work, number)
    planned = tracked_one(work, row)
    if not planned.ended:
        refuse_closed(planned)
        raise InputError(f"sample {row.number} is not collected; record that first")
    if step.at < planned.ended:
        raise InputError(f"sample {row.number} was collected later, at {planned.ended:%F %R}")
    if any((each.at, each.taken_by) == (step.at, step.taken_by) for each in planned.hand_overs):
        raise InputError(f"sample {row.number} has this hand-over already")
    step.planned_id = row.id
    work.add(step)
    said = step.model_dump(exclude={"id", "planned_id"}, exclude_defaults=True)
    audit_planned(work, row, "handed over a sample", after=said)


def withdraw_hand_over(db: Database, actor: Actor, hand_over_id: int, reason: str) -> None:
    """One that was recorded wrongly. It stays on record, and its flags go."""
    with db.work(actor, *LAB_STAFF) as work:
        step, reason = work.get(HandOver, hand_over_id, "hand-over"), required(reason, "a reason")
        if step.withdrawn:
            raise InputError(f"hand-over {step.id} is withdrawn already")
        work.change(step, withdrawn=True)
        row = work.get(PlannedSample, step.planned_id, "planned sample")
        before = {"at": step.at, "taken_by": step.taken_by}
        audit_planned(work, row, "withdrew a hand-over", before=before, after={"reason": reason})


def close_samples(db: Database, actor: Actor, numbers: Sequence[str], reason: str) -> None:
    """Stop waiting for what they lack. The results that they have still count."""
    with db.work(actor, *LAB_STAFF) as work:
        reason = required(reason, "a reason")
        if not numbers:
            raise InputError("choose at least one sample")
        for number in numbers:
            row = planned_numbered(work, number)
            planned = tracked_one(work, row)
            if not planned.is_open:
                raise InputError(f"nothing more is expected of sample {row.number}")
            work.change(row, closed_because=reason)
            after = {"reason": reason, "missing": planned.missing}
            audit_planned(work, row, "closed a sample", after=after)


def reopen_sample(db: Database, actor: Actor, number: str) -> None:
    """Wait again for one that was closed or cancelled."""
    with db.work(actor, *LAB_STAFF) as work:
        row = planned_numbered(work, number)
        if not row.closed_because:
            raise InputError(f"sample {row.number} is not closed")
        audit_planned(work, row, "reopened a sample", before={"reason": row.closed_because})
        work.change(row, closed_because="")
