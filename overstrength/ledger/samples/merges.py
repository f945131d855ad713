"""Samples that were merged, because they are one bottle. Each analysis of it counts once."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab.recognition import analyte_now
from overstrength.ledger.results.loading import DUPLICATE, STANDING, VOIDED
from overstrength.ledger.samples.details import SampleHistory
from overstrength.store.tables import (
    Duplicate,
    Import,
    Replacement,
    ResultRow,
    SamplePair,
    SampleRow,
)
from overstrength.store.work import Snapshot, Work, in_chunks


class Merge(NamedTuple):
    import_id: int
    sample_id: int
    kept_id: int


class _Analysis(NamedTuple):
    """One sample's results for one analyte. It has none if they were voided."""

    result_ids: tuple[int, ...] = ()
    import_id: int = 0
    """The import that entered, corrected or voided them last."""


def merged_with(snapshot: Snapshot, sample_ids: Iterable[int]) -> set[int]:
    """Some samples, and all that they were ever merged with."""
    pairs = select(col(SamplePair.sample_id), col(SamplePair.kept_id)).join(Import)
    partners: dict[int, set[int]] = defaultdict(set)
    for one, other in snapshot.rows(pairs.where(col(Import.kind) == "merge")):
        partners[one].add(other)
        partners[other].add(one)
    found, waiting = set(), set(sample_ids)
    while waiting:
        found |= waiting
        waiting = {other for n in waiting for other in partners.get(n, ())} - found
    return found


def one_bottle(snapshot: Snapshot, sample: SampleRow) -> list[int]:
    """The numbers of a sample and of those that are merged with it."""
    kept_id = sample.merged_into or sample.id
    rows = snapshot.all(SampleRow, col(SampleRow.id).in_(merged_with(snapshot, [sample.id])))
    return [row.id for row in rows if kept_id in (row.id, row.merged_into)]


def merges_among(snapshot: Snapshot, histories: Mapping[int, SampleHistory]) -> list[Merge]:
    """The merges in force, in order, each between samples that are not merged away by then."""
    query = select(col(Import.id), col(SamplePair.sample_id), col(SamplePair.kept_id))
    query = query.join(Import).where(col(Import.kind) == "merge", col(Import.state) == "active")
    held = {n for n, history in histories.items() if history.is_held("active")}
    merges: list[Merge] = []
    for import_id, one, other in snapshot.rows(query.order_by(col(Import.id))):
        if one in held and other in held:
            kept = kept_for(merges)
            merge = Merge(import_id, kept.get(one, one), kept.get(other, other))
            if merge.sample_id != merge.kept_id:
                merges.append(merge)
    return merges


def kept_for(merges: Sequence[Merge]) -> dict[int, int]:
    """For each sample that was merged away, the one that is kept in the end."""
    kept: dict[int, int] = {}
    for merge in reversed(merges):
        kept[merge.sample_id] = kept.get(merge.kept_id, merge.kept_id)
    return kept


def set_duplicates_aside(work: Work, sample_ids: Collection[int], merges: Sequence[Merge]) -> None:
    """Where merged samples both have an analyte, let one of them count."""
    analyses = _analyses(work, {n for merge in merges for n in (merge.sample_id, merge.kept_id)})
    duplicates: set[int] = set()
    for merge in merges:
        kept = analyses[merge.kept_id]
        for analyte, other in analyses[merge.sample_id].items():
            kept[analyte], beaten = _in_order(kept.get(analyte, _Analysis()), other, merge)
            duplicates.update(beaten.result_ids)
    for chunk in in_chunks(sample_ids):
        theirs = select(col(ResultRow.id)).where(col(ResultRow.sample_id).in_(chunk))
        for row in work.all(Duplicate, col(Duplicate.result_id).in_(theirs)):
            if row.set_aside and row.result_id not in duplicates:
                work.notices.append(
                    f"Result {row.result_id}, which was set aside as a merged sample's duplicate, "
                    "is no longer. Any correction or void of the other does not apply to it."
                )
            work.change(row, set_aside=row.result_id in duplicates)
            duplicates.discard(row.result_id)
    work.add_all(Duplicate, [{"result_id": n, "set_aside": True} for n in sorted(duplicates)])


def _in_order(kept: _Analysis, other: _Analysis, merge: Merge) -> tuple[_Analysis, _Analysis]:
    """The latest word since the merge comes first. Failing that, the kept sample's results."""
    if max(kept.import_id, other.import_id) > merge.import_id:
        return (other, kept) if other.import_id > kept.import_id else (kept, other)
    return (kept, other) if kept.result_ids else (other, kept)


def _analyses(snapshot: Snapshot, sample_ids: Collection[int]) -> dict[int, dict[str, _Analysis]]:
    voids = select(col(Replacement.result_id), col(Import.id)).join(Import)
    voids = voids.where(col(Import.kind) == "void", col(Import.state) == "active")
    voided_by = dict(map(tuple, snapshot.rows(voids))) if sample_ids else {}
    columns = (ResultRow.id, ResultRow.sample_id, ResultRow.batch_id)
    query = select(*map(col, (*columns, ResultRow.analyte, ResultRow.unit)), STANDING)
    query = query.join(Import).order_by(col(ResultRow.id))
    analyses: dict[int, dict[str, _Analysis]] = defaultdict(dict)
    for chunk in in_chunks(sample_ids):
        rows = snapshot.rows(query.where(col(ResultRow.sample_id).in_(chunk)))
        for result_id, sample_id, import_id, stored, unit, standing in rows:
            analyte = analyte_now(stored, unit)
            result_ids, latest = analyses[sample_id].get(analyte, _Analysis())
            if standing in ("", DUPLICATE):
                result_ids, latest = (*result_ids, result_id), max(latest, import_id)
            elif standing == VOIDED:
                latest = max(latest, voided_by[result_id])
            analyses[sample_id][analyte] = _Analysis(result_ids, latest)
    return analyses
