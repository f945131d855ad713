def upgrade() -> None:
    """Duties."""
