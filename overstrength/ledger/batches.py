"""Batches: the unit in which results are entered, approved and withdrawn."""

from collections.abc import Iterable, Mapping

from sqlalchemy import func, select, union
from sqlmodel import col

from lab import Sample
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.results import sample_columns
from overstrength.ledger.settings import settings_of
from overstrength.store.tables import (
    Amendment,
    Batch,
    BatchKind,
    Repetition,
    Replacement,
    ResultRow,
    SampleRow,
)
from overstrength.store.work import Work, in_chunks

_AMENDED = ("kind", "started", "ended", "flow")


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


def note_repetitions(work: Work, batch: Batch, result_ids: Iterable[int]) -> None:
    """Remember which earlier batches hold results that this one's files repeated."""
    query = select(col(ResultRow.batch_id)).distinct()
    chunks = (
        work.rows(query.where(col(ResultRow.id).in_(chunk))) for chunk in in_chunks(result_ids)
    )
    earlier = sorted({batch_id for rows in chunks for (batch_id,) in rows})
    work.add_all(Repetition, [{"batch_id": batch.id, "earlier_id": n} for n in earlier])


def add_amendments(work: Work, batch: Batch, samples: Mapping[int, Sample]) -> None:
    columns = sample_columns(list(samples.values()))
    keys = {"batch_id": [batch.id] * len(samples), "sample_id": list(samples)}
    work.add_columns(Amendment, keys | {name: columns[name] for name in _AMENDED})
    if batch.state == "active":
        swap_amendments(work, batch)


def swap_amendments(work: Work, batch: Batch) -> None:
    """Put a batch's changes to samples into force or, if they are in force, undo them."""
    for amendment in work.all(Amendment, col(Amendment.batch_id) == batch.id):
        sample = work.get(SampleRow, amendment.sample_id, "sample")
        was, now = ({name: getattr(row, name) for name in _AMENDED} for row in (sample, amendment))
        work.change(sample, **now)
        work.change(amendment, **was)


def batch_changed(work: Work, batch: Batch) -> None:
    """Recheck wherever a batch has added or replaced results, or amended samples."""
    replaced = select(col(Replacement.result_id)).where(col(Replacement.batch_id) == batch.id)
    samples = union(
        select(col(ResultRow.sample_id)).where(col(ResultRow.id).between(*results_in(batch))),
        select(col(ResultRow.sample_id)).where(col(ResultRow.id).in_(replaced)),
        select(col(Amendment.sample_id)).where(col(Amendment.batch_id) == batch.id),
    )
    sites = select(col(SampleRow.site_id), func.min(col(SampleRow.day)))
    touched = work.rows(
        sites.where(col(SampleRow.id).in_(samples)).group_by(col(SampleRow.site_id))
    )
    if touched:
        sites_changed(work, [site_id for site_id, _ in touched], min(day for _, day in touched))
