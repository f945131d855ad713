"""The tables.

Measured values are decimal text, which is exact at any size and keeps the lab's digits. Money is
in cents. Moments are in UTC, except a sample's own times, which are the local clock's.
"""

from datetime import date, datetime
from typing import Any, ClassVar, Literal

from sqlalchemy import BigInteger, DateTime, Index, String, UniqueConstraint
from sqlmodel import Field, SQLModel

BatchKind = Literal["import", "entry", "correction", "void", "review"]
BatchState = Literal["pending", "active", "withdrawn"]
VolumeBasis = Literal["metered", "estimated", "sewer_metered", "credit"]
ExceedanceState = Literal["open", "notified", "resolved", "dismissed", "cleared"]
ExtraKind = Literal["fee", "penalty", "lab_costs", "hauled"]
RuleKind = Literal["tariff", "limits", "profile"]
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


def _word(**options: Any) -> Any:
    return Field(sa_type=String, **options)


def _moment(**options: Any) -> Any:
    return Field(sa_type=DateTime, **options)


def _cents(**options: Any) -> Any:
    return Field(sa_type=BigInteger, **options)


def _link(table: str, *, index: bool = True, **options: Any) -> Any:
    return Field(foreign_key=f"{table}.id", index=index, **options)


class Row(SQLModel):
    """Writers take turns and number their own rows, so no database sequence is involved."""

    id: int = Field(default=0, primary_key=True, sa_column_kwargs={"autoincrement": False})

    sealed: ClassVar[bool] = True
    """Whether the audit trail vouches for every row. Secrets and derived rows are not sealed."""


class AuditEntry(Row, table=True):
    sealed = False
    at: datetime = _moment()
    actor: str
    action: str
    subject: str
    account_id: int | None = Field(default=None, index=True)
    before: str
    after: str
    seals: str
    hash: str


class Setting(Row, table=True):
    key: str = Field(unique=True)
    value: str


class StoredRules(Row, table=True):
    """A utility's own tariff, limit or profile file. The newest of a name is the one in use."""

    kind: RuleKind = _word()
    name: str
    text: str


class Account(Row, table=True):
    code: str = Field(unique=True)
    name: str
    contact: str = ""


class Site(Row, table=True):
    name: str = Field(unique=True)
    description: str = ""


class Terms(Row, table=True):
    """An account's tariff, facts and sites from a date. No tariff closes the account."""

    account_id: int = _link("account")
    starts: date
    tariff: str
    facts: str


class TermsSite(Row, table=True):
    terms_id: int = _link("terms")
    site_id: int = _link("site")


class SitePermit(Row, table=True):
    site_id: int = _link("site")
    analyte: str
    figures: str
    starts: date
    ends: date
    reference: str
    revoked: bool = False


class Volume(Row, table=True):
    """With a site, it is the measured flow through that one sewer."""

    account_id: int = _link("account")
    site_id: int | None = _link("site", index=False, default=None)
    starts: date
    ends: date = Field(index=True)
    basis: VolumeBasis = _word()
    cubic_metres: str
    typed: str
    superseded: bool = False


class Hold(Row, table=True):
    """The means in force on `since` are kept for periods that end after it, up to `until`."""

    account_id: int = _link("account")
    since: date
    until: date | None = None


class User(Row, table=True):
    __tablename__ = "app_user"
    name: str = Field(unique=True)
    roles: str
    account_ids: str = "[]"
    active: bool = True


class Password(Row, table=True):
    sealed = False
    user_id: int = _link("app_user", index=False, unique=True)
    hash: str


class SignIn(Row, table=True):
    sealed = False
    user_id: int = _link("app_user")
    token_hash: str = Field(unique=True)
    expires: datetime = _moment()


class FailedSignIn(Row, table=True):
    sealed = False
    name: str = Field(index=True)
    at: datetime = _moment()


class Review(Row, table=True):
    account_id: int = _link("account")
    kind: ReviewKind = _word()
    charges: str
    grounds: str
    state: ReviewState = _word(default="submitted")
    submitted_at: datetime = _moment()
    submitted_by: str
    decision: str = ""
    decided_at: datetime | None = _moment(default=None)
    decided_by: str = ""


class Batch(Row, table=True):
    """Results entered together. They count while it is active and nothing replaces them."""

    kind: BatchKind = _word()
    state: BatchState = _word(index=True)
    title: str
    """The files' names, or the reason for a correction."""
    results: int
    first_result_id: int
    entered_at: datetime = _moment()
    entered_by: str
    approved_by: str = ""
    withdrawn_because: str = ""


