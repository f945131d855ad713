from typing import Any

import sqlalchemy as sa
from alembic import op

from overstrength.store.migrations.parts import column, table


def upgrade() -> None:
    op.drop_table("samplingdue")  # Its rows were derived, and are worked out again in `nextdue`.
    table(
        "duty",
        *(column(name, sa.String) for name in ("kind", "owed_by", "analyte", "sample_kind")),
        *(column(name, sa.String) for name in ("frequency", "reason", "cause", "excused")),
        *map(_link, ("account", "site")),
        *(column(name, sa.Date) for name in ("starts", "ends")),
        column("days_after", sa.Integer, nullable=True),
        column("deadline", sa.Date, nullable=True),
        column("times", sa.Integer),
        column("cause_id", sa.Integer, nullable=True, index=True),
        column("withdrawn", sa.Boolean),
    )
    table(
        "dutyrecord",
        column("kind", sa.String),
        column("number", sa.Integer, index=True),
        column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        *(_link(name, index=False) for name in ("site", "duty")),
        *(column(name, sa.Date) for name in ("day", "done")),
        column("withdrawn", sa.Boolean),
    )
    table(
        "nextdue",
        *(column(name, sa.String) for name in ("kind", "owed_by", "analytes", "sample_kind")),
        *map(_link, ("duty", "exceedance", "account", "site")),
        *(column(name, sa.Date) for name in ("opens", "until")),
        column("due_on", sa.Date, index=True),
        column("wanted", sa.Integer),
        column("reason", sa.String),
    )


def _link(name: str, *, index: bool = True) -> sa.Column[Any]:
    return column(f"{name}_id", sa.Integer, sa.ForeignKey(f"{name}.id"), nullable=True, index=index)
