def upgrade() -> None:
    """Mail."""
