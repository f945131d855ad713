"""The units in which a page shows its figures."""

from sqlmodel import col

from lab.display_units import DisplayUnits
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.units import units_of_account, units_of_site, usual_units
from overstrength.store.database import Database
from overstrength.store.tables import Site


def display_units(db: Database, actor: Actor, *, account: str = "", site: str = "") -> DisplayUnits:
    """Those of an account or a site. With neither, or for a new site, the utility's usual ones."""
    with db.snapshot(actor, *Role) as snapshot:
        if account:
            return units_of_account(snapshot, account_coded(snapshot, account).id)
        if site and not actor.is_customer:
            for known in snapshot.all(Site, col(Site.name) == site):
                return units_of_site(snapshot, known.id)
        return usual_units(snapshot)
