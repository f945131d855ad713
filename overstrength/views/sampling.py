"""The sites that need sampling, a page at a time."""

from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.paging import PAGE_SIZE, Page
from overstrength.workflows.sampling import SiteNeeds, sampling_due


def find_sampling_due(
    db: Database, actor: Actor, within_days: int | None = None, search: str = "", page: int = 1
) -> Page[SiteNeeds]:
    """Most urgent first."""
    sites, total = sampling_due(
        db,
        actor,
        within_days=within_days,
        search=search.replace("\0", "").strip(),
        limit=PAGE_SIZE,
        offset=(page - 1) * PAGE_SIZE,
    )
    if page > 1 and not sites:
        return find_sampling_due(db, actor, within_days, search)
    return Page(tuple(sites), page, total)
