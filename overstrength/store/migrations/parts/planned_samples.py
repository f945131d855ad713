import sqlalchemy as sa

from overstrength.store.migrations.parts import column, table


def upgrade() -> None:
    table(
        "plannedsample",
        column("number", sa.String, unique=True),
        column("site_id", sa.Integer, sa.ForeignKey("site.id"), index=True),
        column("day", sa.Date, index=True),
        *(column(name, sa.String) for name in ("kind", "analytes", "sampler", "cancelled_because")),
        column("collected", sa.Boolean),
        *(column(name, sa.DateTime, nullable=True) for name in ("started", "ended", "received")),
        column("flow", sa.String, nullable=True),
        *(column(name, sa.String) for name in ("notes", "lab")),
    )
