"""Opening an import, and approving or withdrawing it."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import CompoundSelect, func, select, union
from sqlmodel import col

from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.samples.histories import histories_of, with_a_history, write_down
from overstrength.ledger.samples.settling import settle_samples
from overstrength.ledger.settings import settings_of
from overstrength.store.tables import (
    CUSTOMERS_IMPORTS,
    Amendment,
    Import,
    ImportKind,
    RepeatedResult,
    Replacement,
    ResultRow,
    SampleDetail,
    SamplePair,
    SampleRow,
)
from overstrength.store.work import Snapshot, Work


def open_import(
    work: Work,
    kind: ImportKind,
    title: str,
    results: int = 0,
    replaces: Iterable[int] = (),
    withdraws_id: int | None = None,
) -> Import:
    """Start an import. It waits for a second person if the utility has asked for that."""
    waits = kind not in CUSTOMERS_IMPORTS and settings_of(work).second_approval
    record = Import(
        kind=kind,
        state="pending" if waits else "active",
        title=title,
        results=results,
        first_result_id=work.next_id(ResultRow),
        entered_at=work.now,
        entered_by=work.actor.name,
        withdraws_id=withdraws_id,
    )
    work.add(record)
    work.add_all(Replacement, [{"batch_id": record.id, "result_id": n} for n in replaces])
    return record


def results_in(record: Import) -> tuple[int, int]:
    """The first and last numbers of an import's results, which are consecutive."""
    return record.first_result_id, record.first_result_id + record.results - 1


def samples_in(record: Import) -> "CompoundSelect[Any]":
    """The samples whose results an import holds or replaces, and those that it says anything of."""
    of_results = select(col(ResultRow.sample_id)).correlate(None)
    named = (
        select(col(link.result_id)).where(col(link.batch_id) == record.id)
        for link in (Replacement, RepeatedResult)
    )
    return union(
        of_results.where(col(ResultRow.id).between(*results_in(record))),
        *(of_results.where(col(ResultRow.id).in_(result_ids)) for result_ids in named),
        select(col(SampleDetail.sample_id)).where(col(SampleDetail.batch_id) == record.id),
        select(col(Amendment.sample_id)).where(col(Amendment.batch_id) == record.id),
        select(col(SamplePair.sample_id)).where(col(SamplePair.batch_id) == record.id),
        select(col(SamplePair.kept_id)).where(col(SamplePair.batch_id) == record.id),
    )


def changeable_samples(snapshot: Snapshot, record: Import) -> set[int]:
    """Those of an import's samples whose details can depend on which imports stand."""
    return with_a_history(snapshot, set(snapshot.session.scalars(samples_in(record))))


def set_state(work: Work, record: Import, **values: str) -> None:
    """Approve or withdraw an import. `batches_changed` must follow."""
    write_down(work, histories_of(work, changeable_samples(work, record)))
    work.change(record, **values)


def imports_changed(work: Work, *imports: Import) -> None:
    """Bring the imports' samples up to date, and recheck wherever they are or were."""
    changeable = {n for record in imports for n in changeable_samples(work, record)}
    touched = settle_samples(work, changeable)
    sites = select(col(SampleRow.site_id), func.min(col(SampleRow.day)))
    for record in imports:
        theirs = sites.where(col(SampleRow.id).in_(samples_in(record)))
        touched.update(map(tuple, work.rows(theirs.group_by(col(SampleRow.site_id)))))
    if touched:
        sites_changed(work, {site_id for site_id, _ in touched}, min(day for _, day in touched))
