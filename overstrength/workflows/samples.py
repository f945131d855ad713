"""Putting samples right: their details, and whether two of them are one bottle."""

from datetime import date, datetime
from decimal import Decimal
from typing import TypedDict, Unpack

from sqlmodel import col

from lab import InputError, Kind
from lab.sample_numbers import our_number
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.imports.approvals import (
    Outcome,
    Shown,
    refuse_unseen,
    set_aside_by_merging,
)
from overstrength.ledger.imports.states import imports_changed, open_import
from overstrength.ledger.samples.corrections import correct_details
from overstrength.ledger.samples.details import (
    Details,
    details_in,
    differing,
)
from overstrength.ledger.samples.histories import histories_of, write_down
from overstrength.ledger.samples.twins import Bottle, bottles
from overstrength.store.database import Database
from overstrength.store.tables import Import, ImportKind, PlannedSample, SamplePair, SampleRow
from overstrength.store.work import Work, required


class SampleChanges(TypedDict, total=False):
    site: str
    label: str
    day: date
    kind: Kind
    started: datetime | None
    ended: datetime | None
    flow: Decimal | None
    collector: str
    lab: str


def correct_sample(
    db: Database, actor: Actor, sample_id: int, reason: str, **changes: Unpack[SampleChanges]
) -> Outcome:
    """Correct where, when or how a sample was collected. What it said before stays on record."""
    with db.work(actor, *LAB_STAFF) as work:
        sample, reason = _own_sample(work, sample_id), required(reason, "a reason")
        if not histories_of(work, [sample.id])[sample.id].is_held("active", "pending"):
            raise InputError(f"all the results of sample {sample.label} are withdrawn")
        was = details_in(sample)
        values: Details = {name: value for name, value in changes.items() if name != "site"}
        if "site" in changes:
            values["site_id"] = site_named(work, changes["site"]).id
        if "day" in changes and "ended" not in changes:
            shift = changes["day"] - sample.day
            values = {
                name: was[name] + shift for name in ("started", "ended") if was[name]
            } | values
        if not differing(was, values):
            raise InputError("nothing is different")
        _refuse_a_planned_number(work, differing(was, values).get("label", ""))
        record = correct_details(work, sample, values, reason)
        return Outcome(record.id, record.state == "pending")


def _refuse_a_planned_number(work: Work, label: str) -> None:
    """A new name would not bring the plan's times or custody, and the plan would go on waiting."""
    number = our_number(label)
    if number and work.all(PlannedSample, col(PlannedSample.number) == number):
        raise InputError(
            f"{number} is a planned sample, which results join only as they are entered; withdraw "
            "or void these, then import or log them under that number"
        )


def merge_samples(
    db: Database, actor: Actor, sample_id: int, kept_id: int, reason: str, shown: Shown = None
) -> Outcome:
    """Make one bottle of two samples. Where they differ, what the kept one says stands."""
    with db.work(actor, *LAB_STAFF) as work:
        other, kept = _two_bottles(work, sample_id, kept_id)
        set_aside = set_aside_by_merging(other, kept)
        refuse_unseen(set_aside, shown)
        write_down(work, histories_of(work, [other.id, kept.id]))
        record = _pair(work, "merge", other, kept, reason)
        imports_changed(work, record)
        notes = (
            f"{each.what} is {each.after}, as in the kept sample; the other's {each.before} is "
            "set aside."
            for each in set_aside
        )
        return Outcome(record.id, record.state == "pending", tuple(notes))


def mark_distinct(
    db: Database, actor: Actor, sample_id: int, other_id: int, reason: str
) -> Outcome:
    """Say that two samples that look like one bottle are two."""
    with db.work(actor, *LAB_STAFF) as work:
        record = _pair(work, "distinct", *_two_bottles(work, sample_id, other_id), reason)
        return Outcome(record.id, record.state == "pending")


def _own_sample(work: Work, sample_id: int) -> SampleRow:
    """The sample with a number, or the one that it was merged into."""
    sample = work.get(SampleRow, sample_id, "sample")
    if sample.review_id or sample.reported_by:
        raise InputError("a customer's own sample cannot be changed")
    return work.get(SampleRow, sample.merged_into or sample.id, "sample")


def _two_bottles(work: Work, sample_id: int, other_id: int) -> tuple[Bottle, Bottle]:
    one, other = _own_sample(work, sample_id), _own_sample(work, other_id)
    if one.id == other.id:
        raise InputError(f"{sample_id} and {other_id} are one sample already")
    names = {one.label, one.client_id} & {other.label, other.client_id} - {""}
    if one.site_id != other.site_id and not (names and one.day == other.day):
        raise InputError(
            f"samples {one.label} and {other.label} are at different sites; if one of those is "
            "wrong, correct it first"
        )
    found = bottles(work, [one.id, other.id])
    for sample in (one, other):
        if sample.id not in found:
            raise InputError(f"sample {sample.label} of {sample.day} has no result that counts")
    return found[one.id], found[other.id]


def _pair(work: Work, kind: ImportKind, one: Bottle, kept: Bottle, reason: str) -> Import:
    both = [one.id, kept.id]
    for waiting in work.all(
        SamplePair,
        col(SamplePair.sample_id).in_(both),
        col(SamplePair.kept_id).in_(both),
        col(SamplePair.batch_id) == Import.id,
        col(Import.state) == "pending",
    ):
        raise InputError(
            f"a decision on these two is awaiting approval (import {waiting.batch_id})"
        )
    record = open_import(work, kind, required(reason, "a reason"))
    work.add(SamplePair(batch_id=record.id, sample_id=one.id, kept_id=kept.id))
    work.audit(
        "merged samples" if kind == "merge" else "marked samples as distinct",
        f"samples {one.sample.id} and {kept.sample.id} at {kept.sample.site}",
        after={"batch": record.id, "samples": both, "reason": record.title},
    )
    return record
