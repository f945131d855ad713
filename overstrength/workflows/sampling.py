"""Which sites need sampling, most urgent first."""

from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import func, select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.results.loading import load_at
from overstrength.ledger.sampling import needs_at
from overstrength.store.database import Database
from overstrength.store.tables import SamplingDue, Site
from overstrength.views.paging import matching
from surcharge.needs import SamplingNeed


@dataclass(frozen=True)
class SiteNeeds:
    site: str
    description: str
    needs: tuple[SamplingNeed, ...]
    """One for each analyte that the tariff charges."""


def sampling_due(
    db: Database,
    actor: Actor,
    *,
    within_days: int | None = 60,
    search: str = "",
    limit: int | None = None,
    offset: int = 0,
) -> tuple[list[SiteNeeds], int]:
    """A page of the sites that lack a mean or soon will, and how many there are in all."""
    with db.view(actor, Role.TECHNICIAN, Role.OFFICER) as view:
        last_day = date.max if within_days is None else view.today + timedelta(days=within_days)
        due = select(Site).join(SamplingDue).where(col(SamplingDue.due_on) <= last_day)
        due = due.where(matching(search, Site.name), col(SamplingDue.until) >= view.today)
        count = view.session.scalar(select(func.count()).select_from(due.subquery())) or 0
        sites = view.rows(
            due.order_by(col(SamplingDue.due_on), col(Site.name)).limit(limit).offset(offset)
        )
        site_ids = [site.id for site in sites]
        needs = needs_at(view, site_ids, load_at(view, site_ids).by_site())
        return [SiteNeeds(s.name, s.description, tuple(needs[s.id])) for s in sites], count
