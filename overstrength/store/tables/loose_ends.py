"""What has reached no bill, and the officers' reasons for leaving it so."""

from datetime import date, datetime
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

LooseEndKind = Literal[
    "unbilled_days",
    "unbilled_volume",
    "unbilled_charge",
    "unused_results",
    "unpriced_bill",
    "unposted",
]


class LooseEndRow(Row, table=True):
    """Something that was entered, and that no bill or limit check has reached."""

    __tablename__ = "looseend"
    sealed = False
    key: str = Field(index=True)
    """Names just these records. It changes when they do, so a waiver covers what was shown."""
    kind: LooseEndKind = word_field()
    account_id: int | None = link_field("account", default=None)
    site_id: int | None = link_field("site", default=None)
    starts: date
    ends: date
    once_billed_to: date | None = None
    """It is not loose until the utility has billed some account up to this day."""
    message: str
    remedy: str
    covers: str
    """A JSON list that names each record, such as "charge 12", with its first and last days."""


class Waiver(Row, table=True):
    """An officer's decision that a loose end may stay as it is."""

    kind: LooseEndKind = word_field()
    account_id: int | None = link_field("account", default=None)
    site_id: int | None = link_field("site", default=None)
    message: str
    covers: str
    reason: str
    waived_at: datetime = moment_field()
    waived_by: str
    withdrawn: bool = False
