"""The means that are held for an account, or have been."""

from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.store.database import Database
from overstrength.store.tables import Hold


def holds_of(db: Database, actor: Actor, code: str) -> list[Hold]:
    """Newest first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        its_own = col(Hold.account_id) == account_coded(snapshot, code).id
        return list(reversed(snapshot.all(Hold, its_own)))
