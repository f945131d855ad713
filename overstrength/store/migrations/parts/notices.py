def upgrade() -> None:
    """Notices."""
