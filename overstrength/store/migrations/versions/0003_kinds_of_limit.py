"""What an exceedance needs for the newer kinds of limit, and a recheck for corrected verdicts."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    for name in ("name", "unit", "limit_kind"):
        op.add_column("exceedance", sa.Column(name, sa.String, nullable=False, server_default=""))
    strict = sa.Column("strict", sa.Boolean, nullable=False, server_default=sa.false())
    op.add_column("exceedance", strict)
    op.execute("INSERT INTO recheckdue SELECT 3, '0003' WHERE EXISTS (SELECT 1 FROM account)")
