"""The means that are held for an account, or have been."""

from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.store.database import Database
from overstrength.store.tables import Hold


def holds_of(db: Database, actor: Actor, code: str) -> list[Hold]:
    """Newest first."""
    with db.view(actor, Role.OFFICER) as view:
        its_own = col(Hold.account_id) == account_coded(view, code).id
        return list(reversed(view.all(Hold, its_own)))
