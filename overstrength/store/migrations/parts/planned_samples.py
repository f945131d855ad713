import sqlalchemy as sa

from overstrength.store.migrations.parts import column, table


def upgrade() -> None:
    table(
        "plannedsample",
        column("number", sa.String, unique=True),
        _link("site_id", "site"),
        column("day", sa.Date, index=True),
        *(column(name, sa.String) for name in ("kind", "sampler", "closed_because")),
        *(column(name, sa.DateTime, nullable=True) for name in ("started", "ended")),
        column("flow", sa.String, nullable=True),
        column("notes", sa.String),
    )
    table("plannedtest", _link("planned_id", "plannedsample"), column("analyte", sa.String))
    table(
        "plannedlink",
        _link("planned_id", "plannedsample"),
        _link("sample_id", "sample"),
        column("in_field", sa.Boolean),
    )
    table(
        "handover",
        _link("planned_id", "plannedsample"),
        column("at", sa.DateTime),
        *(column(name, sa.String) for name in ("given_by", "taken_by")),
        column("temperature", sa.String, nullable=True),
        column("too_warm", sa.Boolean),
        column("seal_intact", sa.Boolean, nullable=True),
        *(column(name, sa.String) for name in ("lab", "lab_number")),
        column("withdrawn", sa.Boolean),
    )
    table("unreportedsample", _link("planned_id", "plannedsample"))
    table("analyst", _link("result_id", "result"), column("name", sa.String))


def _link(name: str, target: str) -> sa.Column[int]:
    return column(name, sa.Integer, sa.ForeignKey(f"{target}.id"), index=True)
