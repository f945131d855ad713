"""What an upgrade has left to do."""

from overstrength.store.tables.base import Row


class RecheckDue(Row, table=True):
    """Left by a migration that came with a corrected calculation, until that has been applied."""

    sealed = False
    format: str
