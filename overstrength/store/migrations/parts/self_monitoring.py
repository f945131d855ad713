"""Self-monitoring reports."""

import sqlalchemy as sa
from alembic import op

from overstrength.store.migrations.parts import column, table


def upgrade() -> None:
    op.add_column("sample", column("reported_by", sa.Integer, nullable=True))
    table(
        "report",
        column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        column("starts", sa.Date),
        column("ends", sa.Date),
        column("state", sa.String, index=True),
        column("results", sa.String),
        column("no_discharge", sa.Boolean),
        column("note", sa.String),
        column("reading_notes", sa.String),
        column("signer", sa.String),
        column("signers_title", sa.String),
        column("statement", sa.String),
        column("received_on", sa.Date),
        column("entered_at", sa.DateTime),
        column("entered_by", sa.String),
        column("corrects_id", sa.Integer, sa.ForeignKey("report.id"), nullable=True, index=True),
        column("decided_at", sa.DateTime, nullable=True),
        column("decided_by", sa.String),
        column("reason", sa.String),
        column("batch_id", sa.Integer, sa.ForeignKey("batch.id"), nullable=True),
    )
