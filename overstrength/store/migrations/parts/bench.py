import sqlalchemy as sa

from overstrength.store.migrations.parts import column, table


def upgrade() -> None:
    table(
        "benchsheet",
        *(column(name, sa.String) for name in ("test", "opened_by", "sha256")),
        column("opened_at", sa.DateTime),
    )
    table(
        "benchentry",
        column("sheet_id", sa.Integer, sa.ForeignKey("benchsheet.id"), index=True),
        column("line", sa.Integer),
        *(column(name, sa.String) for name in ("heading", "entered_by")),
        column("text", sa.String, index=True),
        column("entered_at", sa.DateTime),
    )
    table(
        "benchresult",
        column("result_id", sa.Integer, sa.ForeignKey("result.id"), index=True),
        column("batch_id", sa.Integer, sa.ForeignKey("batch.id")),
        column("sheet_id", sa.Integer, sa.ForeignKey("benchsheet.id"), index=True),
        column("line", sa.Integer),
        column("entry_id", sa.Integer, sa.ForeignKey("benchentry.id")),
        *(column(name, sa.String) for name in ("flags", "doubt")),
    )
