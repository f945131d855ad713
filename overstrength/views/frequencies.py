"""The sampling that is required or was arranged, and how it has been kept up."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab.common.periods import Period
from limits.duties import Occasion
from overstrength.access import LAB_STAFF, Actor, Role
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.duties.progress import DutyProgress, progress_of
from overstrength.store.database import Database
from overstrength.store.tables import Duty, NextDue, Review, Site
from overstrength.store.work import Snapshot, in_chunks
from overstrength.views.paging import Page, page_of
from overstrength.views.scope import at_sites_matching

MONTHS_LOOKED_BACK = 12


@dataclass(frozen=True)
class RequiredSampling:
    id: int
    site: str
    analyte: str
    kind: str
    how_often: str
    starts: date
    reason: str
    occasions: tuple[Occasion, ...]
    """The recent ones, up to the one that is under way."""
    met: int
    missed: int
    """Those that are overdue count too."""


def find_frequencies(
    db: Database, actor: Actor, search: str = "", page: int = 1
) -> Page[RequiredSampling]:
    """The utility's duties to sample that still have something due, by site."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        query = (
            select(col(Duty.id))
            .join(Site, col(Site.id) == Duty.site_id)
            .join(NextDue, col(NextDue.duty_id) == Duty.id)
            .where(col(Duty.kind) == "sampling", col(Duty.owed_by) == "utility")
            .where(col(NextDue.until) >= snapshot.today, at_sites_matching(Duty.site_id, search))
            .order_by(col(Site.name), col(Duty.id))
        )
        found = page_of(snapshot, query, page)
        ids = [row.id for row in found.rows]
        each = (
            p for chunk in in_chunks(ids) for p in progress_of(snapshot, col(Duty.id).in_(chunk))
        )
        since = Period.months_to(snapshot.today, MONTHS_LOOKED_BACK).start
        by_id = {line.id: line for line in _described(snapshot, each, since)}
        return found.holding(by_id[duty_id] for duty_id in ids)


def arranged_sampling(db: Database, actor: Actor, review_id: int) -> list[RequiredSampling]:
    """What was promised in answer to a request. One that was called off has no occasion."""
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        review = snapshot.get(Review, review_id, "review")
        promised = progress_of(
            snapshot, col(Duty.cause) == "review", col(Duty.cause_id) == review.id
        )
        return _described(snapshot, promised, date.min)


def _described(
    snapshot: Snapshot, duties: Iterable[DutyProgress], since: date
) -> list[RequiredSampling]:
    duties = list(duties)
    sites = site_names(snapshot, {each.duty.site_id or 0 for each in duties})

    def described(progress: DutyProgress) -> RequiredSampling:
        duty, begun = progress.duty, progress.up_to(snapshot.today)
        recent = tuple(each for each in begun if each.due_on >= since or duty.deadline)
        states = Counter(each.state(snapshot.today) for each in recent)
        return RequiredSampling(
            id=duty.id,
            site=sites[duty.site_id or 0],
            analyte=duty.analyte,
            kind=duty.sample_kind,
            how_often=str(progress.timetable.when),
            starts=duty.starts,
            reason=duty.reason,
            occasions=recent,
            met=states["met"] + states["met late"],
            missed=states["missed"] + states["overdue"],
        )

    return list(map(described, duties))
