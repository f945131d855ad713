"""Samples and results, the batches that they come in, and what is found in them."""

from datetime import date, datetime
from typing import Literal

from sqlalchemy import Index
from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

BatchKind = Literal[
    "import", "entry", "correction", "void", "review", "details", "merge", "distinct", "withdrawal"
]
DetailSource = Literal["first", "report", "change", "correction"]
BatchState = Literal["pending", "active", "withdrawn"]
ExceedanceState = Literal["open", "notified", "resolved", "dismissed", "cleared"]


class Batch(Row, table=True):
    """Results entered together, or one change to them. It has effect while it is active."""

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
    withdraws_id: int | None = None
    """The batch that a request for withdrawal is about."""


class StoredFile(Row, table=True):
    batch_id: int | None = link_field("batch", default=None)
    review_id: int | None = link_field("review", default=None)
    purpose: Literal["results", "quality", "other"] = word_field(default="results")
    name: str
    note: str = ""
    sha256: str = Field(index=True)
    compressed: bytes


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
    """Set on a customer's own sample."""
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
    """Two samples are one bottle, or are not, as the batch's kind says."""

    batch_id: int = link_field("batch")
    sample_id: int = link_field("sample", index=False)
    kept_id: int = link_field("sample", index=False)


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


class RepeatedResult(Row, table=True):
    """A later batch holds this result too, so it stands while either of them does."""

    batch_id: int = link_field("batch")
    result_id: int = link_field("result")


class Duplicate(Row, table=True):
    """A result of a merged sample, set aside while the other sample's counts in its place."""

    result_id: int = link_field("result")
    set_aside: bool


class Amendment(Row, table=True):
    """Of the first format: whichever details a batch's change left out of the sample's own row."""

    batch_id: int = link_field("batch")
    sample_id: int = link_field("sample", index=False)
    kind: str
    started: datetime | None = moment_field()
    ended: datetime | None = moment_field()
    flow: str | None


class Repetition(Row, table=True):
    """Of the first format: a file also held some results that an earlier batch had brought."""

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
