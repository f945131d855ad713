"""What officers have arranged for one account: added charges, held means and permits."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sqlmodel import col

from lab.periods import Period
from limits import Permit
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import within
from overstrength.ledger.permits import permit_from
from overstrength.store.database import Database
from overstrength.store.tables import Extra, Hold, SitePermit
from overstrength.store.work import View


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
        return Arrangements(
            tuple(reversed(view.all(Extra, col(Extra.account_id) == account_id))),
            tuple(reversed(view.all(Hold, col(Hold.account_id) == account_id))),
            tuple(sorted(_permits(view, account_id), key=lambda each: each.id, reverse=True)),
        )


def _permits(view: View, account_id: int) -> Iterator[GrantedPermit]:
    """Those that the account holds, on its own days, and those revoked from its time."""
    timeline = Timeline.of_accounts(view, [account_id])
    for site_id in timeline.site_names:
        for held in timeline.permits(site_id):
            if held.account_id == account_id:
                yield GrantedPermit(held.permit_id, held.permit, revoked=False)
    at_its_sites = col(SitePermit.site_id).in_(timeline.site_names)
    for row in view.all(SitePermit, at_its_sites, col(SitePermit.revoked)):
        if within(Period(row.starts, row.ends), timeline.days_at(account_id, row.site_id)):
            permit = permit_from(row, timeline.site_names[row.site_id])
            yield GrantedPermit(row.id, permit, revoked=True)
