"""What issued bills have charged, net of adjustments."""

from collections import Counter

from sqlalchemy import ColumnElement, func, select
from sqlmodel import col

from lab import analyte_name
from lab.common.periods import Period
from overstrength.store.tables import BillShare, IssuedBill
from overstrength.store.work import Snapshot


def ending_in(days: Period) -> ColumnElement[bool]:
    return col(IssuedBill.ends).between(days.start, days.end)


def cents_by_analyte(snapshot: Snapshot, days: Period) -> Counter[tuple[str, str]]:
    """By name and currency. A charge that is on no analyte goes by its own title."""
    keys = (col(BillShare.analyte), col(BillShare.title), col(IssuedBill.currency))
    query = select(*keys, func.sum(BillShare.cents)).join(IssuedBill).where(ending_in(days))
    totals: Counter[tuple[str, str]] = Counter()
    for analyte, title, currency, cents in snapshot.rows(query.group_by(*keys)):
        totals[analyte_name(analyte) or title, currency] += int(cents)
    return totals
