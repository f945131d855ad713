"""A customer's own results: those that stand, from the days on which the site was theirs."""

from datetime import timedelta

from sqlalchemy import or_, select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded, sites_of
from overstrength.ledger.accounts.timeline import held_by
from overstrength.ledger.imports.tally import decided_by_reviews
from overstrength.ledger.results.loading import STANDING, UTILITYS_OWN, load, load_checked
from overstrength.ledger.self_monitoring.judging import JudgedResult, judged
from overstrength.store.database import Database
from overstrength.store.tables import Import, ResultRow, Review, SampleRow
from overstrength.views.paging import Page, page_of
from overstrength.views.results import after_reviews

_LONGEST_AVERAGE = timedelta(days=31)


def find_own_results(db: Database, actor: Actor, code: str, page: int = 1) -> Page[JudgedResult]:
    """Newest first. On a shared sewer, a neighbour's own samples are not among them.

    Nor are they in its averages, from which they could be worked out.
    """
    with db.snapshot(actor, Role.CUSTOMER) as snapshot:
        account_id = account_coded(snapshot, code).id
        reviews = select(col(Review.id)).where(col(Review.account_id) == account_id)
        theirs = (
            held_by(snapshot, account_id, SampleRow.site_id, SampleRow.day),
            or_(
                UTILITYS_OWN,
                col(SampleRow.reported_by) == account_id,
                col(SampleRow.review_id).in_(reviews),
            ),
        )
        query = select(col(ResultRow.id), col(SampleRow.day)).select_from(SampleRow)
        query = query.join(ResultRow).join(Import).where(*theirs, STANDING == "")
        newest_first = (col(SampleRow.day).desc(), col(SampleRow.id).desc(), col(ResultRow.id))
        found = page_of(snapshot, query.order_by(*newest_first), page)
        if not found.rows:
            return found

        first, last, day = found.rows[-1].day, found.rows[0].day, col(SampleRow.day)
        loaded = load(snapshot, *theirs, day.between(first, last))
        by_id = dict(zip(loaded.ids, loaded.results, strict=True))
        results = [by_id[row.id] for row in found.rows]
        nearby = day.between(first - _LONGEST_AVERAGE, last + _LONGEST_AVERAGE)
        among = load_checked(snapshot, sites_of(snapshot, [account_id]), nearby, *theirs).results
        decided = decided_by_reviews(snapshot, set(loaded.sample_ids.values()))
        lines = []
        for line in judged(snapshot, account_id, results, among):
            decision = decided.get(loaded.sample_ids[line.result.sample])
            lines.append(line._replace(reach=after_reviews(line.result, line.reach, decision)))
        return found.holding(lines)
