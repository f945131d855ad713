def upgrade() -> None:
    """The letterhead."""
