"""Finding results, and everything that has happened to one."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import or_, select
from sqlmodel import col

from lab import Result, Source
from lab.periods import Period
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.batches import results_in
from overstrength.ledger.results import STANDING, UTILITYS_OWN, sample_from
from overstrength.ledger.terms import ALWAYS
from overstrength.store.database import Database
from overstrength.store.tables import (
    Batch,
    QualityFlag,
    Replacement,
    ResultRow,
    SampleRow,
    Site,
)
from overstrength.store.work import View
from overstrength.views.paging import Page, Query, matching, page_of
from overstrength.views.scope import at_sites_matching


class ResultLine(NamedTuple):
    id: int
    sample_id: int
    batch_id: int
    result: Result
    flags: tuple[str, ...]


class Change(NamedTuple):
    """A batch that entered a value, or voided one."""

    batch: Batch
    line: ResultLine | None


@dataclass(frozen=True)
class ResultFile:
    line: ResultLine
    history: tuple[Change, ...]
    """Of this analyte in this sample, oldest first."""
    others: tuple[ResultLine, ...]
    """The sample's other results that count."""


def find_results(
    db: Database,
    actor: Actor,
    search: str = "",
    analyte: str = "",
    days: Period = ALWAYS,
    *,
    flagged: bool = False,
    page: int = 1,
) -> Page[ResultLine]:
    """The utility's own results, newest first. `search` is a site, an account or a sample's id."""
    query = _results().where(
        UTILITYS_OWN,
        col(SampleRow.day).between(days.start, days.end),  # Even ALWAYS leads SQLite to the index.
        or_(at_sites_matching(SampleRow.site_id, search), matching(search, SampleRow.label)),
    )
    if analyte:
        query = query.where(col(ResultRow.analyte) == analyte)
    if flagged:
        query = query.where(col(ResultRow.id).in_(select(col(QualityFlag.result_id))))
    newest_first = (col(SampleRow.day).desc(), col(SampleRow.id).desc(), col(ResultRow.id))
    with db.view(actor, *LAB_STAFF) as view:
        found = page_of(view, query.order_by(*newest_first), page)
        return found.holding(_lines(view, *found.rows))


def batch_results(db: Database, actor: Actor, batch_id: int, page: int = 1) -> Page[ResultLine]:
    """What a batch entered. For a correction or a void, also what it replaces."""
    with db.view(actor, *LAB_STAFF) as view:
        batch = view.get(Batch, batch_id, "import")
        wanted: Any = col(ResultRow.id).between(*results_in(batch))
        if batch.kind in ("correction", "void"):
            replaced = view.all(Replacement, col(Replacement.batch_id) == batch.id)
            wanted |= col(ResultRow.id).in_([each.result_id for each in replaced])
        found = page_of(view, _results().where(wanted).order_by(col(ResultRow.id)), page)
        return found.holding(_lines(view, *found.rows))


def result_file(db: Database, actor: Actor, result_id: int) -> ResultFile:
    with db.view(actor, *LAB_STAFF) as view:
        row = view.get(ResultRow, result_id, "result")
        in_sample = _results().where(col(ResultRow.sample_id) == row.sample_id)
        lines = _lines(view, *view.rows(in_sample.order_by(col(ResultRow.id))))
        versions = [line for line in lines if line.result.analyte == row.analyte]
        replacing = select(col(Replacement.batch_id)).where(
            col(Replacement.result_id).in_([line.id for line in versions])
        )
        voids = view.all(Batch, col(Batch.id).in_(replacing), col(Batch.kind) == "void")
        history = [Change(view.get(Batch, line.batch_id, "import"), line) for line in versions]
        history += (Change(batch, None) for batch in voids)
        return ResultFile(
            next(line for line in lines if line.id == row.id),
            tuple(sorted(history, key=lambda change: change.batch.id)),
            tuple(line for line in lines if line not in versions and not line.result.withheld),
        )


def _results() -> Query:
    sample = (c for c in select(SampleRow).selected_columns if c.key != "id")
    return (
        select(ResultRow, *sample, col(Site.name).label("site"), STANDING.label("standing"))
        .select_from(SampleRow)
        .join(ResultRow)
        .join(Site)
        .join(Batch)
    )


def _lines(view: View, *rows: Any) -> list[ResultLine]:
    flags = view.all(QualityFlag, col(QualityFlag.result_id).in_([row.id for row in rows]))
    return [
        ResultLine(
            row.id,
            row.sample_id,
            row.batch_id,
            _result(row),
            tuple(flag.message for flag in flags if flag.result_id == row.id),
        )
        for row in rows
    ]


def _result(row: Any) -> Result:
    same = ("qualifier", "unit", "typed_name", "typed_value", "typed_unit", "estimated", "method")
    return Result(
        sample_from(row, row.site),
        row.analyte,
        None if row.value is None else Decimal(row.value),
        source=Source(row.file, row.sheet),
        row=row.file_row,
        analysed=row.analysed,
        withheld=row.standing,
        **{name: getattr(row, name) for name in same},
    )
