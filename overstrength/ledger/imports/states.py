"""Batches: the unit in which results are entered, changed, approved and withdrawn."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import CompoundSelect, func, select, union
from sqlmodel import col

from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.samples.histories import histories_of, with_a_history, write_down
from overstrength.ledger.samples.settling import settle_samples
from overstrength.ledger.settings import settings_of
from overstrength.store.tables import (
    Amendment,
    Batch,
    BatchKind,
    RepeatedResult,
    Replacement,
    ResultRow,
    SampleDetail,
    SamplePair,
    SampleRow,
)
from overstrength.store.work import View, Work


def open_batch(
    work: Work,
    kind: BatchKind,
    title: str,
    results: int = 0,
    replaces: Iterable[int] = (),
    withdraws_id: int | None = None,
) -> Batch:
    """Start a batch. It waits for a second person if the utility has asked for that."""
    waits = kind != "review" and settings_of(work).second_approval
    batch = Batch(
        kind=kind,
        state="pending" if waits else "active",
        title=title,
        results=results,
        first_result_id=work.next_id(ResultRow),
        entered_at=work.now,
        entered_by=work.actor.name,
        withdraws_id=withdraws_id,
    )
    work.add(batch)
    work.add_all(Replacement, [{"batch_id": batch.id, "result_id": n} for n in replaces])
    return batch


def results_in(batch: Batch) -> tuple[int, int]:
    """The first and last numbers of a batch's results, which are consecutive."""
    return batch.first_result_id, batch.first_result_id + batch.results - 1


def samples_in(batch: Batch) -> "CompoundSelect[Any]":
    """The samples whose results a batch holds or replaces, and those that it says anything of."""
    of_results = select(col(ResultRow.sample_id)).correlate(None)
    named = (
        select(col(link.result_id)).where(col(link.batch_id) == batch.id)
        for link in (Replacement, RepeatedResult)
    )
    return union(
        of_results.where(col(ResultRow.id).between(*results_in(batch))),
        *(of_results.where(col(ResultRow.id).in_(result_ids)) for result_ids in named),
        select(col(SampleDetail.sample_id)).where(col(SampleDetail.batch_id) == batch.id),
        select(col(Amendment.sample_id)).where(col(Amendment.batch_id) == batch.id),
        select(col(SamplePair.sample_id)).where(col(SamplePair.batch_id) == batch.id),
        select(col(SamplePair.kept_id)).where(col(SamplePair.batch_id) == batch.id),
    )


def changeable_samples(view: View, batch: Batch) -> set[int]:
    """Those of a batch's samples whose details can depend on which batches stand."""
    return with_a_history(view, set(view.session.scalars(samples_in(batch))))


def set_state(work: Work, batch: Batch, **values: str) -> None:
    """Approve or withdraw a batch. `batches_changed` must follow."""
    write_down(work, histories_of(work, changeable_samples(work, batch)))
    work.change(batch, **values)


def batches_changed(work: Work, *batches: Batch) -> None:
    """Bring the batches' samples up to date, and recheck wherever they are or were."""
    changeable = {n for batch in batches for n in changeable_samples(work, batch)}
    touched = settle_samples(work, changeable)
    sites = select(col(SampleRow.site_id), func.min(col(SampleRow.day)))
    for batch in batches:
        theirs = sites.where(col(SampleRow.id).in_(samples_in(batch)))
        touched.update(map(tuple, work.rows(theirs.group_by(col(SampleRow.site_id)))))
    if touched:
        sites_changed(work, {site_id for site_id, _ in touched}, min(day for _, day in touched))
