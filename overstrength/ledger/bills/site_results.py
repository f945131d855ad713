"""The results that bear on bills, with the choices that reviews have made about them."""

from collections.abc import Collection, Sequence

from sqlalchemy import or_, select
from sqlmodel import col

from lab import Result
from lab.common.periods import Period
from overstrength.ledger.days import includes
from overstrength.ledger.results.loading import UTILITYS_OWN, load
from overstrength.store.tables import Review, SampleChoice, SampleRow
from overstrength.store.work import Snapshot
from surcharge import Sewer
from surcharge.averaging import NOT_ADMITTED


class SiteResults:
    """The results at some sites on some days, loaded once for all of their accounts."""

    def __init__(
        self, snapshot: Snapshot, sites: Collection[int], days: Period, trying: int | None
    ) -> None:
        wanted = (
            col(SampleRow.site_id).in_(sites),
            col(SampleRow.day).between(days.start, days.end),
        )
        owners = select(col(SampleRow.id), col(Review.account_id), col(SampleRow.reported_by))
        customers = snapshot.rows(owners.outerjoin(Review).where(*wanted, ~UTILITYS_OWN))
        self._owners: dict[int, int] = {
            n: applicant or reporter for n, applicant, reporter in customers
        }
        barred = {n: NOT_ADMITTED for n, applicant, _ in customers if applicant}
        choices = (
            select(SampleChoice)
            .join(SampleRow, col(SampleRow.id) == SampleChoice.sample_id)
            .join(Review, col(Review.id) == SampleChoice.review_id)
            .where(*wanted, or_(col(Review.state) == "recalculated", col(Review.id) == trying))
        )
        for choice in snapshot.rows(choices.order_by(col(SampleChoice.id))):
            excluded = f"excluded by review {choice.review_id}: {choice.reason}"
            barred[choice.sample_id] = "" if choice.counts else excluded
        self._loaded = load(snapshot, *wanted, barred=barred)
        self._days, self._by_site = days, self._loaded.by_site()

    def sewer(self, site: str, account_id: int, days: Sequence[Period]) -> Sewer:
        """A site with the results of some days, as one account may see them."""
        results = self._by_site[site]
        if days != [self._days]:
            results = [result for result in results if includes(days, result.sample.date)]
        if not self._owners:
            return Sewer(site, results)
        results = [result for result in results if not self._private(result, account_id)]
        admitted = {r.sample.id for r in results if r.sample.by_customer is True and not r.withheld}
        return Sewer(site, results, admitted=tuple(sorted(admitted)))

    def _private(self, result: Result, account_id: int) -> bool:
        """A neighbour's samples stay unseen until a review admits them, and its reports always."""
        sample = result.sample
        if not (sample.self_reported or (sample.by_customer and result.withheld)):
            return False
        return self._owners[self._loaded.sample_ids[sample]] != account_id
