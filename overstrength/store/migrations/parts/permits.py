def upgrade() -> None:
    """Permits and inspections."""
