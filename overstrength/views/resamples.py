"""The resamples that have been reported, and whether they passed."""

from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab.display_units import DisplayUnits
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.duties.resamples import awaits_a_resample, resamples_after
from overstrength.ledger.duties.verdicts import Resample
from overstrength.ledger.units import units_of_sites
from overstrength.store.database import Database
from overstrength.store.tables import Exceedance
from overstrength.views.paging import Page, page_from
from overstrength.views.scope import Holder, Holders

RECENT_DAYS = 60


class ResampleLine(NamedTuple):
    exceedance_id: int
    holders: tuple[Holder, ...]
    resample: Resample
    units: DisplayUnits


def find_resampled(db: Database, actor: Actor, page: int = 1) -> Page[ResampleLine]:
    """Those that were due in the last `RECENT_DAYS` or are not due yet, the newest first."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        query = select(Exceedance).where(
            col(Exceedance.resample_due) >= snapshot.today - timedelta(days=RECENT_DAYS),
            col(Exceedance.state) != "cleared",
            ~awaits_a_resample(snapshot.today),
        )
        records = snapshot.session.scalars(query.order_by(col(Exceedance.id))).all()
        site_ids = {record.site_id for record in records}
        holders, units = Holders(snapshot, site_ids), units_of_sites(snapshot, site_ids)
        resamples = resamples_after(snapshot, records)
        lines = [
            ResampleLine(each.id, holders.on(each.site_id, each.day), found, units[each.site_id])
            for each in records
            if (found := resamples.get(each.id))
        ]
    return page_from(sorted(lines, key=lambda line: line.resample.sample.date, reverse=True), page)
