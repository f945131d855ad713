"""Samples' histories on their way into and out of the tables."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from sqlalchemy import select, union
from sqlmodel import col

from overstrength.ledger.imports.first_format import earlier_changes, earlier_steps
from overstrength.ledger.samples.details import (
    DetailStep,
    SampleHistory,
    as_columns,
    details_in,
    given,
    typed,
)
from overstrength.store.audit import as_json
from overstrength.store.tables import (
    Import,
    ImportState,
    RepeatedResult,
    ResultRow,
    SampleDetail,
    SampleRow,
)
from overstrength.store.work import Snapshot, Work, in_chunks


def with_a_history(snapshot: Snapshot, sample_ids: Collection[int]) -> set[int]:
    """Those of some samples about which more has been said than what they came with."""
    if not sample_ids:
        return set()
    found = earlier_changes(snapshot).keys() & sample_ids
    query = select(col(SampleDetail.sample_id)).distinct()
    for chunk in in_chunks(sample_ids):
        found.update(snapshot.session.scalars(query.where(col(SampleDetail.sample_id).in_(chunk))))
    return found


def histories_of(snapshot: Snapshot, sample_ids: Iterable[int]) -> dict[int, SampleHistory]:
    histories = {}
    for chunk in in_chunks(sample_ids):
        stored, holders = _stored_steps(snapshot, chunk), _holders(snapshot, chunk)
        steps = dict(stored)
        unwritten = [sample_id for sample_id in chunk if sample_id not in stored]
        for row in snapshot.rows(select(SampleRow).where(col(SampleRow.id).in_(unwritten))):
            first = [DetailStep("first", None, given(details_in(row)))]
            steps[row.id] = earlier_steps(snapshot, row) or first
        import_ids = {
            n: holders[n] | {step.import_id for step in steps[n] if step.import_id} for n in chunk
        }
        states = _states(snapshot, set().union(*import_ids.values()))
        for n in chunk:
            histories[n] = SampleHistory(
                steps=tuple(steps[n]),
                holders=frozenset(holders[n]),
                states={import_id: states[import_id] for import_id in import_ids[n]},
                is_stored=n in stored,
            )
    return histories


def add_steps(work: Work, steps: Iterable[tuple[int, DetailStep]]) -> None:
    """Add to the histories of samples, by their numbers."""
    added = list(steps)
    write_down(work, histories_of(work, {sample_id for sample_id, _ in added}))
    work.add_all(SampleDetail, [_row(sample_id, step) for sample_id, step in added])


def write_down(work: Work, histories: Mapping[int, SampleHistory]) -> None:
    """Store the histories that so far only follow from a sample's row, before that changes."""
    rows = [
        _row(sample_id, step)
        for sample_id, history in histories.items()
        if not history.is_stored
        for step in history.steps
    ]
    work.add_all(SampleDetail, rows)


def _row(sample_id: int, step: DetailStep) -> dict[str, Any]:
    return {
        "sample_id": sample_id,
        "batch_id": step.import_id,
        "source": step.source,
        "site_id": step.details.get("site_id"),
        "label": step.details.get("label", ""),
        "details": as_json(as_columns(step.details)),
        "corrected_from": as_json(as_columns(dict(step.corrected_from))),
    }


def _stored_steps(snapshot: Snapshot, sample_ids: list[int]) -> dict[int, list[DetailStep]]:
    query = select(SampleDetail).where(col(SampleDetail.sample_id).in_(sample_ids))
    steps: dict[int, list[DetailStep]] = defaultdict(list)
    for row in snapshot.rows(query.order_by(col(SampleDetail.id))):
        details, before = typed(json.loads(row.details)), typed(json.loads(row.corrected_from))
        steps[row.sample_id].append(DetailStep(row.source, row.batch_id, details, before))
    return steps


def _holders(snapshot: Snapshot, sample_ids: list[int]) -> dict[int, set[int]]:
    wanted = col(ResultRow.sample_id).in_(sample_ids)
    entered = select(col(ResultRow.sample_id), col(ResultRow.batch_id)).join(Import)
    repeated = select(col(ResultRow.sample_id), col(RepeatedResult.batch_id)).join(RepeatedResult)
    query = union(entered.where(wanted, col(Import.kind) != "correction"), repeated.where(wanted))
    holders: dict[int, set[int]] = defaultdict(set)
    for sample_id, import_id in snapshot.rows(query):
        holders[sample_id].add(import_id)
    return holders


def _states(snapshot: Snapshot, import_ids: set[int]) -> dict[int, ImportState]:
    query = select(col(Import.id), col(Import.state))
    chunks = (
        snapshot.rows(query.where(col(Import.id).in_(chunk))) for chunk in in_chunks(import_ids)
    )
    return {import_id: state for rows in chunks for import_id, state in rows}
