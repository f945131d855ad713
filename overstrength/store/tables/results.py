"""Samples and results, the batches that they come in, and what is found in them."""

from datetime import date, datetime
from typing import Literal

from sqlalchemy import Index
from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

BatchKind = Literal["import", "entry", "correction", "void", "review"]
BatchState = Literal["pending", "active", "withdrawn"]
ExceedanceState = Literal["open", "notified", "resolved", "dismissed", "cleared"]


class Batch(Row, table=True):
    """Results entered together. They count while it is active and nothing replaces them."""

    kind: BatchKind = word_field()
    state: BatchState = word_field(index=True)
    title: str
    """The files' names, or the reason for a correction."""
    results: int
    first_result_id: int
    entered_at: datetime = moment_field()
    entered_by: str
    approved_by: str = ""
    withdrawn_because: str = ""


class StoredFile(Row, table=True):
    batch_id: int | None = link_field("batch", default=None)
    review_id: int | None = link_field("review", default=None)
    purpose: Literal["results", "quality", "other"] = word_field(default="results")
    name: str
    note: str = ""
    sha256: str = Field(index=True)
    compressed: bytes


class SampleRow(Row, table=True):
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
    """Set on a customer's own sample."""


class ResultRow(Row, table=True):
    __tablename__ = "result"
    sample_id: int = link_field("sample")
    batch_id: int = link_field("batch", index=False)
    analyte: str
    value: str | None
    qualifier: str
    unit: str
    typed_name: str
    typed_value: str
    typed_unit: str
    file: str
    sheet: str
    file_row: int
    estimated: bool
    analysed: datetime | None = moment_field()
    method: str


class Replacement(Row, table=True):
    """While the batch is active, the result is superseded or voided."""

    batch_id: int = link_field("batch")
    result_id: int = link_field("result")


class Amendment(Row, table=True):
    """A batch's change to a sample. It holds whichever details are not in the sample's own row."""

    batch_id: int = link_field("batch")
    sample_id: int = link_field("sample", index=False)
    kind: str
    started: datetime | None = moment_field()
    ended: datetime | None = moment_field()
    flow: str | None


class Repetition(Row, table=True):
    """A file also held results that an earlier batch had brought, and they were not added again."""

    batch_id: int = link_field("batch")
    earlier_id: int = link_field("batch")


class QualityFlag(Row, table=True):
    result_id: int = link_field("result")
    code: str
    message: str


class Exceedance(Row, table=True):
    __table_args__ = (Index("ix_exceedance_queue", "state", "status", "severity"),)
    site_id: int = link_field("site")
    sample_id: int | None = link_field("sample", index=False, default=None)
    limit_set: str
    basis: str
    analyte: str
    day: date
    status: str
    qualifier: str
    value: str
    bound: str
    limit_value: str
    section: str
    note: str
    severity: int
    """Percent of the limit."""
    state: ExceedanceState = word_field(default="open")
    resample_due: date | None = None


class Note(Row, table=True):
    exceedance_id: int | None = link_field("exceedance", default=None)
    review_id: int | None = link_field("review", default=None)
    at: datetime = moment_field()
    author: str
    text: str


class SamplingDue(Row, table=True):
    """The first day on which a site lacks, or will lack, an established mean."""

    sealed = False
    site_id: int = link_field("site")
    due_on: date = Field(index=True)
    until: date = date.max
    """The last day on which any account holds the site."""
