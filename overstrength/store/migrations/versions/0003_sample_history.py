"""The history of each sample's details, merged samples, and results that several imports hold."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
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
