"""Samples, and the history of their details."""

from datetime import date, datetime
from typing import Literal

from sqlalchemy import Index
from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

DetailSource = Literal["first", "report", "change", "correction"]


class SampleRow(Row, table=True):
    """A sample's details as they stand. After any change, they follow from its history."""

    __tablename__ = "sample"
    __table_args__ = (Index("ix_sample_site_date", "site_id", "day"),)
    site_id: int = link_field("site", index=False)
    label: str
    day: date = Field(index=True)
    kind: str
    started: datetime | None = moment_field(default=None)
    ended: datetime | None = moment_field(default=None)
    flow: str | None = None
    collector: str = ""
    lab: str = ""
    review_id: int | None = link_field("review", default=None)
    """Set on a sample that a customer brought to a review."""
    reported_by: int | None = None
    """Set on a sample from a self-monitoring report: the number of the account that sent it."""
    client_id: str = ""
    merged_into: int | None = None
    """The sample that is the same bottle, and whose details this row repeats."""


class SampleDetail(Row, table=True):
    """One step in the history of a sample's details."""

    sample_id: int = link_field("sample")
    batch_id: int | None = link_field("batch")
    """None for the details that it came with, and for a correction made under the first format."""
    source: DetailSource = word_field()
    site_id: int | None = link_field("site")
    label: str
    """The site and number that this step gives, if it does, to find the sample by."""
    details: str
    corrected_from: str
    """These two are JSON, by the names of the sample's columns."""


class SamplePair(Row, table=True):
    """Two samples are one bottle, or are not, as the import's kind says."""

    batch_id: int = link_field("batch")
    sample_id: int = link_field("sample", index=False)
    kept_id: int = link_field("sample", index=False)


class SuspectedPair(Row, table=True):
    """A sample came under the number and date of one at another site, and may be that bottle."""

    sample_id: int = link_field("sample", index=False)
    other_id: int = link_field("sample", index=False)
