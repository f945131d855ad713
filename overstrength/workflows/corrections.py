"""Putting results right. Nothing is overwritten: a correction supersedes, and says why."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import TypedDict, Unpack

from sqlalchemy import select
from sqlmodel import col

import lab
from lab import InputError, Kind, Result, Source, analyte_name
from overstrength.access import LAB_STAFF, Actor, NotAllowedError, Role
from overstrength.ledger.batches import batch_changed, open_batch, results_in, swap_amendments
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.results import add_results, load
from overstrength.ledger.settings import settings_of
from overstrength.ledger.terms import site_named
from overstrength.store.database import Database
from overstrength.store.tables import Batch, Repetition, Replacement, ResultRow, SampleRow
from overstrength.store.work import Work, required


class SampleChanges(TypedDict, total=False):
    site: str
    label: str
    day: date
    kind: Kind
    started: datetime | None
    ended: datetime | None
    collector: str
    lab: str


def correct_result(
    db: Database, actor: Actor, result_id: int, text: str, unit: str, reason: str
) -> int:
    """Supersede a result with another value, such as `<5`, and return the new one's number."""
    with db.work(actor, Role.TECHNICIAN) as work:
        row, old = _current(work, result_id)
        new = lab.enter(old.sample, old.analyte, text, unit or old.unit)
        if new is None:
            raise InputError("give the corrected value; to take the result out, void it")
        if (new.qualifier, new.value, new.unit) == (old.qualifier, old.value, old.unit):
            raise InputError(f"the result is {old.shown} {old.unit} already")
        new = new._replace(analyte=old.analyte, typed_name=row.typed_name, source=Source())
        new = new._replace(analysed=row.analysed, method=row.method)
        batch = open_batch(work, "correction", required(reason, "a reason"), 1, [row.id])
        (new_id,) = add_results(work, batch, [new], {old.sample: row.sample_id})
        after = {"result": f"{new.shown} {new.unit}", "reason": batch.title}
        work.audit("corrected a result", _named(old), before=f"{old.shown} {old.unit}", after=after)
        batch_changed(work, batch)
        return new_id


def void_result(db: Database, actor: Actor, result_id: int, reason: str) -> None:
    """Stop a result from counting. It stays on record, with the reason."""
    with db.work(actor, Role.TECHNICIAN) as work:
        row, old = _current(work, result_id)
        batch = open_batch(work, "void", required(reason, "a reason"), 0, [row.id])
        work.audit(
            "voided a result",
            _named(old),
            before=f"{old.shown} {old.unit}",
            after={"reason": batch.title},
        )
        batch_changed(work, batch)


def correct_sample(
    db: Database, actor: Actor, sample_id: int, reason: str, **changes: Unpack[SampleChanges]
) -> None:
    """Correct where, when or how a sample was collected. The trail keeps what it said before.

    Where results need a second person's approval, only an officer may do this.
    """
    with db.work(actor, *LAB_STAFF) as work:
        if settings_of(work).second_approval:
            actor.require(Role.OFFICER)
        sample, reason = work.get(SampleRow, sample_id, "sample"), required(reason, "a reason")
        values = {
            name: str(v) if name == "kind" else v for name, v in changes.items() if name != "site"
        }
        if "site" in changes:
            values["site_id"] = site_named(work, changes["site"]).id
        if "day" in changes and sample.ended and "ended" not in changes:
            shift = changes["day"] - sample.day
            values |= {
                "ended": sample.ended + shift,
                "started": sample.started and sample.started + shift,
            }
        before = {
            name: getattr(sample, name) for name in values if values[name] != getattr(sample, name)
        }
        if not before:
            raise InputError("nothing is different")
        site_id, day = sample.site_id, sample.day
        work.change(sample, **values)
        _refuse_impossible(work, sample)
        after = {name: values[name] for name in before} | {"reason": reason}
        work.audit(
            "corrected a sample", f"sample {sample.label} of {day}", before=before, after=after
        )
        sites_changed(work, {site_id, sample.site_id}, min(day, sample.day))


