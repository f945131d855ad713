"""Samples from the day that they are planned until their results are in."""

from datetime import date, datetime
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field


class PlannedSample(Row, table=True):
    """Its state follows from what is filled in."""

    number: str = Field(unique=True)
    site_id: int = link_field("site")
    day: date = Field(index=True)
    """The day planned, and once it is collected, the day on which collection ended."""
    kind: str
    analytes: str
    """The tests asked for, as a JSON list."""
    sampler: str
    cancelled_because: str = ""
    collected: bool = False
    started: datetime | None = moment_field(default=None)
    ended: datetime | None = moment_field(default=None)
    flow: str | None = None
    notes: str = ""
    lab: str = ""
    received: datetime | None = moment_field(default=None)


SampleState = Literal["planned", "collected", "at the lab", "reported"]
