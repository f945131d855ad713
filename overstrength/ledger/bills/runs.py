"""Which drafts and bills make up a period's run. A month's takes in the cycles that end in it."""

from sqlalchemy import ColumnElement, and_, func, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.store.tables import Draft, IssuedBill


def is_a_month(period: Period) -> bool:
    return period == Period.month_of(period.start)


def in_run(table: type[Draft | IssuedBill], period: Period) -> ColumnElement[bool]:
    if is_a_month(period):
        return col(table.ends).between(period.start, period.end)
    return and_(col(table.starts) == period.start, col(table.ends) == period.end)


def drafts_in_run(period: Period) -> ColumnElement[bool]:
    """Each account's newest, since it may have been drafted both by month and by read cycle."""
    newest = select(func.max(Draft.id)).where(in_run(Draft, period)).group_by(col(Draft.account_id))
    return col(Draft.id).in_(newest.correlate(None))
