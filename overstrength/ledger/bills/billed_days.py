"""How far each account has been billed."""

from collections.abc import Collection
from datetime import date

from sqlalchemy import func, select
from sqlmodel import col

from overstrength.store.tables import IssuedBill
from overstrength.store.work import Snapshot


def last_billed_days(
    snapshot: Snapshot, account_ids: Collection[int], *, before: date
) -> dict[int, date]:
    """For an account with no bill that ends before that day, it is the earliest date."""
    account_id, ends = col(IssuedBill.account_id), col(IssuedBill.ends)
    latest = select(account_id, func.max(ends)).where(account_id.in_(account_ids), ends < before)
    found = dict(map(tuple, snapshot.rows(latest.group_by(account_id))))
    return dict.fromkeys(account_ids, date.min) | found
