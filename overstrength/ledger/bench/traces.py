"""From a result back to its bottles, as they were when it was reported."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab import Result
from lab.bench.batch import WorkedSample
from lab.bench.workings import BottleLine
from overstrength.ledger.bench.flags import AS_LAST_REPORTED
from overstrength.ledger.bench.sheets import load_sheets
from overstrength.store.tables import BenchResult, ResultRow, SampleRow, Site
from overstrength.store.work import Snapshot

_LINKS = (
    select(
        BenchResult,
        *map(col, (Site.name, SampleRow.label, SampleRow.day)),
        *map(col, (ResultRow.analyte, ResultRow.qualifier, ResultRow.value)),
    )
    .join(ResultRow, col(ResultRow.id) == BenchResult.result_id)
    .join(SampleRow, col(SampleRow.id) == ResultRow.sample_id)
    .join(Site)
    .where(AS_LAST_REPORTED)
    .order_by(col(SampleRow.day), col(BenchResult.id))
)


@dataclass(frozen=True)
class BottleTrace:
    """It holds nothing of any other sample, so its customer may see it."""

    sheet_id: int
    entry_id: int
    worked: WorkedSample
    bottles: tuple[BottleLine, ...]


def trace_of(snapshot: Snapshot, result_id: int) -> BottleTrace | None:
    links = snapshot.rows(_LINKS.where(col(BenchResult.result_id) == result_id))
    return next(iter(_traces(snapshot, links)), None)


def traces_of(snapshot: Snapshot, results: Iterable[Result]) -> list[BottleTrace]:
    """For those that came from the bench. A bill keeps its results' values, not their numbers."""
    wanted = {
        (r.sample.site, r.sample.id, r.sample.date, r.analyte, r.qualifier, r.value)
        for r in results
        if not r.sample.by_customer
    }
    if not wanted:
        return []
    sites, _, days, *_ = zip(*wanted, strict=True)
    near = col(Site.name).in_(set(sites)), col(SampleRow.day).between(min(days), max(days))
    links = {
        (row.name, row.label, row.day, row.analyte, row.qualifier, Decimal(row.value)): row
        for row in snapshot.rows(_LINKS.where(*near))
    }
    return _traces(snapshot, [link for result, link in links.items() if result in wanted])


def _traces(snapshot: Snapshot, links: Sequence[Any]) -> list[BottleTrace]:
    sheets, traces = load_sheets(snapshot, (link.sheet_id for link in links)), []
    for link in links:
        sheet = sheets[link.sheet_id].as_of(link.entry_id)
        worked = next(each for each in sheet.batch.samples if each.row == link.line)
        traces.append(BottleTrace(sheet.id, link.entry_id, worked, tuple(sheet.bottles_of(worked))))
    return traces
