"""Finding results, and everything that has happened to one."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import or_, select, union
from sqlmodel import col

from lab import ANALYTES, Result, Source
from lab.common.periods import Period
from lab.recognition import key_for, recognised
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.days import ALWAYS
from overstrength.ledger.exceedances.working import may_add_to, sampled_for
from overstrength.ledger.imports.states import results_in, samples_in
from overstrength.ledger.imports.tally import decided_by_reviews, left_out
from overstrength.ledger.results.analysts import analysts_of
from overstrength.ledger.results.flags import FLAGGED, flags_on
from overstrength.ledger.results.loading import CHECKED, STANDING, sample_from
from overstrength.ledger.results.own_analytes import defined_anywhere
from overstrength.ledger.results.reach import Reach, reaches
from overstrength.ledger.results.remarks import REMARKED, remarks_of
from overstrength.ledger.samples.histories import histories_of
from overstrength.ledger.samples.merges import one_bottle
from overstrength.ledger.samples.twins import Twins, unsettled_twins
from overstrength.store.database import Database
from overstrength.store.tables import (
    Exceedance,
    Import,
    RepeatedResult,
    Replacement,
    ResultRow,
    SampleDetail,
    SamplePair,
    SampleRow,
    Site,
)
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, Query, matching, page_of
from overstrength.views.scope import at_sites_matching
from surcharge.averaging import NOT_ADMITTED

_IN_DOUBT = or_(col(ResultRow.id).in_(FLAGGED), col(ResultRow.id).in_(REMARKED))


class ResultLine(NamedTuple):
    id: int
    sample_id: int
    import_id: int
    result: Result
    flags: tuple[str, ...]
    reach: Reach

    @property
    def doubts(self) -> tuple[str, ...]:
        """Its flags, and then what the lab says of it."""
        remarks = self.result.remarks
        return (*self.flags, f"the lab says: {remarks}") if remarks else self.flags


class ResultChange(NamedTuple):
    """An import that entered a value, or voided one."""

    record: Import
    line: ResultLine | None


@dataclass(frozen=True)
class ResultFile:
    line: ResultLine
    history: tuple[ResultChange, ...]
    """Of this analyte in this sample, oldest first."""
    others: tuple[ResultLine, ...]
    """The sample's other results that count."""
    other_names: tuple[str, ...]
    """What else the bottle is called, by the lab or by us."""
    sample_changes: tuple[Import, ...]
    """The corrections and merges of the sample, oldest first."""
    twins: tuple[Twins, ...]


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
    """Newest first, without reviews' samples. `search` is a site, an account or a sample's id."""
    also_called = select(col(SampleDetail.sample_id)).where(matching(search, SampleDetail.label))
    query = _results().where(
        CHECKED,
        col(SampleRow.day).between(days.start, days.end),  # Even ALWAYS leads SQLite to the index.
        or_(
            at_sites_matching(SampleRow.site_id, search),
            matching(search, SampleRow.label, SampleRow.client_id),
            col(SampleRow.id).in_(also_called),
        ),
    )
    if flagged:
        query = query.where(_IN_DOUBT)
    newest_first = (col(SampleRow.day).desc(), col(SampleRow.id).desc(), col(ResultRow.id))
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        if analyte:
            query = query.where(col(ResultRow.analyte).in_(_stored_as(snapshot, analyte)))
        found = page_of(snapshot, query.order_by(*newest_first), page)
        return found.holding(_lines(snapshot, *found.rows))


def _stored_as(snapshot: Snapshot, analyte: str) -> list[str]:
    """An analyte's key or name, and the labs' names under which its results are kept."""
    kept = select(col(ResultRow.analyte)).where(col(ResultRow.analyte).not_in(ANALYTES)).distinct()
    files = defined_anywhere(snapshot)
    return [analyte] + [
        name
        for name in snapshot.session.scalars(kept)
        if analyte in (key_for(name), *(own.named(name) for own in files))
    ]


def import_contents(db: Database, actor: Actor, import_id: int, page: int = 1) -> Page[ResultLine]:
    """The results that an import holds, or that it changes."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        record = snapshot.get(Import, import_id, "import")
        wanted: Any = col(ResultRow.id).between(*results_in(record))
        if record.kind in ("import", "entry"):
            repeated = select(col(RepeatedResult.result_id))
            repeated = repeated.where(col(RepeatedResult.batch_id) == record.id)
            if snapshot.rows(repeated.limit(1)):
                wanted |= col(ResultRow.id).in_(repeated)
        elif record.kind in ("details", "merge", "distinct"):
            wanted = col(ResultRow.sample_id).in_(
                snapshot.session.scalars(samples_in(record)).all()
            )
        elif record.kind in ("correction", "void"):
            replaced = snapshot.all(Replacement, col(Replacement.batch_id) == record.id)
            wanted |= col(ResultRow.id).in_([each.result_id for each in replaced])
        found = page_of(snapshot, _results().where(wanted).order_by(col(ResultRow.id)), page)
        return found.holding(_lines(snapshot, *found.rows))


def doubts_behind(db: Database, actor: Actor, exceedance_id: int) -> list[ResultLine]:
    """Of the results behind an exceedance, those with flags or remarks, oldest first."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        record = snapshot.get(Exceedance, exceedance_id, "exceedance")
        query = _results().where(CHECKED, sampled_for(snapshot, record), _IN_DOUBT, STANDING == "")
        lines = _lines(
            snapshot, *snapshot.rows(query.order_by(col(SampleRow.day), col(ResultRow.id)))
        )
    return [line for line in lines if may_add_to(line.result.analyte, record.analyte)]


