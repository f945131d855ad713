"""The fees, penalties, lab costs and hauled loads on an account."""

from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.store.database import Database
from overstrength.store.tables import AddedCharge


def added_charges_of(db: Database, actor: Actor, code: str) -> list[AddedCharge]:
    """Newest first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        its_own = col(AddedCharge.account_id) == account_coded(snapshot, code).id
        return list(reversed(snapshot.all(AddedCharge, its_own)))
