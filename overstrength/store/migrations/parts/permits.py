import sqlalchemy as sa
from alembic import op

from overstrength.store.migrations.parts import column, table


def upgrade() -> None:
    """The limits that are stored already are gathered into permits when the records are opened."""
    table(
        "permit",
        column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        *(column(name, sa.String) for name in ("number", "permit_class", "ended_because")),
        *(column(name, sa.Date) for name in ("starts", "ends")),
        column("renews_id", sa.Integer, nullable=True, index=True),
        column("revoked", sa.Boolean),
    )
    op.add_column("sitepermit", column("permit_id", sa.Integer, nullable=True))
    op.create_index("ix_sitepermit_permit_id", "sitepermit", ["permit_id"])
    table(
        "checkup",
        column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        column("site_id", sa.Integer, sa.ForeignKey("site.id"), nullable=True),
        column("day", sa.Date),
        *(column(name, sa.String) for name in ("kind", "done_by", "outcome", "notes")),
        *(column(name, sa.String) for name in ("entered_by", "voided_because")),
    )
    table(
        "officerfinding",
        column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        column("day", sa.Date),
        *(column(name, sa.String) for name in ("reason", "found_by", "withdrawn_because")),
    )
