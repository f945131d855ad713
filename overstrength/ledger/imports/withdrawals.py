"""Taking an import back, with the changes that rest on it alone."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from sqlalchemy import select, union
from sqlmodel import col

from lab import InputError
from overstrength.ledger.imports.first_format import note_what_was_repeated
from overstrength.ledger.imports.states import (
    changeable_samples,
    imports_changed,
    results_in,
    set_state,
)
from overstrength.ledger.samples.histories import histories_of
from overstrength.store.tables import Import, RepeatedResult, Replacement, ResultRow
from overstrength.store.work import Snapshot, Work


def withdraw(work: Work, record: Import, reason: str) -> list[str]:
    """Returns what whoever withdraws it should know."""
    notes = [
        f"{other.title} (import {other.id}) held some of these results too. If they should "
        "count, import it again."
        for other in note_what_was_repeated(work, record)
    ]
    notes += still_held(work, record)
    dependants = falling_with(work, record)
    notes += (f"The change “{each.title}” (import {each.id}) went with it." for each in dependants)
    gone = [record, *dependants]
    for each in [*gone, *requests_to_withdraw(work, [each.id for each in gone])]:
        after = {"batch": each.id, "reason": reason}
        work.audit("withdrew results", each.title, before=each.state, after=after)
        set_state(work, each, state="withdrawn", withdrawn_because=reason)
    imports_changed(work, *gone)
    return notes


def requests_to_withdraw(snapshot: Snapshot, import_ids: Collection[int]) -> list[Import]:
    """Those that still await a second person."""
    pending = snapshot.all(Import, col(Import.state) == "pending", col(Import.kind) == "withdrawal")
    return [request for request in pending if request.withdraws_id in import_ids]


def still_held(snapshot: Snapshot, record: Import) -> list[str]:
    """A sentence for each other import that holds some of an import's results."""
    repeats = select(col(RepeatedResult.result_id)).where(col(RepeatedResult.batch_id) == record.id)
    repeating = select(col(RepeatedResult.batch_id)).correlate(None)
    holders = union(
        repeating.where(col(RepeatedResult.result_id).between(*results_in(record))),
        repeating.where(col(RepeatedResult.result_id).in_(repeats.correlate(None))),
        select(col(ResultRow.batch_id)).where(col(ResultRow.id).in_(repeats)),
    )
    others = (col(Import.id) != record.id, col(Import.state) != "withdrawn")
    return [
        f"{other.title} (import {other.id}) holds some of these results too, and they stand as "
        "long as it does."
        for other in snapshot.all(Import, col(Import.id).in_(holders), *others)
    ]


def falling_with(snapshot: Snapshot, record: Import) -> list[Import]:
    """The corrections and voids of what no other import holds, and theirs in turn."""
    gone = {record.id}
    for change_id, holders in sorted(_holders_of_changed_results(snapshot).items()):
        if change_id == record.id or gone.isdisjoint(holders):
            continue
        states = {state: n for n, state in holders.items() if n not in gone}
        if "pending" in states and "active" not in states:
            raise InputError(
                f"import {states['pending']} repeats a result of this one that was corrected or "
                "voided; approve or withdraw that import first"
            )
        if "active" not in states:
            gone.add(change_id)
    gone.update(_corrections_of_emptied_samples(snapshot, record))
    return [snapshot.get(Import, import_id, "import") for import_id in sorted(gone - {record.id})]


def _holders_of_changed_results(snapshot: Snapshot) -> dict[int, dict[int, str]]:
    """For each correction or void, the states of the imports that hold the result it replaces."""
    changes = select(col(Import.id)).where(
        col(Import.kind).in_(("correction", "void")), col(Import.state) != "withdrawn"
    )
    holders: dict[int, dict[int, str]] = defaultdict(dict)
    for result_id, holder_id in (
        (col(ResultRow.id), col(ResultRow.batch_id)),
        (col(RepeatedResult.result_id), col(RepeatedResult.batch_id)),
    ):
        query = select(col(Replacement.batch_id), col(Import.id), col(Import.state)).where(
            col(Replacement.batch_id).in_(changes.correlate(None)),
            result_id == Replacement.result_id,
            holder_id == Import.id,
        )
        for change_id, import_id, state in snapshot.rows(query):
            holders[change_id][import_id] = state
    return holders


def _corrections_of_emptied_samples(snapshot: Snapshot, record: Import) -> Iterator[int]:
    for history in histories_of(snapshot, changeable_samples(snapshot, record)).values():
        standing = history.imports("active", "pending")
        if history.holders & standing == {record.id}:
            for step in history.steps_of(standing):
                if step.source == "correction" and step.import_id:
                    yield step.import_id
