"""Samples from the day that they are planned until their results are in."""

from datetime import date, datetime

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field


class PlannedSample(Row, table=True):
    """It is no `SampleRow`, so no rule meets it. Its results come under one, like any others."""

    number: str = Field(unique=True)
    site_id: int = link_field("site")
    day: date = Field(index=True)
    """The day planned, and once it is collected, the day on which collection ended."""
    kind: str
    sampler: str
    closed_because: str = ""
    """Why nothing more is expected: it was cancelled, could not be collected, or was lost."""
    started: datetime | None = moment_field(default=None)
    ended: datetime | None = moment_field(default=None)
    """Set once it is collected. A grab has no start."""
    flow: str | None = None
    """Cubic metres discharged on the day."""
    notes: str = ""


class PlannedTest(Row, table=True):
    planned_id: int = link_field("plannedsample")
    analyte: str


class PlannedLink(Row, table=True):
    """Results of a planned sample are stored under this sample."""

    planned_id: int = link_field("plannedsample")
    sample_id: int = link_field("sample")
    in_field: bool = False
    """It holds what was measured on the spot, and not the bottle's results."""


class HandOver(Row, table=True):
    """One step in the chain of custody. One that names a lab is the lab's receipt."""

    planned_id: int = link_field("plannedsample")
    at: datetime = moment_field()
    """By the local clock."""
    given_by: str
    taken_by: str
    temperature: str | None = None
    """In °C."""
    too_warm: bool = False
    seal_intact: bool | None = None
    lab: str = ""
    lab_number: str = ""
    withdrawn: bool = False


class UnreportedSample(Row, table=True):
    """A planned sample that lacks a result. It spares lists a search of all that ever were."""

    sealed = False
    planned_id: int = link_field("plannedsample")
