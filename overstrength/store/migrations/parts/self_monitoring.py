def upgrade() -> None:
    """Self-monitoring reports."""
