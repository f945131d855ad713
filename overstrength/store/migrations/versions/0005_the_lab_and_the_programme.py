"""Duties, planned samples, bench sheets, notices, reports, permits and mail."""

import sqlalchemy as sa
from alembic import op

from overstrength.store.migrations.parts import (
    bench,
    column,
    duties,
    letterhead,
    mail,
    notices,
    permits,
    planned_samples,
    self_monitoring,
)

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    _attachments()
    permits.upgrade()
    duties.upgrade()
    planned_samples.upgrade()
    bench.upgrade()
    notices.upgrade()
    self_monitoring.upgrade()
    mail.upgrade()
    letterhead.upgrade()
    op.execute("INSERT INTO recheckdue SELECT 5, '0005' WHERE EXISTS (SELECT 1 FROM account)")


def _attachments() -> None:
    op.add_column("attachment", column("record", sa.String, server_default=""))
    for name in ("record_id", "account_id"):
        op.add_column("attachment", column(name, sa.Integer, nullable=True))
    op.create_index("ix_attachment_record_id", "attachment", ["record_id"])
