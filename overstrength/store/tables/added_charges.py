"""What officers add to bills."""

from datetime import date
from typing import Literal

from overstrength.store.tables.base import Row, cents_field, link_field, word_field

AddedChargeKind = Literal["fee", "penalty", "lab_costs", "hauled"]


class AddedCharge(Row, table=True):
    """Something an officer adds to the bill for the period that holds its day."""

    __tablename__ = "extra"
    account_id: int = link_field("account")
    day: date
    kind: AddedChargeKind = word_field()
    title: str
    cents: int = cents_field(default=0)
    section: str = ""
    axles: int | None = None
    settleable_solids: str | None = None
    exceedance_id: int | None = link_field("exceedance", default=None)
    cancelled: bool = False
