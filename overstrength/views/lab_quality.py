"""How good the utility's own analyses are: a result's bottles, control charts, and a review's."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import Result
from lab.bench.charts import CHARTS, ChartZone, Scatter, baseline, zone
from lab.bench.controls import Control
from lab.bench.methods import TESTS
from lab.bench.rows import BenchRole
from overstrength.access import LAB_STAFF, Actor, Role
from overstrength.ledger.bench.sheets import StoredSheet, load_sheets
from overstrength.ledger.bench.traces import BottleTrace, trace_of, traces_of
from overstrength.ledger.bills.issued import bill_numbered, inputs_of, workings_of
from overstrength.ledger.reviews.evidence import bills_under
from overstrength.store.database import Database
from overstrength.store.tables import BenchSheet, IssuedBill, Review
from overstrength.store.work import Snapshot

CHARTED = (BenchRole.STANDARD, BenchRole.BLANK, BenchRole.DUPLICATE, BenchRole.SPIKE)
SHEETS_CHARTED = 40


class ChartPoint(NamedTuple):
    sheet_id: int
    day: date
    control: Control
    usual: Scatter | None
    """What the points before it lead one to expect."""
    zone: ChartZone


class ControlSummary(NamedTuple):
    role: BenchRole
    run: int
    failed: int
    scatter: Scatter | None
    """Of those that could be measured."""


class AnalyteQuality(NamedTuple):
    analyte: str
    results: int
    from_the_bench: int
    controls: tuple[ControlSummary, ...]
    """Of the batches that those were in."""


def result_bottles(db: Database, actor: Actor, result_id: int) -> BottleTrace | None:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        return trace_of(snapshot, result_id)


def statement_bottles(db: Database, actor: Actor, number: str) -> list[BottleTrace]:
    """Those behind a statement's means."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        return traces_of(snapshot, _billed_on(snapshot, bill_numbered(snapshot, number)))


def _billed_on(snapshot: Snapshot, bill: IssuedBill) -> Iterator[Result]:
    means = workings_of(snapshot, bill).means
    used = {(m.site, m.analyte, each.sample, each.date) for m in means for each in m.used}
    for sewer in inputs_of(snapshot, bill).sewers:
        for result in sewer.results:
            sample = result.sample
            is_used = (sample.site, result.analyte, sample.id, sample.date) in used
            if is_used and not (result.withheld or sample.by_customer):
                yield result


def review_quality(db: Database, actor: Actor, review_id: int) -> list[AnalyteQuality]:
    """For each analyte of the bills under review. It names no sample, so a customer may see it."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        bills = bills_under(snapshot, snapshot.get(Review, review_id, "review"))
        results = list(dict.fromkeys(r for bill in bills for r in _billed_on(snapshot, bill)))
        traces = traces_of(snapshot, results)
        sheets = load_sheets(snapshot, (trace.sheet_id for trace in traces))
    found = []
    for analyte in dict.fromkeys(result.analyte for result in results):
        theirs = [trace for trace in traces if trace.worked.test == analyte]
        last_entries = {trace.sheet_id: trace.entry_id for trace in theirs}
        batches = (sheets[n].as_of(entry_id).batch for n, entry_id in last_entries.items())
        controls = (control for batch in batches for control in batch.every_control)
        count = sum(result.analyte == analyte for result in results)
        found.append(AnalyteQuality(analyte, count, len(theirs), tuple(_summaries(controls))))
    return found


def _summaries(controls: Iterable[Control]) -> Iterator[ControlSummary]:
    by_role: dict[BenchRole, list[Control]] = defaultdict(list)
    for control in controls:
        by_role[control.role].append(control)
    for role in CHARTED:
        values = [each.value for each in by_role[role] if each.value is not None]
        failed = sum(not each.passed for each in by_role[role])
        yield ControlSummary(
            role, len(by_role[role]), failed, Scatter.of(values) if values else None
        )


def control_charts(db: Database, actor: Actor, test: str) -> dict[BenchRole, list[ChartPoint]]:
    """The controls of a test's latest sheets, in the order of their analysis."""
    actor.require(*LAB_STAFF)
    alike = [key for key, other in TESTS.items() if other.method == TESTS[test].method]
    query = select(col(BenchSheet.id)).where(col(BenchSheet.test).in_(alike))
    query = query.order_by(col(BenchSheet.id).desc()).limit(SHEETS_CHARTED + CHARTS["latest"])
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        sheets = load_sheets(snapshot, snapshot.session.scalars(query)).values()
    # A standard's value is not settled until the seed controls are read.
    settled = (sheet for sheet in sheets if not (sheet.abandoned_because or sheet.waits_for(None)))
    in_order = sorted(_latest_copies(list(settled)), key=attrgetter("day"))
    shown = {sheet.id for sheet in in_order[-SHEETS_CHARTED:]}
    return {
        role: [point for point in _points(in_order, test, role) if point.sheet_id in shown]
        for role in CHARTED
    }


def _latest_copies(sheets: Sequence[StoredSheet]) -> Iterator[StoredSheet]:
    """A file that was put right and sent again is one batch, though it makes a second sheet."""
    for position, sheet in enumerate(sheets, start=1):
        if not any(_is_copy(later, sheet) for later in sheets[position:]):
            yield sheet


def _is_copy(later: StoredSheet, sheet: StoredSheet) -> bool:
    """It has all the same samples, and one of them in a bottle that began with the same reading."""

    def bottles(of: StoredSheet) -> set[tuple[str, str, Decimal, Decimal]]:
        rows = (each.row for each in of.batch.rows.values())
        return {(row.sample.id, row.test, row.sample_ml, row.first) for row in rows if row.sample}

    old, new = bottles(sheet), bottles(later)
    has_all = {bottle[:2] for bottle in old} <= {bottle[:2] for bottle in new}
    return bool(later.record.sha256 and has_all and old & new)


def _points(sheets: Iterable[StoredSheet], test: str, role: BenchRole) -> Iterator[ChartPoint]:
    earlier: list[Fraction] = []
    for sheet in sheets:
        for control in sheet.batch.every_control:
            if (control.row.test, control.role) != (test, role):
                continue
            usual, judged = baseline(earlier), ChartZone.UNJUDGED
            if control.value is not None:
                judged = zone(control.value, usual, only_above=role is BenchRole.DUPLICATE)
            if control.value is not None and control.passed:  # A failure would widen the limits.
                earlier.append(control.value)
            yield ChartPoint(sheet.id, sheet.day, control, usual, judged)
