"""What officers have arranged for one account: added charges, held means and permits."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlmodel import col

from limits import Permit
from overstrength.access import Actor, Role
from overstrength.ledger.findings import permit_from
from overstrength.ledger.terms import account_coded, site_names, sites_of
from overstrength.store.database import Database
from overstrength.store.tables import Extra, Hold, SitePermit


class GrantedPermit(NamedTuple):
    id: int
    permit: Permit
    revoked: bool


@dataclass(frozen=True)
class Arrangements:
    """Each list is newest first."""

    charges: tuple[Extra, ...]
    holds: tuple[Hold, ...]
    permits: tuple[GrantedPermit, ...]


def arrangements(db: Database, actor: Actor, code: str) -> Arrangements:
    with db.view(actor, Role.OFFICER) as view:
        account_id = account_coded(view, code).id
        sites = site_names(view, sites_of(view, [account_id]))
        return Arrangements(
            tuple(reversed(view.all(Extra, col(Extra.account_id) == account_id))),
            tuple(reversed(view.all(Hold, col(Hold.account_id) == account_id))),
            tuple(
                GrantedPermit(row.id, permit_from(row, sites[row.site_id]), row.revoked)
                for row in reversed(view.all(SitePermit, col(SitePermit.site_id).in_(sites)))
            ),
        )
