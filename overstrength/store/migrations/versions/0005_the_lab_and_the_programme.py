"""Duties, planned samples, bench sheets, notices, reports, permits and mail."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    _attachments()
    _permits()
    _duties()
    _planned_samples()
    _bench()
    _notices()
    _self_monitoring()
    _mail()
    op.execute("INSERT INTO recheckdue SELECT 5, '0005' WHERE EXISTS (SELECT 1 FROM account)")


def _attachments() -> None:
    op.add_column("attachment", _column("record", sa.String, server_default=""))
    for name in ("record_id", "account_id"):
        op.add_column("attachment", _column(name, sa.Integer, nullable=True))
    op.create_index("ix_attachment_record_id", "attachment", ["record_id"])


def _permits() -> None:
    """The limits that are stored already are gathered into permits when the records are opened."""
    _table(
        "permit",
        _link("account"),
        *_texts("number", "permit_class", "ended_because"),
        *(_column(name, sa.Date) for name in ("starts", "ends")),
        _column("renews_id", sa.Integer, nullable=True, index=True),
        _column("revoked", sa.Boolean),
    )
    op.add_column("sitepermit", _column("permit_id", sa.Integer, nullable=True))
    op.create_index("ix_sitepermit_permit_id", "sitepermit", ["permit_id"])
    _table(
        "checkup",
        _link("account"),
        _link("site", index=False, nullable=True),
        _column("day", sa.Date),
        *_texts("kind", "done_by", "outcome", "notes"),
        *_texts("entered_by", "voided_because"),
    )
    _table(
        "officerfinding",
        _link("account"),
        _column("day", sa.Date),
        *_texts("reason", "found_by", "withdrawn_because"),
    )


def _duties() -> None:
    op.drop_table("samplingdue")  # Its rows were derived, and are worked out again in `nextdue`.
    _table(
        "duty",
        *_texts("kind", "owed_by", "analyte", "sample_kind"),
        *_texts("frequency", "reason", "cause", "excused"),
        *(_link(name, nullable=True) for name in ("account", "site")),
        *(_column(name, sa.Date) for name in ("starts", "ends")),
        _column("days_after", sa.Integer, nullable=True),
        _column("deadline", sa.Date, nullable=True),
        _column("times", sa.Integer),
        _column("cause_id", sa.Integer, nullable=True, index=True),
        _column("withdrawn", sa.Boolean),
    )
    _table(
        "dutyrecord",
        _column("kind", sa.String),
        _column("number", sa.Integer, index=True),
        _link("account"),
        *(_link(name, index=False, nullable=True) for name in ("site", "duty")),
        *(_column(name, sa.Date) for name in ("day", "done")),
        _column("withdrawn", sa.Boolean),
    )
    _table(
        "nextdue",
        *_texts("kind", "owed_by", "analytes", "sample_kind"),
        *(_link(name, nullable=True) for name in ("duty", "exceedance", "account", "site")),
        *(_column(name, sa.Date) for name in ("opens", "until")),
        _column("due_on", sa.Date, index=True),
        _column("wanted", sa.Integer),
        _column("reason", sa.String),
    )


def _planned_samples() -> None:
    _table(
        "plannedsample",
        _column("number", sa.String, unique=True),
        _link("site"),
        _column("day", sa.Date, index=True),
        *_texts("kind", "sampler", "closed_because"),
        *(_column(name, sa.DateTime, nullable=True) for name in ("started", "ended")),
        _column("flow", sa.String, nullable=True),
        _column("notes", sa.String),
    )
    _table("plannedtest", _link("plannedsample", "planned_id"), _column("analyte", sa.String))
    _table(
        "plannedlink",
        _link("plannedsample", "planned_id"),
        _link("sample"),
        _column("in_field", sa.Boolean),
    )
    _table(
        "handover",
        _link("plannedsample", "planned_id"),
        _column("at", sa.DateTime),
        *_texts("given_by", "taken_by"),
        _column("temperature", sa.String, nullable=True),
        _column("too_warm", sa.Boolean),
        _column("seal_intact", sa.Boolean, nullable=True),
        *_texts("lab", "lab_number"),
        _column("withdrawn", sa.Boolean),
    )
    _table("unreportedsample", _link("plannedsample", "planned_id"))
    _table("analyst", _link("result"), _column("name", sa.String))


def _bench() -> None:
    _table(
        "benchsheet",
        *_texts("test", "opened_by", "sha256"),
        _column("opened_at", sa.DateTime),
    )
    _table(
        "benchentry",
        _link("benchsheet", "sheet_id"),
        _column("line", sa.Integer),
        *_texts("heading", "entered_by"),
        _column("text", sa.String, index=True),
        _column("entered_at", sa.DateTime),
    )
    _table(
        "benchresult",
        _link("result"),
        _link("batch", index=False),
        _link("benchsheet", "sheet_id"),
        _column("line", sa.Integer),
        _link("benchentry", "entry_id", index=False),
        *_texts("flags", "doubt"),
    )


def _notices() -> None:
    _table(
        "notice",
        _column("number", sa.String, unique=True),
        _link("account"),
        _column("day", sa.Date),
        _column("reply_by", sa.Date, nullable=True),
        *_texts("served_by", "letter"),
        _link("storedfile", "file_id", index=False),
    )
    _table(
        "noticeexceedance",
        _link("notice"),
        _link("exceedance"),
        _column("provisional", sa.Boolean),
    )
    _table(
        "noticedefaults",
        *_texts("wording", "signatory"),
        _column("reply_days", sa.Integer),
    )
    _table(
        "enforcementaction",
        _link("account"),
        *_texts("kind", "text", "note", "entered_by"),
        _column("day", sa.Date),
        *(_link(name, nullable=True) for name in ("notice", "exceedance")),
        _column("ends_id", sa.Integer, nullable=True, index=True),
        _link("extra", "charge_id", index=False, nullable=True),
        _column("shown", sa.Boolean),
        _column("deadline", sa.Date, nullable=True),
        _column("entered_at", sa.DateTime),
        _column("unread", sa.Boolean, index=True),
    )


def _self_monitoring() -> None:
    op.add_column("sample", _column("reported_by", sa.Integer, nullable=True))
    _table(
        "report",
        _link("account"),
        _column("starts", sa.Date),
        _column("ends", sa.Date),
        _column("state", sa.String, index=True),
        _column("results", sa.String),
        _column("no_discharge", sa.Boolean),
        _column("note", sa.String),
        _column("reading_notes", sa.String),
        _column("signer", sa.String),
        _column("signers_title", sa.String),
        _column("statement", sa.String),
        _column("received_on", sa.Date),
        _column("entered_at", sa.DateTime),
        _column("entered_by", sa.String),
        _link("report", "corrects_id", nullable=True),
        _column("decided_at", sa.DateTime, nullable=True),
        _column("decided_by", sa.String),
        _column("reason", sa.String),
        _link("batch", index=False, nullable=True),
    )


def _mail() -> None:
    op.add_column("app_user", _column("email", sa.String, server_default=""))
    _table(
        "passwordlink",
        _link("app_user", "user_id"),
        _column("token_hash", sa.String, unique=True),
        _column("expires", sa.DateTime),
    )
    _table(
        "mailserver",
        *_texts("host", "security", "user", "sender", "dashboard"),
        _column("port", sa.Integer),
        *(_column(name, sa.Boolean) for name in ("in_use", "demo")),
    )
    _table("maillogin", _column("password", sa.String))
    _table(
        "email",
        *(_column(name, sa.String, index=True) for name in ("record", "state")),
        *_texts("topic", "link", "counts", "cause", "address"),
        _link("account", index=False, nullable=True),
        _link("app_user", "user_id", nullable=True),
        *(_column(name, sa.DateTime) for name in ("queued_at", "due_at")),
        _column("tries", sa.Integer),
        _column("sent_at", sa.DateTime, nullable=True),
    )


def _table(name: str, *parts: Any) -> None:
    op.create_table(
        name, sa.Column("id", sa.Integer, primary_key=True, autoincrement=False), *parts
    )


def _column(*parts: Any, nullable: bool = False, **options: Any) -> sa.Column[Any]:
    return sa.Column(*parts, nullable=nullable, **options)


def _texts(*names: str) -> Iterator[sa.Column[Any]]:
    return (_column(name, sa.String) for name in names)


def _link(table: str, name: str = "", *, index: bool = True, **options: Any) -> sa.Column[Any]:
    target = sa.ForeignKey(f"{table}.id")
    return _column(name or f"{table}_id", sa.Integer, target, index=index, **options)
