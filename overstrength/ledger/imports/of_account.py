"""Which imports bear on an account."""

from typing import Any

from sqlalchemy import ColumnElement, CompoundSelect, or_, select, union
from sqlmodel import col

from overstrength.ledger.accounts.timeline import held_by
from overstrength.store.tables import (
    Import,
    RepeatedResult,
    Replacement,
    ResultRow,
    SampleDetail,
    SamplePair,
    SampleRow,
)
from overstrength.store.work import Snapshot


def bears_on(snapshot: Snapshot, account_id: int) -> ColumnElement[bool]:
    """For a query of imports: those that bring or change a sample from its days at its sites."""
    held = held_by(snapshot, account_id, SampleRow.site_id, SampleRow.day)
    samples = select(col(SampleRow.id)).where(held)
    results = select(col(ResultRow.id)).where(col(ResultRow.sample_id).in_(samples))
    imports: CompoundSelect[Any] = union(
        select(col(ResultRow.batch_id)).where(col(ResultRow.sample_id).in_(samples)),
        select(col(Replacement.batch_id)).where(col(Replacement.result_id).in_(results)),
        select(col(RepeatedResult.batch_id)).where(col(RepeatedResult.result_id).in_(results)),
        select(col(SampleDetail.batch_id)).where(col(SampleDetail.sample_id).in_(samples)),
        select(col(SamplePair.batch_id)).where(col(SamplePair.sample_id).in_(samples)),
        select(col(SamplePair.batch_id)).where(col(SamplePair.kept_id).in_(samples)),
    )
    return or_(col(Import.id).in_(imports), col(Import.withdraws_id).in_(imports))
