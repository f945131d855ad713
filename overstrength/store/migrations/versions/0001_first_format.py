"""The first format."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    _table(
        "account",
        _column("code", sa.String, unique=True),
        _column("name", sa.String),
        _column("contact", sa.String),
    )
    _table(
        "app_user",
        _column("name", sa.String, unique=True),
        _column("roles", sa.String),
        _column("account_ids", sa.String),
        _column("active", sa.Boolean),
    )
    _table(
        "auditentry",
        _column("at", sa.DateTime),
        _column("actor", sa.String),
        _column("action", sa.String),
        _column("subject", sa.String),
        _column("account_id", sa.Integer, nullable=True, index=True),
        _column("before", sa.String),
        _column("after", sa.String),
        _column("seals", sa.String),
        _column("hash", sa.String),
    )
    _table(
        "batch",
        _column("kind", sa.String),
        _column("state", sa.String, index=True),
        _column("title", sa.String),
        _column("results", sa.Integer),
        _column("first_result_id", sa.Integer),
        _column("entered_at", sa.DateTime),
        _column("entered_by", sa.String),
        _column("approved_by", sa.String),
        _column("withdrawn_because", sa.String),
    )
    _table("failedsignin", _column("name", sa.String, index=True), _column("at", sa.DateTime))
    _table("frozenrules", _column("sha256", sa.String, unique=True), _column("texts", sa.String))
    _table("setting", _column("key", sa.String, unique=True), _column("value", sa.String))
    _table("site", _column("name", sa.String, unique=True), _column("description", sa.String))
    _table(
        "storedrules",
        _column("kind", sa.String),
        _column("name", sa.String),
        _column("text", sa.String),
    )
    _table(
        "draft",
        _column("account_id", sa.Integer, sa.ForeignKey("account.id")),
        _column("starts", sa.Date),
        _column("ends", sa.Date),
        _column("drafted_at", sa.DateTime),
        _column("status", sa.String),
        _column("currency", sa.String),
        _column("cents", sa.BigInteger, nullable=True),
        _column("assessed", sa.Boolean),
        _column("previous_cents", sa.BigInteger, nullable=True),
        _column("concerns", sa.String),
        _column("attention", sa.String),
        sa.Index("ix_draft_period", "starts", "ends"),
    )
    _table(
        "hold",
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        _column("since", sa.Date),
        _column("until", sa.Date, nullable=True),
    )
    _table(
        "password",
        _column("user_id", sa.Integer, sa.ForeignKey("app_user.id"), unique=True),
        _column("hash", sa.String),
    )
    _table(
        "repetition",
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), index=True),
        _column("earlier_id", sa.Integer, sa.ForeignKey("batch.id"), index=True),
    )
    _table(
        "review",
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        _column("kind", sa.String),
        _column("charges", sa.String),
        _column("grounds", sa.String),
        _column("state", sa.String),
        _column("submitted_at", sa.DateTime),
        _column("submitted_by", sa.String),
        _column("decision", sa.String),
        _column("decided_at", sa.DateTime, nullable=True),
        _column("decided_by", sa.String),
    )
    _table(
        "samplingdue",
        _column("site_id", sa.Integer, sa.ForeignKey("site.id"), index=True),
        _column("due_on", sa.Date, index=True),
    )
    _table(
        "signin",
        _column("user_id", sa.Integer, sa.ForeignKey("app_user.id"), index=True),
        _column("token_hash", sa.String, unique=True),
        _column("expires", sa.DateTime),
    )
    _table(
        "sitepermit",
        _column("site_id", sa.Integer, sa.ForeignKey("site.id"), index=True),
        _column("analyte", sa.String),
        _column("figures", sa.String),
        _column("starts", sa.Date),
        _column("ends", sa.Date),
        _column("reference", sa.String),
        _column("revoked", sa.Boolean),
    )
    _table(
        "terms",
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        _column("starts", sa.Date),
        _column("tariff", sa.String),
        _column("facts", sa.String),
    )
    _table(
        "volume",
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        _column("site_id", sa.Integer, sa.ForeignKey("site.id"), nullable=True),
        _column("starts", sa.Date),
        _column("ends", sa.Date, index=True),
        _column("basis", sa.String),
        _column("cubic_metres", sa.String),
        _column("typed", sa.String),
        _column("superseded", sa.Boolean),
    )
    _table(
        "issuedbill",
        _column("number", sa.String, unique=True),
        _column("account_id", sa.Integer, sa.ForeignKey("account.id")),
        _column("starts", sa.Date),
        _column("ends", sa.Date, index=True),
        _column("revision", sa.Integer),
        _column("currency", sa.String),
        _column("cents", sa.BigInteger),
        _column("total_cents", sa.BigInteger),
        _column("assessed", sa.Boolean),
        _column("whole_bill", sa.Boolean),
        _column("issued_at", sa.DateTime),
        _column("issued_by", sa.String),
        _column("addressee", sa.String),
        _column("reason", sa.String),
        _column("review_id", sa.Integer, sa.ForeignKey("review.id"), nullable=True, index=True),
        _column("rules_id", sa.Integer, sa.ForeignKey("frozenrules.id")),
        sa.UniqueConstraint("account_id", "starts", "revision", name="bill_once"),
    )
    _table(
        "sample",
        _column("site_id", sa.Integer, sa.ForeignKey("site.id")),
        _column("label", sa.String),
        _column("day", sa.Date, index=True),
        _column("kind", sa.String),
        _column("started", sa.DateTime, nullable=True),
        _column("ended", sa.DateTime, nullable=True),
        _column("flow", sa.String, nullable=True),
        _column("collector", sa.String),
        _column("lab", sa.String),
        _column("review_id", sa.Integer, sa.ForeignKey("review.id"), nullable=True, index=True),
        sa.Index("ix_sample_site_date", "site_id", "day"),
    )
    _table(
        "storedfile",
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), nullable=True, index=True),
        _column("review_id", sa.Integer, sa.ForeignKey("review.id"), nullable=True, index=True),
        _column("purpose", sa.String),
        _column("name", sa.String),
        _column("note", sa.String),
        _column("sha256", sa.String, index=True),
        _column("compressed", sa.LargeBinary),
    )
    _table(
        "termssite",
        _column("terms_id", sa.Integer, sa.ForeignKey("terms.id"), index=True),
        _column("site_id", sa.Integer, sa.ForeignKey("site.id"), index=True),
    )
    _table(
        "adjustmentdue",
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        _column("bill_id", sa.Integer, sa.ForeignKey("issuedbill.id")),
        _column("cents", sa.BigInteger),
    )
    _table(
        "amendment",
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), index=True),
        _column("sample_id", sa.Integer, sa.ForeignKey("sample.id")),
        _column("kind", sa.String),
        _column("started", sa.DateTime, nullable=True),
        _column("ended", sa.DateTime, nullable=True),
        _column("flow", sa.String, nullable=True),
    )
    _table(
        "billshare",
        _column("bill_id", sa.Integer, sa.ForeignKey("issuedbill.id"), index=True),
        _column("line", sa.String),
        _column("title", sa.String),
        _column("analyte", sa.String),
        _column("cents", sa.BigInteger),
    )
    _table(
        "exceedance",
        _column("site_id", sa.Integer, sa.ForeignKey("site.id"), index=True),
        _column("sample_id", sa.Integer, sa.ForeignKey("sample.id"), nullable=True),
        _column("limit_set", sa.String),
        _column("basis", sa.String),
        _column("analyte", sa.String),
        _column("day", sa.Date),
        _column("status", sa.String),
        _column("qualifier", sa.String),
        _column("value", sa.String),
        _column("bound", sa.String),
        _column("limit_value", sa.String),
        _column("section", sa.String),
        _column("note", sa.String),
        _column("severity", sa.Integer),
        _column("state", sa.String),
        _column("resample_due", sa.Date, nullable=True),
        sa.Index("ix_exceedance_queue", "state", "status", "severity"),
    )
    _table(
        "frozenbill",
        _column("bill_id", sa.Integer, sa.ForeignKey("issuedbill.id"), unique=True),
        _column("inputs", sa.LargeBinary),
        _column("workings", sa.LargeBinary),
    )
    _table(
        "result",
        _column("sample_id", sa.Integer, sa.ForeignKey("sample.id"), index=True),
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id")),
        _column("analyte", sa.String),
        _column("value", sa.String, nullable=True),
        _column("qualifier", sa.String),
        _column("unit", sa.String),
        _column("typed_name", sa.String),
        _column("typed_value", sa.String),
        _column("typed_unit", sa.String),
        _column("file", sa.String),
        _column("sheet", sa.String),
        _column("file_row", sa.Integer),
        _column("estimated", sa.Boolean),
        _column("analysed", sa.DateTime, nullable=True),
        _column("method", sa.String),
    )
    _table(
        "reviewbill",
        _column("review_id", sa.Integer, sa.ForeignKey("review.id"), index=True),
        _column("bill_id", sa.Integer, sa.ForeignKey("issuedbill.id"), index=True),
    )
    _table(
        "samplechoice",
        _column("review_id", sa.Integer, sa.ForeignKey("review.id"), index=True),
        _column("sample_id", sa.Integer, sa.ForeignKey("sample.id"), index=True),
        _column("counts", sa.Boolean),
        _column("reason", sa.String),
    )
    _table(
        "extra",
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        _column("day", sa.Date),
        _column("kind", sa.String),
        _column("title", sa.String),
        _column("cents", sa.BigInteger),
        _column("section", sa.String),
        _column("axles", sa.Integer, nullable=True),
        _column("settleable_solids", sa.String, nullable=True),
        _column(
            "exceedance_id", sa.Integer, sa.ForeignKey("exceedance.id"), nullable=True, index=True
        ),
        _column("cancelled", sa.Boolean),
    )
    _table(
        "note",
        _column(
            "exceedance_id", sa.Integer, sa.ForeignKey("exceedance.id"), nullable=True, index=True
        ),
        _column("review_id", sa.Integer, sa.ForeignKey("review.id"), nullable=True, index=True),
        _column("at", sa.DateTime),
        _column("author", sa.String),
        _column("text", sa.String),
    )
    _table(
        "qualityflag",
        _column("result_id", sa.Integer, sa.ForeignKey("result.id"), index=True),
        _column("code", sa.String),
        _column("message", sa.String),
    )
    _table(
        "replacement",
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), index=True),
        _column("result_id", sa.Integer, sa.ForeignKey("result.id"), index=True),
    )


def _table(name: str, *parts: Any) -> None:
    op.create_table(
        name, sa.Column("id", sa.Integer, primary_key=True, autoincrement=False), *parts
    )


def _column(*parts: Any, nullable: bool = False, **options: Any) -> sa.Column[Any]:
    return sa.Column(*parts, nullable=nullable, **options)
