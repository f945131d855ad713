"""Putting results right. Nothing is overwritten: a correction supersedes, and says why."""

from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple, TypedDict, Unpack

from sqlmodel import col

import lab
from lab import InputError, Kind, Result, Source, analyte_name
from overstrength.access import LAB_STAFF, Actor, NotAllowedError, Role
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.imports.approvals import (
    effects_of_withdrawing,
    revisions_by,
    set_aside_by_merging,
)
from overstrength.ledger.imports.comparing import Revision
from overstrength.ledger.imports.states import batches_changed, open_batch, set_state
from overstrength.ledger.imports.withdrawals import falling_with, requests_to_withdraw, withdraw
from overstrength.ledger.results.loading import add_results, load
from overstrength.ledger.samples.details import Details, Step, as_columns, details_in, differing
from overstrength.ledger.samples.histories import add_steps, histories_of, write_down
from overstrength.ledger.samples.twins import Bottle, bottles
from overstrength.ledger.settings import settings_of
from overstrength.store.database import Database
from overstrength.store.tables import (
    Batch,
    BatchKind,
    Replacement,
    ResultRow,
    SamplePair,
    SampleRow,
)
from overstrength.store.work import Work, required

Shown = Collection[Revision | str] | None
"""The effects that someone saw before confirming. If there are others by now, nothing is done."""


class Outcome(NamedTuple):
    """A change that was made, or that awaits a second person under this number."""

    batch_id: int
    pending: bool = False
    notes: tuple[str, ...] = ()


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
        batches_changed(work, batch)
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
        batches_changed(work, batch)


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
        if not (after := differing(was, values)):
            raise InputError("nothing is different")
        _refuse_impossible(work, sample, was | after)
        before = {name: was[name] for name in after}
        batch = open_batch(work, "details", reason)
        add_steps(work, [(sample.id, Step("correction", batch.id, after, before))])
        subject = f"sample {sample.label} of {sample.day}"
        work.audit("corrected a sample", subject, before=before, after=after | {"reason": reason})
        batches_changed(work, batch)
        return Outcome(batch.id, batch.state == "pending")


def merge_samples(
    db: Database, actor: Actor, sample_id: int, kept_id: int, reason: str, shown: Shown = None
) -> Outcome:
    """Make one bottle of two samples. Where they differ, what the kept one says stands."""
    with db.work(actor, *LAB_STAFF) as work:
        other, kept = _two_bottles(work, sample_id, kept_id)
        set_aside = set_aside_by_merging(other, kept)
        _refuse_unseen(set_aside, shown)
        write_down(work, histories_of(work, [other.id, kept.id]))
        batch = _pair(work, "merge", other, kept, reason)
        batches_changed(work, batch)
        notes = (
            f"{each.what} is {each.after}, as in sample {kept.sample.id}; the {each.before} of "
            f"sample {other.sample.id} is set aside."
            for each in set_aside
        )
        return Outcome(batch.id, batch.state == "pending", tuple(notes))


def mark_distinct(
    db: Database, actor: Actor, sample_id: int, other_id: int, reason: str
) -> Outcome:
    """Say that two samples that look like one bottle are two."""
    with db.work(actor, *LAB_STAFF) as work:
        batch = _pair(work, "distinct", *_two_bottles(work, sample_id, other_id), reason)
        return Outcome(batch.id, batch.state == "pending")


def approve_batch(db: Database, actor: Actor, batch_id: int, shown: Shown = None) -> Outcome:
    """Let an entry, a change or a withdrawal take effect. Whoever entered it cannot approve it."""
    with db.work(actor, *LAB_STAFF) as work:
        batch = work.get(Batch, batch_id, "import")
        if batch.state != "pending":
            cause = f"import {batch_id} is not awaiting approval"
            for request in requests_to_withdraw(work, [batch.id]):
                cause += f"; its withdrawal is, under the number {request.id}"
            raise InputError(cause)
        return _approve(work, batch, shown)


def withdraw_batch(
    db: Database, actor: Actor, batch_id: int, reason: str, shown: Shown = None
) -> Outcome:
    """Take back a whole import or change. What follows from the others alone stands.

    Where results need a second person's approval, so does withdrawing what has taken effect.
    """
    with db.work(actor, *LAB_STAFF) as work:
        batch, reason = work.get(Batch, batch_id, "import"), required(reason, "a reason")
        if batch.state == "withdrawn" or batch.kind == "review":
            raise InputError(f"import {batch_id} is withdrawn already, or belongs to a review")
        if batch.kind == "withdrawal" and batch.state == "active":
            raise InputError("a withdrawal cannot be undone; enter what it took back again")
        if shown is not None:
            _refuse_unseen(effects_of_withdrawing(work, batch), shown)
        if batch.state == "pending" or not settings_of(work).second_approval:
            return Outcome(batch.id, notes=tuple(withdraw(work, batch, reason)))
        if requests := requests_to_withdraw(work, [batch.id]):
            return _approve(work, requests[0], None)
        falling_with(work, batch)  # Whatever stands in the way is said now, to the one who asks.
        request = open_batch(work, "withdrawal", reason, withdraws_id=batch.id)
        after = {"batch": request.id, "withdraws": batch.id, "reason": reason}
        work.audit("asked to withdraw results", batch.title, after=after)
        return Outcome(request.id, pending=True)


