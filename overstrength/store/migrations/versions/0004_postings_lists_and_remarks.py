"""Postings, imported lists, what a lab says of a result, and attached files."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    _meters()
    op.execute("INSERT INTO recheckdue SELECT 4, '0004' WHERE EXISTS (SELECT 1 FROM account)")


def _meters() -> None:
    for name in ("meter", "previous_reading", "current_reading", "workings"):
        op.add_column("volume", _column(name, sa.String, server_default=""))
    op.add_column("volume", _column("between_reads", sa.Boolean, server_default=sa.false()))


def _table(name: str, *parts: Any) -> None:
    op.create_table(
        name, sa.Column("id", sa.Integer, primary_key=True, autoincrement=False), *parts
    )


def _column(*parts: Any, nullable: bool = False, **options: Any) -> sa.Column[Any]:
    return sa.Column(*parts, nullable=nullable, **options)
