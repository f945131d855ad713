"""Batches: the unit in which results are entered, approved and withdrawn."""

from collections.abc import Iterable

from sqlalchemy import func, or_, select
from sqlmodel import col

from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.settings import settings_of
from overstrength.store.tables import Batch, BatchKind, Replacement, ResultRow, SampleRow
from overstrength.store.work import Work


def open_batch(
    work: Work, kind: BatchKind, title: str, results: int, replaces: Iterable[int] = ()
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
    )
    work.add(batch)
    work.add_all(Replacement, [{"batch_id": batch.id, "result_id": n} for n in replaces])
    return batch


def results_in(batch: Batch) -> tuple[int, int]:
    """The first and last numbers of a batch's results, which are consecutive."""
    return batch.first_result_id, batch.first_result_id + batch.results - 1


def batch_changed(work: Work, batch: Batch) -> None:
    """Recheck wherever a batch has added or replaced results."""
    replaced = select(col(Replacement.result_id)).where(col(Replacement.batch_id) == batch.id)
    touched = work.rows(
        select(col(SampleRow.site_id), func.min(col(SampleRow.day)))
        .join(ResultRow)
        .where(or_(col(ResultRow.id).between(*results_in(batch)), col(ResultRow.id).in_(replaced)))
        .group_by(col(SampleRow.site_id))
    )
    if touched:
        sites_changed(work, [site_id for site_id, _ in touched], min(day for _, day in touched))
