"""A planned sample's state, which follows from the records. These are for queries of its table."""

from typing import Any, Literal

from sqlalchemy import Exists, Select, and_, case, func, or_, select
from sqlalchemy.orm import aliased
from sqlmodel import col

from limits.parts import SPLITS
from overstrength.ledger.results.loading import PENDING, STANDING
from overstrength.store.tables import (
    BenchEntry,
    HandOver,
    Import,
    PlannedLink,
    PlannedSample,
    PlannedTest,
    ResultRow,
    SampleRow,
    UnreportedSample,
)

SampleState = Literal["planned", "collected", "at the lab", "reported"]


def _results() -> Select[Any]:
    """Those of the linked samples, and of any that were merged with them."""
    linked = aliased(SampleRow)
    same_bottle = and_(
        col(SampleRow.site_id) == linked.site_id,
        col(SampleRow.day) == linked.day,
        func.coalesce(SampleRow.merged_into, SampleRow.id)
        == func.coalesce(linked.merged_into, linked.id),
    )
    return (
        select(col(ResultRow.id))
        .select_from(PlannedLink)
        .join(linked, col(linked.id) == PlannedLink.sample_id)
        .join(SampleRow, same_bottle)
        .join(ResultRow, col(ResultRow.sample_id) == SampleRow.id)
        .join(Import, col(Import.id) == ResultRow.batch_id)
    )


def _has_a_result(*standings: str) -> Exists:
    """Its own, or one for each of the parts that add up to it."""
    test, analyte = col(PlannedTest.analyte), col(ResultRow.analyte)
    total = case({part: key for key, parts in SPLITS.items() for part in parts}, value=analyte)
    parts_needed = case({key: len(parts) for key, parts in SPLITS.items()}, value=test)
    has_its_own = func.count(case((analyte == test, 1))) > 0
    return (
        _results()
        .with_only_columns(col(PlannedLink.planned_id))
        .where(col(PlannedLink.planned_id) == PlannedTest.planned_id)
        .where(or_(analyte == test, total == test), STANDING.in_(standings))
        .group_by(col(PlannedLink.planned_id))
        .having(or_(has_its_own, func.count(analyte.distinct()) == parts_needed))
        .correlate(PlannedTest)
        .exists()
    )


TEST_IS_REPORTED = _has_a_result("")
TEST_IS_ENTERED = _has_a_result("", PENDING)
"""These two are for queries of `PlannedTest`."""

_ITS_TESTS = (
    select(col(PlannedTest.id))
    .where(col(PlannedTest.planned_id) == PlannedSample.id)
    .correlate(PlannedSample)
)
LACKS_A_TEST = _ITS_TESTS.where(~TEST_IS_REPORTED).exists()
LACKS_AN_ENTRY = _ITS_TESTS.where(~TEST_IS_ENTERED).exists()
_IS_RECEIVED = (
    select(col(HandOver.id))
    .where(col(HandOver.planned_id) == PlannedSample.id)
    .where(col(HandOver.lab) != "", ~col(HandOver.withdrawn))
    .correlate(PlannedSample)
    .exists()
)
_IS_ON_A_BENCH_SHEET = (
    select(col(BenchEntry.id))
    .where(col(BenchEntry.text) == PlannedSample.number, col(BenchEntry.heading) == "sample")
    .correlate(PlannedSample)
    .exists()
)
_IS_COLLECTED = col(PlannedSample.ended).is_not(None)
LAB_RESULTS = _results().where(~col(PlannedLink.in_field), STANDING.in_(["", PENDING]))
"""What stands or awaits approval, of all planned samples."""

_ITS_LAB_RESULTS = LAB_RESULTS.where(col(PlannedLink.planned_id) == PlannedSample.id).correlate(
    PlannedSample
)
HAS_LAB_RESULTS = _ITS_LAB_RESULTS.exists()
IS_IN_A_REPORT = _ITS_LAB_RESULTS.where(col(Import.kind) == "import").exists()
IS_CLOSED = col(PlannedSample.closed_because) != ""

IS_OPEN = and_(~IS_CLOSED, col(PlannedSample.id).in_(select(col(UnreportedSample.planned_id))))
"""Something is still expected of it."""

STATE = case(
    (or_(~LACKS_A_TEST, and_(IS_CLOSED, HAS_LAB_RESULTS)), "reported"),
    (or_(_IS_RECEIVED, and_(_IS_COLLECTED, _IS_ON_A_BENCH_SHEET), HAS_LAB_RESULTS), "at the lab"),
    (_IS_COLLECTED, "collected"),
    else_="planned",
)
"""One that is closed with nothing from the lab stays in the state that it had reached."""
