"""Means that an officer holds."""

from datetime import date

from overstrength.store.tables.base import Row, link_field


class Hold(Row, table=True):
    """The means in force on `since` are kept for periods that end after it, up to `until`."""

    account_id: int = link_field("account")
    since: date
    until: date | None = None
