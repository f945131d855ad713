"""Drafts and issued bills."""

from datetime import date, datetime

from sqlalchemy import Index, UniqueConstraint
from sqlmodel import Field

from overstrength.store.migrations import REVISIONS
from overstrength.store.tables.base import Row, cents_field, link_field, moment_field


class Draft(Row, table=True):
    """One account's place in the latest billing run for a period."""

    __table_args__ = (Index("ix_draft_period", "starts", "ends"),)
    sealed = False
    account_id: int = link_field("account", index=False)
    starts: date
    ends: date
    drafted_at: datetime = moment_field()
    status: str
    currency: str
    cents: int | None = cents_field()
    assessed: bool
    previous_cents: int | None = cents_field()
    concerns: str
    attention: str


class IssuedRules(Row, table=True):
    """The texts of a tariff and its limit set as they stood when bills were issued."""

    __tablename__ = "frozenrules"
    sha256: str = Field(unique=True)
    texts: str


class IssuedBill(Row, table=True):
    """Revision 0 is the bill. Each later one is an adjustment that charges the difference."""

    __table_args__ = (UniqueConstraint("account_id", "starts", "revision", name="bill_once"),)
    number: str = Field(unique=True)
    account_id: int = link_field("account", index=False)
    starts: date
    ends: date = Field(index=True)
    revision: int
    currency: str
    cents: int = cents_field()
    """What this document charges. A credit is negative."""
    total_cents: int = cents_field()
    """What the period has cost in all, with this document."""
    assessed: bool
    whole_bill: bool
    issued_at: datetime = moment_field()
    issued_by: str
    addressee: str
    reason: str
    review_id: int | None = link_field("review", default=None)
    rules_id: int = link_field("frozenrules", index=False)
    format: str = REVISIONS[-1]
    """The database's format when it was issued, which tells whose calculations it holds."""


class IssuedContents(Row, table=True):
    """Kept apart from the bill's row so that lists of bills stay quick."""

    __tablename__ = "frozenbill"
    bill_id: int = link_field("issuedbill", index=False, unique=True)
    inputs: bytes
    workings: bytes


class BillShare(Row, table=True):
    """A document's cents by line and analyte."""

    bill_id: int = link_field("issuedbill")
    line: str
    title: str
    analyte: str
    cents: int = cents_field()
