"""A result's flags from the bench. They are as last reported, since readings can be put right."""

from collections.abc import Iterator, Sequence

from sqlalchemy import ColumnElement, func, or_, select
from sqlalchemy.orm import aliased
from sqlmodel import col

from overstrength.store.tables import BenchResult, Import, ResultRow
from overstrength.store.work import Snapshot


def _is_latest() -> ColumnElement[bool]:
    """A later report of the same value has to be in effect. The first goes with its result."""
    link, report, result = aliased(BenchResult), aliased(Import), aliased(ResultRow)
    latest = (
        select(func.max(link.id))
        .join(report, col(report.id) == link.batch_id)
        .join(result, col(result.id) == link.result_id)
        .where(col(link.result_id) == BenchResult.result_id)
        .where(or_(col(report.state) == "active", col(report.id) == result.batch_id))
        .correlate(BenchResult)
    )
    return col(BenchResult.id) == latest.scalar_subquery()


AS_LAST_REPORTED = _is_latest()

BENCH_FLAGGED = select(col(BenchResult.result_id)).where(
    or_(col(BenchResult.flags) != "", col(BenchResult.doubt) != ""), AS_LAST_REPORTED
)


def bench_flags_on(snapshot: Snapshot, result_ids: Sequence[int]) -> Iterator[tuple[int, str]]:
    """Each message, after its result's number."""
    theirs = col(BenchResult.result_id).in_(result_ids)
    for link in snapshot.all(BenchResult, theirs, AS_LAST_REPORTED):
        messages = filter(None, [*link.flags.splitlines(), link.doubt])
        yield from ((link.result_id, message) for message in messages)
