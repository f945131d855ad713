"""Imports, with their files and the results that they replace or repeat.

The stored names say "batch", as in `batch_id`. The audit trail seals them, so they stay.
"""

from datetime import datetime
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

ImportKind = Literal[
    "import", "entry", "correction", "void", "review", "report",
    "details", "merge", "distinct", "withdrawal",
]  # fmt: skip

CUSTOMERS_IMPORTS: tuple[ImportKind, ...] = ("review", "report")
"""These hold a customer's own results, and are changed only through what brought them."""

ImportState = Literal["pending", "active", "withdrawn"]


class Import(Row, table=True):
    """Results entered together, or one change to them. It has effect while it is active."""

    __tablename__ = "batch"
    kind: ImportKind = word_field()
    state: ImportState = word_field(index=True)
    title: str
    """The files' names, or the reason for a correction."""
    results: int
    first_result_id: int
    entered_at: datetime = moment_field()
    entered_by: str
    approved_by: str = ""
    withdrawn_because: str = ""
    withdraws_id: int | None = None
    """The import that a request for withdrawal is about."""


class StoredFile(Row, table=True):
    batch_id: int | None = link_field("batch", default=None)
    review_id: int | None = link_field("review", default=None)
    purpose: Literal["results", "quality", "other"] = word_field(default="results")
    name: str
    note: str = ""
    sha256: str = Field(index=True)
    compressed: bytes


class Replacement(Row, table=True):
    """While the import is active, the result is superseded or voided."""

    batch_id: int = link_field("batch")
    result_id: int = link_field("result")


class RepeatedResult(Row, table=True):
    """A later import holds this result too, so it stands while either of them does."""

    batch_id: int = link_field("batch")
    result_id: int = link_field("result")


class Amendment(Row, table=True):
    """Of the first format: the details that an import's change left out of the sample's own row."""

    batch_id: int = link_field("batch")
    sample_id: int = link_field("sample", index=False)
    kind: str
    started: datetime | None = moment_field()
    ended: datetime | None = moment_field()
    flow: str | None


class Repetition(Row, table=True):
    """Of the first format: a file also held some results that an earlier import had brought."""

    batch_id: int = link_field("batch")
    earlier_id: int = link_field("batch")


class AttachmentRow(Row, table=True):
    """A file that is kept with an import, a sample or another record. No result comes from it."""

    __tablename__ = "attachment"
    file_id: int = link_field("storedfile", index=False)
    batch_id: int | None = link_field("batch", default=None)
    sample_id: int | None = link_field("sample", default=None)
    attached_at: datetime = moment_field()
    attached_by: str
    record: str = ""
    record_id: int | None = Field(default=None, index=True)
    """Any other record, by its table's name and its number."""
    account_id: int | None = None
    """The account whose customers may have the file."""
