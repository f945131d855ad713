def upgrade() -> None:
    """Bench sheets."""
