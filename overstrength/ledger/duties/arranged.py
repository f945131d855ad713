"""Sampling that an officer has promised a customer, in answer to a request."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.analytes import (
    kind_for_a_mean,
    tariffs_at,
    tests_named,
    usual_tests,
)
from overstrength.ledger.duties.entering import add_duty
from overstrength.store.tables import Duty, Review
from overstrength.store.work import Work, local

USUAL_WAIT = timedelta(days=30)


@dataclass(frozen=True)
class Arrangement:
    by: date | None = None
    site: str = ""
    """With none, each of the account's."""
    analytes: Collection[str] = ()
    """With none, what its tariff charges for."""
    samples: int = 1


def arrange(work: Work, review: Review, wanted: Arrangement) -> list[Duty]:
    """A duty for each site and analyte. Samples count from the day of the decision."""
    decided = local(review.decided_at or work.now).date()
    timeline = Timeline.of_accounts(work, [review.account_id])
    sites = {
        name: site_id
        for site_id, name in timeline.site_names.items()
        if any(days.end >= decided for days in timeline.days_at(review.account_id, site_id))
    }
    if wanted.site and wanted.site not in sites:
        held = ", ".join(sites) or "none"
        raise InputError(f'"{wanted.site}" is not a site of this account, which has {held}')
    named = tests_named(work, wanted.analytes)
    duties = []
    for site_id in [sites[wanted.site]] if wanted.site else sites.values():
        tariffs = tariffs_at(work, timeline, site_id, decided)
        for analyte in named or usual_tests(tariffs, decided):
            duty = Duty(
                kind="sampling",
                account_id=review.account_id,
                site_id=site_id,
                analyte=analyte,
                sample_kind=kind_for_a_mean(tariffs, analyte),
                starts=decided,
                deadline=wanted.by or decided + USUAL_WAIT,
                times=wanted.samples,
                reason=f"Arranged in answer to request {review.id}",
                cause="review",
                cause_id=review.id,
            )
            duties.append(add_duty(work, duty))
    return duties


def arrange_outstanding(work: Work, account_ids: Collection[int]) -> None:
    """For what was promised before there were duties, or before its account had a site."""
    entered = select(col(Duty.cause_id)).where(col(Duty.cause) == "review")
    promised = (col(Review.state) == "sampling arranged", col(Review.id).not_in(entered))
    for review in work.all(Review, *promised):
        if review.account_id in account_ids and arrange(work, review, Arrangement()):
            subject = f"review {review.id}"
            work.audit("put arranged sampling in the plan", subject, account_id=review.account_id)
