"""Who is in significant non-compliance."""

from sqlalchemy import select
from sqlmodel import col

from limits import NonCompliance
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.exceedances.checking import checks_at
from overstrength.ledger.results.loading import load_at
from overstrength.ledger.rules import tariff_named, tariff_names
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database
from overstrength.store.tables import Exceedance
from overstrength.store.work import Snapshot, in_chunks


def has_noncompliance_tests(db: Database, actor: Actor) -> bool:
    """Whether any tariff's limit set defines significant non-compliance."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return bool(_limit_sets_with_tests(snapshot))


def significant_noncompliance(
    db: Database, actor: Actor, progress: Progress = quietly
) -> list[NonCompliance]:
    """Newest first. It goes through every result of each site that has exceeded a limit."""
    found: list[NonCompliance] = []
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        exceeded = select(col(Exceedance.site_id)).where(
            col(Exceedance.limit_set).in_(_limit_sets_with_tests(snapshot))
        )
        chunks = list(in_chunks(snapshot.session.scalars(exceeded.distinct())))
        for done, chunk in enumerate(chunks):
            progress("Going through the sites' results", done / len(chunks))
            checks = checks_at(
                snapshot, site_names(snapshot, chunk), load_at(snapshot, chunk).by_site()
            )
            found += (each for _, compliance in checks for each in compliance.noncompliance)
    return sorted(found, key=lambda each: each.period, reverse=True)


def _limit_sets_with_tests(snapshot: Snapshot) -> set[str]:
    limit_sets = (tariff_named(snapshot, name).limit_set for name in tariff_names(snapshot))
    return {each.name for each in limit_sets if each and each.noncompliance}
