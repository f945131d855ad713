"""Postings, imported lists, what a lab says of a result, and attached files."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    _meters()
    _imported_lists()
    _postings()
    _billing_runs()
    _remarks_and_holding_times()
    _attachments()
    op.execute("INSERT INTO recheckdue SELECT 4, '0004' WHERE EXISTS (SELECT 1 FROM account)")


def _meters() -> None:
    for name in ("meter", "previous_reading", "current_reading", "workings"):
        op.add_column("volume", _column(name, sa.String, server_default=""))
    op.add_column("volume", _column("between_reads", sa.Boolean, server_default=sa.false()))


def _imported_lists() -> None:
    _table(
        "importedlist",
        *(_column(name, sa.String) for name in ("kind", "name")),
        *(_column(name, sa.Integer) for name in ("new", "changed", "unchanged")),
        _column("entered_at", sa.DateTime),
        _column("entered_by", sa.String),
        _column("withdrawn_because", sa.String),
    )
    _table(
        "listrepeat",
        _column("list_id", sa.Integer, sa.ForeignKey("importedlist.id"), index=True),
        _column("terms_id", sa.Integer, sa.ForeignKey("terms.id"), nullable=True),
        _column("volume_id", sa.Integer, sa.ForeignKey("volume.id"), nullable=True),
    )
    _table(
        "renaming",
        _column("list_id", sa.Integer, sa.ForeignKey("importedlist.id"), index=True),
        _column("account_id", sa.Integer, sa.ForeignKey("account.id")),
        *(_column(n, sa.String) for n in ("name", "contact", "name_before", "contact_before")),
    )
    for table in ("terms", "volume"):
        op.add_column(table, _column("list_id", sa.Integer, nullable=True))
    for table in ("account", "terms"):
        op.add_column(table, _column("withdrawn", sa.Boolean, server_default=sa.false()))
    op.add_column("volume", _column("share_of", sa.Integer, nullable=True))


def _postings() -> None:
    _table(
        "posting",
        _column("first_bill_id", sa.Integer, sa.ForeignKey("issuedbill.id")),
        _column("last_bill_id", sa.Integer, sa.ForeignKey("issuedbill.id")),
        _column("posted_at", sa.DateTime),
        _column("posted_by", sa.String),
        _column("row_count", sa.Integer),
        _column("totals", sa.String),
        _column("marked_because", sa.String),
        _column("withdrawn", sa.Boolean),
    )
    _table(
        "postingcontents",
        _column("posting_id", sa.Integer, sa.ForeignKey("posting.id"), unique=True),
        _column("compressed", sa.LargeBinary),
    )
    _table("postinglayout", _column("text", sa.String))


def _billing_runs() -> None:
    op.add_column("adjustmentdue", _column("changed", sa.String, server_default=""))
    _table(
        "holdout",
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        _column("starts", sa.Date),
        _column("ends", sa.Date),
        _column("reason", sa.String),
        _column("held_by", sa.String),
        _column("put_back", sa.Boolean),
    )


def _remarks_and_holding_times() -> None:
    _table(
        "remark",
        _column("result_id", sa.Integer, sa.ForeignKey("result.id"), index=True),
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id")),
        _column("text", sa.String),
    )
    _table(
        "holdingtime", _column("analyte", sa.String), _column("minutes", sa.Integer, nullable=True)
    )
    _table(
        "lateanalysis",
        _column("result_id", sa.Integer, sa.ForeignKey("result.id"), index=True),
        _column("message", sa.String),
    )


def _attachments() -> None:
    _table(
        "attachment",
        _column("file_id", sa.Integer, sa.ForeignKey("storedfile.id")),
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), nullable=True, index=True),
        _column("sample_id", sa.Integer, sa.ForeignKey("sample.id"), nullable=True, index=True),
        _column("attached_at", sa.DateTime),
        _column("attached_by", sa.String),
    )


def _table(name: str, *parts: Any) -> None:
    op.create_table(
        name, sa.Column("id", sa.Integer, primary_key=True, autoincrement=False), *parts
    )


def _column(*parts: Any, nullable: bool = False, **options: Any) -> sa.Column[Any]:
    return sa.Column(*parts, nullable=nullable, **options)
