import sqlalchemy as sa
from alembic import op

from overstrength.store.migrations.parts import column, table


def upgrade() -> None:
    op.add_column("app_user", column("email", sa.String, server_default=""))
    table(
        "passwordlink",
        column("user_id", sa.Integer, sa.ForeignKey("app_user.id"), index=True),
        column("token_hash", sa.String, unique=True),
        column("expires", sa.DateTime),
    )
    table(
        "mailserver",
        *(column(name, sa.String) for name in ("host", "security", "user", "sender", "dashboard")),
        column("port", sa.Integer),
        *(column(name, sa.Boolean) for name in ("in_use", "demo")),
    )
    table("maillogin", column("password", sa.String))
    table(
        "email",
        *(column(name, sa.String, index=True) for name in ("record", "state")),
        *(column(name, sa.String) for name in ("topic", "link", "counts", "cause", "address")),
        column("account_id", sa.Integer, sa.ForeignKey("account.id"), nullable=True),
        column("user_id", sa.Integer, sa.ForeignKey("app_user.id"), nullable=True, index=True),
        *(column(name, sa.DateTime) for name in ("queued_at", "due_at")),
        column("tries", sa.Integer),
        column("sent_at", sa.DateTime, nullable=True),
    )
