"""The volumes that bills are priced on."""

from datetime import date
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, word_field

VolumeBasis = Literal["metered", "estimated", "sewer_metered", "credit", "deduct", "opening"]
"""An opening is a meter's first reading. It has no volume, but the next is measured from it."""


class VolumeRow(Row, table=True):
    """With a site, it is the measured flow through that one sewer."""

    __tablename__ = "volume"
    account_id: int = link_field("account")
    site_id: int | None = link_field("site", index=False, default=None)
    starts: date
    ends: date = Field(index=True)
    basis: VolumeBasis = word_field()
    cubic_metres: str
    typed: str
    superseded: bool = False
    meter: str = ""
    """With none, the volume is the total of all the meters."""
    previous_reading: str = ""
    current_reading: str = ""
    workings: str = ""
    """How the readings give the volume, such as "(10803 − 10450) × 10"."""
    between_reads: bool = False
    """Its days are known to start on the day after a read date."""
    list_id: int | None = None
    """The imported list that brought the figure, unless it was typed in."""
    share_of: int | None = None
    """The volume that this is the rest of, after some of its days were superseded."""
