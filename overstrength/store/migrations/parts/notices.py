import sqlalchemy as sa

from overstrength.store.migrations.parts import column, table


def upgrade() -> None:
    table(
        "notice",
        column("number", sa.String, unique=True),
        column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        column("day", sa.Date),
        column("reply_by", sa.Date, nullable=True),
        *(column(name, sa.String) for name in ("served_by", "letter")),
        column("file_id", sa.Integer, sa.ForeignKey("storedfile.id")),
    )
    table(
        "noticeexceedance",
        column("notice_id", sa.Integer, sa.ForeignKey("notice.id"), index=True),
        column("exceedance_id", sa.Integer, sa.ForeignKey("exceedance.id"), index=True),
        column("provisional", sa.Boolean),
    )
    table(
        "noticedefaults",
        *(column(name, sa.String) for name in ("wording", "signatory")),
        column("reply_days", sa.Integer),
    )
    table(
        "enforcementaction",
        column("account_id", sa.Integer, sa.ForeignKey("account.id"), index=True),
        *(column(name, sa.String) for name in ("kind", "text", "note", "entered_by")),
        column("day", sa.Date),
        *(
            column(f"{name}_id", sa.Integer, sa.ForeignKey(f"{name}.id"), nullable=True, index=True)
            for name in ("notice", "exceedance")
        ),
        column("ends_id", sa.Integer, nullable=True, index=True),
        column("charge_id", sa.Integer, sa.ForeignKey("extra.id"), nullable=True),
        column("shown", sa.Boolean),
        column("deadline", sa.Date, nullable=True),
        column("entered_at", sa.DateTime),
        column("unread", sa.Boolean, index=True),
    )
