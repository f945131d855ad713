"""Accounts that an officer keeps out of a billing run."""

from datetime import date

from overstrength.store.tables.base import Row, link_field


class HoldOut(Row, table=True):
    """Until the account is put back, no bill of its is issued for any of these days."""

    account_id: int = link_field("account")
    starts: date
    ends: date
    reason: str
    held_by: str
    put_back: bool = False
