"""Customers' requests, and the officers' choices in them."""

from datetime import datetime
from typing import Literal

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

ReviewKind = Literal["review", "sampling"]

ReviewState = Literal[
    "submitted",
    "under review",
    "more information needed",
    "upheld",
    "recalculated",
    "sampling arranged",
    "withdrawn",
]


class Review(Row, table=True):
    account_id: int = link_field("account")
    kind: ReviewKind = word_field()
    charges: str
    grounds: str
    state: ReviewState = word_field(default="submitted")
    submitted_at: datetime = moment_field()
    submitted_by: str
    decision: str = ""
    decided_at: datetime | None = moment_field(default=None)
    decided_by: str = ""


class ReviewBill(Row, table=True):
    review_id: int = link_field("review")
    bill_id: int = link_field("issuedbill")


class SampleChoice(Row, table=True):
    """An officer admits or excludes a sample. It takes effect if the review recalculates."""

    review_id: int = link_field("review")
    sample_id: int = link_field("sample")
    counts: bool
    reason: str