def find_twins(db: Database, actor: Actor) -> list[Twins]:
    """The samples that may be one bottle stored twice, newest first."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        twins = unsettled_twins(snapshot, snapshot.session.scalars(select(col(Site.id))), ALWAYS)
    return sorted(twins, key=lambda pair: pair.day, reverse=True)


def result_file(db: Database, actor: Actor, result_id: int) -> ResultFile:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        row = snapshot.get(ResultRow, result_id, "result")
        sample = snapshot.get(SampleRow, row.sample_id, "sample")
        bottle = one_bottle(snapshot, sample)
        in_sample = _results().where(col(ResultRow.sample_id).in_(bottle))
        lines = _lines(snapshot, *snapshot.rows(in_sample.order_by(col(ResultRow.id))))
        this = next(line for line in lines if line.id == row.id)
        versions = [line for line in lines if line.result.analyte == this.result.analyte]
        replacing = select(col(Replacement.batch_id)).where(
            col(Replacement.result_id).in_([line.id for line in versions])
        )
        voids = snapshot.all(Import, col(Import.id).in_(replacing), col(Import.kind) == "void")
        history = [
            ResultChange(snapshot.get(Import, line.import_id, "import"), line) for line in versions
        ]
        history += (ResultChange(record, None) for record in voids)
        return ResultFile(
            this,
            tuple(sorted(history, key=lambda change: change.record.id)),
            tuple(line for line in lines if line not in versions and not line.result.withheld),
            _other_names(snapshot, sample, bottle),
            _sample_changes(snapshot, bottle),
            _twins_of(snapshot, sample),
        )


def _other_names(snapshot: Snapshot, sample: SampleRow, bottle: list[int]) -> tuple[str, ...]:
    names = [sample.client_id]
    for history in histories_of(snapshot, bottle).values():
        steps = history.steps_of(history.imports("active"))
        names += (step.details.get("label", "") for step in steps)
    return tuple(name for name in dict.fromkeys(names) if name not in ("", sample.label))


def _sample_changes(snapshot: Snapshot, bottle: list[int]) -> tuple[Import, ...]:
    about: Any = union(
        select(col(SampleDetail.batch_id)).where(col(SampleDetail.sample_id).in_(bottle)),
        select(col(SamplePair.batch_id)).where(col(SamplePair.sample_id).in_(bottle)),
        select(col(SamplePair.batch_id)).where(col(SamplePair.kept_id).in_(bottle)),
    )
    return tuple(snapshot.all(Import, col(Import.id).in_(about)))


def _twins_of(snapshot: Snapshot, sample: SampleRow) -> tuple[Twins, ...]:
    twins = unsettled_twins(snapshot, [sample.site_id], ALWAYS)
    sample_id = sample.merged_into or sample.id
    return tuple(pair for pair in twins if sample_id in (pair.first.id, pair.second.id))


def _results() -> Query:
    sample = (c for c in select(SampleRow).selected_columns if c.key != "id")
    return (
        select(ResultRow, *sample, col(Site.name).label("site"), STANDING.label("standing"))
        .select_from(SampleRow)
        .join(ResultRow)
        .join(Site)
        .join(Import)
    )


def _lines(snapshot: Snapshot, *rows: Any) -> list[ResultLine]:
    ids = [row.id for row in rows]
    flags, remarks = flags_on(snapshot, ids), remarks_of(snapshot, ids)
    results = [recognised(_result(row)).with_remarks(remarks.get(row.id, "")) for row in rows]
    analysts = analysts_of(snapshot, ids)
    results = [each.with_analyst(analysts.get(n, "")) for n, each in zip(ids, results, strict=True)]
    found = reaches(snapshot, results, {row.site: row.site_id for row in rows})
    decided = decided_by_reviews(snapshot, {row.merged_into or row.sample_id for row in rows})
    return [
        ResultLine(
            row.id,
            row.sample_id,
            row.batch_id,
            result,
            tuple(flags.get(row.id, ())),
            after_reviews(result, reach, decided.get(row.merged_into or row.sample_id)),
        )
        for row, result, reach in zip(rows, results, found, strict=True)
    ]


def after_reviews(result: Result, reach: Reach, decision: str | None) -> Reach:
    """A sample brought to a review is never checked, and is billed only once it is admitted."""
    if result.sample.by_customer is True:
        reach = reach._replace(checked=False)
        decision = NOT_ADMITTED if decision is None else decision
    return left_out(reach, decision) if decision else reach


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