def _approve(work: Work, batch: Batch, shown: Shown) -> Outcome:
    if batch.entered_by == work.actor.name:
        raise NotAllowedError(f"{batch.entered_by} entered this, so someone else must approve it")
    target = work.get(Batch, batch.withdraws_id, "import") if batch.withdraws_id else None
    revisions = revisions_by(work, batch)
    _refuse_unseen(effects_of_withdrawing(work, target) if target else revisions, shown)
    set_state(work, batch, state="active", approved_by=work.actor.name)
    work.audit("approved results", batch.title, before="pending", after={"batch": batch.id})
    if target:
        notes = withdraw(work, target, batch.title)
        return Outcome(batch.id, notes=(f"Import {target.id} is withdrawn.", *notes))
    batches_changed(work, batch)
    changed = (
        f"Changed {each.what} of sample {each.sample.id} from {each.before} to {each.after}."
        for each in revisions
    )
    return Outcome(batch.id, notes=tuple(changed))


def _refuse_unseen(effects: Collection[Revision | str], shown: Shown) -> None:
    if shown is not None and set(effects) != set(shown):
        raise InputError(
            "what this would do has changed since it was shown, so nothing was done; "
            "look at it again"
        )


def _own_sample(work: Work, sample_id: int) -> SampleRow:
    """The sample with a number, or the one that it was merged into."""
    sample = work.get(SampleRow, sample_id, "sample")
    if sample.review_id:
        raise InputError("a customer's own sample cannot be changed")
    return work.get(SampleRow, sample.merged_into or sample.id, "sample")


def _two_bottles(work: Work, sample_id: int, other_id: int) -> tuple[Bottle, Bottle]:
    one, other = _own_sample(work, sample_id), _own_sample(work, other_id)
    if one.id == other.id:
        raise InputError(f"{sample_id} and {other_id} are one sample already")
    if one.site_id != other.site_id and (one.label, one.day) != (other.label, other.day):
        raise InputError(
            f"samples {one.label} and {other.label} are at different sites; if one of those is "
            "wrong, correct it first"
        )
    found = bottles(work, [one.id, other.id])
    for sample in (one, other):
        if sample.id not in found:
            raise InputError(f"sample {sample.label} of {sample.day} has no result that counts")
    return found[one.id], found[other.id]


def _pair(work: Work, kind: BatchKind, one: Bottle, kept: Bottle, reason: str) -> Batch:
    both = [one.id, kept.id]
    for waiting in work.all(
        SamplePair,
        col(SamplePair.sample_id).in_(both),
        col(SamplePair.kept_id).in_(both),
        col(SamplePair.batch_id) == Batch.id,
        col(Batch.state) == "pending",
    ):
        raise InputError(
            f"a decision on these two is awaiting approval (import {waiting.batch_id})"
        )
    batch = open_batch(work, kind, required(reason, "a reason"))
    work.add(SamplePair(batch_id=batch.id, sample_id=one.id, kept_id=kept.id))
    work.audit(
        "merged samples" if kind == "merge" else "marked samples as distinct",
        f"samples {one.sample.id} and {kept.sample.id} at {kept.sample.site}",
        after={"batch": batch.id, "samples": both, "reason": batch.title},
    )
    return batch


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


def _refuse_impossible(work: Work, sample: SampleRow, details: Details) -> None:
    required(details["label"], "the sample's id")
    if details["started"] and details["ended"] and details["ended"] < details["started"]:
        raise InputError("collection would end before it started")
    if details["day"] != sample.day and details["day"] > work.today:
        raise InputError(f"{details['day']} has not come yet")
    identity = ("site_id", "label", "day", "kind")
    namesakes = work.all(
        SampleRow,
        *(getattr(SampleRow, name) == as_columns(details)[name] for name in identity),
        col(SampleRow.id) != sample.id,
        col(SampleRow.merged_into).is_(None),
    )
    for other_id, history in histories_of(work, [row.id for row in namesakes]).items():
        if history.is_held("active", "pending"):
            raise InputError(
                f"there is another sample {details['label']} at that site on {details['day']}; if "
                f"it is the same bottle, merge them (`overstrength sample merge {sample.id} "
                f"--into {other_id}`)"
            )


def _named(result: Result) -> str:
    sample = result.sample
    return f"{analyte_name(result.analyte)} of sample {sample.id} at {sample.site} on {sample.date}"