class StoredFile(Row, table=True):
    batch_id: int | None = _link("batch", default=None)
    review_id: int | None = _link("review", default=None)
    purpose: Literal["results", "quality", "other"] = _word(default="results")
    name: str
    note: str = ""
    sha256: str = Field(index=True)
    compressed: bytes


class SampleRow(Row, table=True):
    __tablename__ = "sample"
    __table_args__ = (Index("ix_sample_site_date", "site_id", "day"),)
    site_id: int = _link("site", index=False)
    label: str
    day: date = Field(index=True)
    kind: str
    started: datetime | None = _moment(default=None)
    ended: datetime | None = _moment(default=None)
    flow: str | None = None
    collector: str = ""
    lab: str = ""
    review_id: int | None = _link("review", default=None)
    """Set on a customer's own sample."""


class ResultRow(Row, table=True):
    __tablename__ = "result"
    sample_id: int = _link("sample")
    batch_id: int = _link("batch", index=False)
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
    analysed: datetime | None = _moment()
    method: str


class Replacement(Row, table=True):
    """While the batch is active, the result is superseded or voided."""

    batch_id: int = _link("batch")
    result_id: int = _link("result")


class QualityFlag(Row, table=True):
    result_id: int = _link("result")
    code: str
    message: str


class Exceedance(Row, table=True):
    __table_args__ = (Index("ix_exceedance_queue", "state", "status", "severity"),)
    site_id: int = _link("site")
    sample_id: int | None = _link("sample", index=False, default=None)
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
    state: ExceedanceState = _word(default="open")
    resample_due: date | None = None


class Note(Row, table=True):
    exceedance_id: int | None = _link("exceedance", default=None)
    review_id: int | None = _link("review", default=None)
    at: datetime = _moment()
    author: str
    text: str


class Extra(Row, table=True):
    """Something an officer adds to the bill for the period that holds its day."""

    account_id: int = _link("account")
    day: date
    kind: ExtraKind = _word()
    title: str
    cents: int = _cents(default=0)
    section: str = ""
    axles: int | None = None
    settleable_solids: str | None = None
    exceedance_id: int | None = _link("exceedance", default=None)
    cancelled: bool = False


class FrozenRules(Row, table=True):
    """The texts of a tariff and its limit set as they stood when bills were issued."""

    sha256: str = Field(unique=True)
    texts: str


class IssuedBill(Row, table=True):
    """Revision 0 is the bill. Each later one is an adjustment that charges the difference."""

    __table_args__ = (UniqueConstraint("account_id", "starts", "revision", name="bill_once"),)
    number: str = Field(unique=True)
    account_id: int = _link("account", index=False)
    starts: date
    ends: date = Field(index=True)
    revision: int
    currency: str
    cents: int = _cents()
    """What this document charges. A credit is negative."""
    total_cents: int = _cents()
    """What the period has cost in all, with this document."""
    assessed: bool
    whole_bill: bool
    issued_at: datetime = _moment()
    issued_by: str
    addressee: str
    reason: str
    review_id: int | None = _link("review", default=None)
    rules_id: int = _link("frozenrules", index=False)


class FrozenBill(Row, table=True):
    """Kept apart from the bill's row so that lists of bills stay quick."""

    bill_id: int = _link("issuedbill", index=False, unique=True)
    inputs: bytes
    workings: bytes


class BillShare(Row, table=True):
    """A document's cents by line and analyte."""

    bill_id: int = _link("issuedbill")
    line: str
    title: str
    analyte: str
    cents: int = _cents()


class ReviewBill(Row, table=True):
    review_id: int = _link("review")
    bill_id: int = _link("issuedbill")


class SampleChoice(Row, table=True):
    """An officer admits or excludes a sample. It takes effect if the review recalculates."""

    review_id: int = _link("review")
    sample_id: int = _link("sample")
    counts: bool
    reason: str


class Draft(Row, table=True):
    """One account's place in the latest billing run for a period."""

    __table_args__ = (Index("ix_draft_period", "starts", "ends"),)
    sealed = False
    account_id: int = _link("account", index=False)
    starts: date
    ends: date
    drafted_at: datetime = _moment()
    status: str
    currency: str
    cents: int | None = _cents()
    assessed: bool
    previous_cents: int | None = _cents()
    concerns: str
    attention: str


class AdjustmentDue(Row, table=True):
    """An issued period that would now come to another amount."""

    sealed = False
    account_id: int = _link("account")
    bill_id: int = _link("issuedbill", index=False)
    cents: int = _cents()


class SamplingDue(Row, table=True):
    """The first day on which a site lacks, or will lack, an established mean."""

    sealed = False
    site_id: int = _link("site")
    due_on: date = Field(index=True)
