"""Taking a batch back, with the changes that rest on it alone."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from sqlalchemy import select, union
from sqlmodel import col

from lab import InputError
from overstrength.ledger.imports.first_format import note_what_was_repeated
from overstrength.ledger.imports.states import (
    batches_changed,
    changeable_samples,
    results_in,
    set_state,
)
from overstrength.ledger.samples.histories import histories_of
from overstrength.store.tables import Batch, RepeatedResult, Replacement, ResultRow
from overstrength.store.work import View, Work


def withdraw(work: Work, batch: Batch, reason: str) -> list[str]:
    """Returns what whoever withdraws it should know."""
    notes = [
        f"{other.title} (import {other.id}) held some of these results too. If they should "
        "count, import it again."
        for other in note_what_was_repeated(work, batch)
    ]
    notes += still_held(work, batch)
    dependants = falling_with(work, batch)
    notes += (f"The change “{each.title}” (import {each.id}) went with it." for each in dependants)
    gone = [batch, *dependants]
    for each in [*gone, *requests_to_withdraw(work, [each.id for each in gone])]:
        after = {"batch": each.id, "reason": reason}
        work.audit("withdrew results", each.title, before=each.state, after=after)
        set_state(work, each, state="withdrawn", withdrawn_because=reason)
    batches_changed(work, *gone)
    return notes


def requests_to_withdraw(view: View, batch_ids: Collection[int]) -> list[Batch]:
    """Those that still await a second person."""
    pending = view.all(Batch, col(Batch.state) == "pending", col(Batch.kind) == "withdrawal")
    return [request for request in pending if request.withdraws_id in batch_ids]


def still_held(view: View, batch: Batch) -> list[str]:
    """A sentence for each other import that holds some of a batch's results."""
    repeats = select(col(RepeatedResult.result_id)).where(col(RepeatedResult.batch_id) == batch.id)
    repeating = select(col(RepeatedResult.batch_id)).correlate(None)
    holders = union(
        repeating.where(col(RepeatedResult.result_id).between(*results_in(batch))),
        repeating.where(col(RepeatedResult.result_id).in_(repeats.correlate(None))),
        select(col(ResultRow.batch_id)).where(col(ResultRow.id).in_(repeats)),
    )
    others = (col(Batch.id) != batch.id, col(Batch.state) != "withdrawn")
    return [
        f"{other.title} (import {other.id}) holds some of these results too, and they stand as "
        "long as it does."
        for other in view.all(Batch, col(Batch.id).in_(holders), *others)
    ]


def falling_with(view: View, batch: Batch) -> list[Batch]:
    """The corrections and voids of what no other import holds, and theirs in turn."""
    gone = {batch.id}
    for change_id, holders in sorted(_holders_of_changed_results(view).items()):
        if change_id == batch.id or gone.isdisjoint(holders):
            continue
        states = {state: n for n, state in holders.items() if n not in gone}
        if "pending" in states and "active" not in states:
            raise InputError(
                f"import {states['pending']} repeats a result of this one that was corrected or "
                "voided; approve or withdraw that import first"
            )
        if "active" not in states:
            gone.add(change_id)
    gone.update(_corrections_of_emptied_samples(view, batch))
    return [view.get(Batch, batch_id, "import") for batch_id in sorted(gone - {batch.id})]


def _holders_of_changed_results(view: View) -> dict[int, dict[int, str]]:
    """For each correction or void, the states of the batches that hold the result it replaces."""
    changes = select(col(Batch.id)).where(
        col(Batch.kind).in_(("correction", "void")), col(Batch.state) != "withdrawn"
    )
    holders: dict[int, dict[int, str]] = defaultdict(dict)
    for result_id, holder_id in (
        (col(ResultRow.id), col(ResultRow.batch_id)),
        (col(RepeatedResult.result_id), col(RepeatedResult.batch_id)),
    ):
        query = select(col(Replacement.batch_id), col(Batch.id), col(Batch.state)).where(
            col(Replacement.batch_id).in_(changes.correlate(None)),
            result_id == Replacement.result_id,
            holder_id == Batch.id,
        )
        for change_id, batch_id, state in view.rows(query):
            holders[change_id][batch_id] = state
    return holders


def _corrections_of_emptied_samples(view: View, batch: Batch) -> Iterator[int]:
    for history in histories_of(view, changeable_samples(view, batch)).values():
        standing = history.batches("active", "pending")
        if history.holders & standing == {batch.id}:
            for step in history.steps_of(standing):
                if step.source == "correction" and step.batch_id:
                    yield step.batch_id
