"""The adjustments that are due. Issued ones are among the bills."""

from overstrength.store.tables.base import Row, cents_field, link_field


class AdjustmentDue(Row, table=True):
    """An issued period that would now come to another amount."""

    sealed = False
    account_id: int = link_field("account")
    bill_id: int = link_field("issuedbill", index=False)
    cents: int = cents_field()
    changed: str = ""
    """What moved since it was billed, in words."""
