"""Loose ends and their waivers, and bills that know which format they were issued under."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("issuedbill", _column("format", sa.String, server_default="0001"))
    op.add_column("samplingdue", _column("until", sa.Date, server_default="9999-12-31"))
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
    _table("recheckdue", _column("format", sa.String))
    op.execute("INSERT INTO recheckdue SELECT 2, '0002' WHERE EXISTS (SELECT 1 FROM account)")


def _table(name: str, *parts: Any) -> None:
    op.create_table(
        name, sa.Column("id", sa.Integer, primary_key=True, autoincrement=False), *parts
    )


def _column(*parts: Any, nullable: bool = False, **options: Any) -> sa.Column[Any]:
    return sa.Column(*parts, nullable=nullable, **options)
