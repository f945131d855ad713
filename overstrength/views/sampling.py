"""The sites that need sampling."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import func, select
from sqlmodel import col

from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.results.loading import load_checked
from overstrength.ledger.sampling import needs_at
from overstrength.store.database import Database
from overstrength.store.tables import NextDue, Site
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, Query, page_of
from overstrength.views.scope import at_sites_matching
from surcharge.needs import SamplingNeed

_SITES_ON_A_PAGE = 8
"""Fewer than in other lists, because each site's needs are worked out from its results."""


@dataclass(frozen=True)
class SiteNeeds:
    site: str
    description: str
    needs: tuple[SamplingNeed, ...]
    """One for each analyte that the tariff charges."""


def find_sampling_due(
    db: Database, actor: Actor, within_days: int | None = None, search: str = "", page: int = 1
) -> Page[SiteNeeds]:
    """Most urgent first. `search` is a site or an account."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        found = page_of(snapshot, _due(snapshot, within_days, search), page, _SITES_ON_A_PAGE)
        return found.holding(_with_needs(snapshot, found.rows))


def all_sampling_due(db: Database, actor: Actor, within_days: int | None) -> list[SiteNeeds]:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        return _with_needs(snapshot, snapshot.rows(_due(snapshot, within_days)))


def _due(snapshot: Snapshot, within_days: int | None, search: str = "") -> Query:
    last_day = date.max if within_days is None else snapshot.today + timedelta(days=within_days)
    return (
        select(Site)
        .join(NextDue)
        .where(col(NextDue.kind) == "mean")
        .where(col(NextDue.due_on) <= last_day, col(NextDue.until) >= snapshot.today)
        .where(at_sites_matching(Site.id, search))
        .group_by(col(Site.id))
        .order_by(func.min(NextDue.due_on), col(Site.name))
    )


def _with_needs(snapshot: Snapshot, sites: Sequence[Site]) -> list[SiteNeeds]:
    site_ids = [site.id for site in sites]
    needs = needs_at(snapshot, site_ids, load_checked(snapshot, site_ids).by_site())
    return [SiteNeeds(site.name, site.description, tuple(needs[site.id])) for site in sites]
