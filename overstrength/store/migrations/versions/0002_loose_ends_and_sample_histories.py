"""Loose ends and waivers, the history of each sample, and the format that issued each bill."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    _loose_ends()
    _sample_histories()
    op.add_column("issuedbill", _column("format", sa.String, server_default="0001"))
    op.add_column("samplingdue", _column("until", sa.Date, server_default="9999-12-31"))
    _table("recheckdue", _column("format", sa.String))
    op.execute("INSERT INTO recheckdue SELECT 2, '0002' WHERE EXISTS (SELECT 1 FROM account)")


def _loose_ends() -> None:
    _table(
        "looseend",
        _column("key", sa.String, index=True),
        _column("kind", sa.String),
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), nullable=True, index=True),
        _column("site_id", sa.Integer, sa.ForeignKey("site.id"), nullable=True, index=True),
        _column("starts", sa.Date),
        _column("ends", sa.Date),
        _column("once_billed_to", sa.Date, nullable=True),
        _column("message", sa.String),
        _column("remedy", sa.String),
        _column("covers", sa.String),
    )
    _table(
        "waiver",
        _column("kind", sa.String),
        _column("account_id", sa.Integer, sa.ForeignKey("account.id"), nullable=True, index=True),
        _column("site_id", sa.Integer, sa.ForeignKey("site.id"), nullable=True, index=True),
        _column("message", sa.String),
        _column("covers", sa.String),
        _column("reason", sa.String),
        _column("waived_at", sa.DateTime),
        _column("waived_by", sa.String),
        _column("withdrawn", sa.Boolean),
    )


def _sample_histories() -> None:
    op.add_column("batch", _column("withdraws_id", sa.Integer, nullable=True))
    op.add_column("sample", _column("client_id", sa.String, server_default=""))
    op.add_column("sample", _column("merged_into", sa.Integer, nullable=True))
    _table(
        "sampledetail",
        _column("sample_id", sa.Integer, sa.ForeignKey("sample.id"), index=True),
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), nullable=True, index=True),
        _column("source", sa.String),
        _column("site_id", sa.Integer, sa.ForeignKey("site.id"), nullable=True, index=True),
        _column("label", sa.String),
        _column("details", sa.String),
        _column("corrected_from", sa.String),
    )
    _table(
        "samplepair",
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), index=True),
        _column("sample_id", sa.Integer, sa.ForeignKey("sample.id")),
        _column("kept_id", sa.Integer, sa.ForeignKey("sample.id")),
    )
    _table(
        "suspectedpair",
        _column("sample_id", sa.Integer, sa.ForeignKey("sample.id")),
        _column("other_id", sa.Integer, sa.ForeignKey("sample.id")),
    )
    _table(
        "repeatedresult",
        _column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), index=True),
        _column("result_id", sa.Integer, sa.ForeignKey("result.id"), index=True),
    )
    _table(
        "duplicate",
        _column("result_id", sa.Integer, sa.ForeignKey("result.id"), index=True),
        _column("set_aside", sa.Boolean),
    )


def _table(name: str, *parts: Any) -> None:
    op.create_table(
        name, sa.Column("id", sa.Integer, primary_key=True, autoincrement=False), *parts
    )


def _column(*parts: Any, nullable: bool = False, **options: Any) -> sa.Column[Any]:
    return sa.Column(*parts, nullable=nullable, **options)
