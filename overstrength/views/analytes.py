"""The analytes that a utility has besides the catalogue's."""

from lab.own_analytes import OwnAnalytes
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.results.own_analytes import defined_anywhere, defined_by
from overstrength.store.database import Database


def own_analytes(db: Database, actor: Actor, site: str = "") -> list[OwnAnalytes]:
    """What the rules of a site's latest holders define. With no site, what any rules do."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        if not site:
            return defined_anywhere(snapshot)
        site_id = site_named(snapshot, site).id
        latest = Timeline.of_sites(snapshot, [site_id]).occupancies(site_id)[-1:]
        return defined_by(snapshot, (stay.tariff for stays in latest for stay in stays))
