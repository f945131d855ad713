"""The sites that need sampling, a page at a time."""

from datetime import date, timedelta

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.results.loading import load_at
from overstrength.ledger.sampling import needs_at
from overstrength.store.database import Database
from overstrength.store.tables import SamplingDue, Site
from overstrength.views.paging import Page, page_of
from overstrength.views.scope import at_sites_matching
from overstrength.workflows.sampling import SiteNeeds

_SITES_ON_A_PAGE = 8
"""Fewer than in other lists, because each site's needs are worked out from its results."""


def find_sampling_due(
    db: Database, actor: Actor, within_days: int | None = None, search: str = "", page: int = 1
) -> Page[SiteNeeds]:
    """Most urgent first. `search` is a site or an account."""
    with db.view(actor, Role.TECHNICIAN, Role.OFFICER) as view:
        last_day = date.max if within_days is None else view.today + timedelta(days=within_days)
        query = (
            select(Site)
            .join(SamplingDue)
            .where(col(SamplingDue.due_on) <= last_day, at_sites_matching(Site.id, search))
            .where(col(SamplingDue.until) >= view.today)
            .order_by(col(SamplingDue.due_on), col(SamplingDue.id))
        )
        found = page_of(view, query, page, _SITES_ON_A_PAGE)
        site_ids = [site.id for site in found.rows]
        needs = needs_at(view, site_ids, load_at(view, site_ids).by_site())
    return found.holding(SiteNeeds(s.name, s.description, tuple(needs[s.id])) for s in found.rows)