def approve_batch(db: Database, actor: Actor, batch_id: int) -> None:
    """Let an import, entry, correction or void count. Whoever entered it cannot approve it."""
    with db.work(actor, *LAB_STAFF) as work:
        batch = work.get(Batch, batch_id, "import")
        if batch.state != "pending":
            raise InputError(f"import {batch_id} is not awaiting approval")
        if batch.entered_by == actor.name:
            raise NotAllowedError(f"{actor.name} entered this, so someone else must approve it")
        work.change(batch, state="active", approved_by=actor.name)
        swap_amendments(work, batch)
        work.audit("approved results", batch.title, before="pending", after={"batch": batch.id})
        batch_changed(work, batch)


def withdraw_batch(db: Database, actor: Actor, batch_id: int, reason: str) -> list[str]:
    """Take back a whole import, with corrections made to it. What it superseded counts again.

    Returns a warning for each later import whose files held some of the same results.
    """
    with db.work(actor, *LAB_STAFF) as work:
        batch, reason = work.get(Batch, batch_id, "import"), required(reason, "a reason")
        if batch.state == "withdrawn" or batch.kind == "review":
            raise InputError(f"import {batch_id} is withdrawn already, or belongs to a review")
        if batch.state == "active":
            swap_amendments(work, batch)
        for each in [*_with_corrections(work, batch)]:
            work.audit(
                "withdrew results",
                each.title,
                before=each.state,
                after={"batch": each.id, "reason": reason},
            )
            work.change(each, state="withdrawn", withdrawn_because=reason)
        batch_changed(work, batch)
        later = select(col(Repetition.batch_id)).where(col(Repetition.earlier_id) == batch.id)
        return [
            f"{other.title} (import {other.id}) held some of these results too. If they should "
            "count, import it again."
            for other in work.all(Batch, col(Batch.id).in_(later), col(Batch.state) != "withdrawn")
        ]


def _with_corrections(work: Work, batch: Batch) -> Iterator[Batch]:
    """A batch, the corrections and voids of its results, and theirs in turn."""
    yield batch
    its_results = col(Replacement.result_id).between(*results_in(batch))
    for correction in work.all(
        Batch,
        col(Batch.id).in_(select(col(Replacement.batch_id)).where(its_results)),
        col(Batch.kind).in_(("correction", "void")),
        col(Batch.state) != "withdrawn",
    ):
        yield from _with_corrections(work, correction)


def _current(work: Work, result_id: int) -> tuple[ResultRow, Result]:
    row = work.get(ResultRow, result_id, "result")
    loaded = load(work, col(SampleRow.id) == row.sample_id)
    result = dict(zip(loaded.ids, loaded.results, strict=True)).get(result_id)
    if result is None or result.withheld:
        raise InputError(f"result {result_id} is {result.withheld if result else 'withdrawn'}")
    if result.sample.by_customer:
        raise InputError("a customer's own result cannot be changed; a review admits it or not")
    waiting = (col(Batch.id) == Replacement.batch_id, col(Batch.state) == "pending")
    if work.all(Replacement, col(Replacement.result_id) == result_id, *waiting):
        raise InputError(f"a change to result {result_id} is awaiting approval")
    return row, result


def _refuse_impossible(work: Work, sample: SampleRow) -> None:
    required(sample.label, "the sample's id")
    if sample.review_id:
        raise InputError("a customer's own sample cannot be changed")
    if sample.started and sample.ended and sample.ended < sample.started:
        raise InputError("collection would end before it started")
    identity = ("site_id", "label", "day", "kind")
    if (
        len(work.all(SampleRow, *(getattr(SampleRow, n) == getattr(sample, n) for n in identity)))
        > 1
    ):
        raise InputError(f"there is another sample {sample.label} at that site on {sample.day}")


def _named(result: Result) -> str:
    sample = result.sample
    return f"{analyte_name(result.analyte)} of sample {sample.id} at {sample.site} on {sample.date}"
