"""The bills that a review names, and the samples that bear on them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import and_, or_, select
from sqlmodel import col

from lab import Result, Sample
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.accounts.timeline import held_by
from overstrength.ledger.adjustments import Adjustment, adjustments_of, latest_documents
from overstrength.ledger.bills.issued import inputs_of
from overstrength.ledger.results.loading import UTILITYS_OWN, load
from overstrength.ledger.reviews.states import OPEN
from overstrength.store.tables import IssuedBill, Review, ReviewBill, SampleChoice, SampleRow
from overstrength.store.work import Snapshot, local


@dataclass(frozen=True)
class ReviewSample:
    """A sample from either party, and whether it counts as the review stands."""

    id: int
    sample: Sample
    results: tuple[Result, ...]
    counts: bool
    reason: str
    """The officer's reason, where this review has made a choice about it."""


def bills_under(snapshot: Snapshot, review: Review) -> Sequence[IssuedBill]:
    named = select(col(ReviewBill.bill_id)).where(col(ReviewBill.review_id) == review.id)
    return snapshot.all(IssuedBill, col(IssuedBill.id).in_(named))


def recalculated(snapshot: Snapshot, review: Review) -> list[Adjustment]:
    starts = {bill.starts for bill in bills_under(snapshot, review)}
    latest = [
        d for d in latest_documents(snapshot, [review.account_id], date.min) if d.starts in starts
    ]
    # The tariff's limit runs from the request, so that a slow review costs the customer nothing.
    return adjustments_of(snapshot, latest, local(review.submitted_at).date(), review.id)


def samples_in_question(
    snapshot: Snapshot, review: Review, bills: Sequence[IssuedBill]
) -> list[ReviewSample]:
    """The customer's samples, and the utility's from the sites and days behind the bills."""
    bearing = [col(SampleRow.review_id) == review.id]
    theirs = held_by(snapshot, review.account_id, SampleRow.site_id, SampleRow.day)
    for bill in bills:
        inputs = inputs_of(snapshot, bill)
        window = inputs.tariff.averaging.window(inputs.period)
        billable = UTILITYS_OWN
        if inputs.tariff.averaging.self_monitoring:
            billable = or_(UTILITYS_OWN, col(SampleRow.reported_by) == review.account_id)
        for sewer in inputs.sewers:
            first = min([window.start, *(result.sample.date for result in sewer.results)])
            at_site = col(SampleRow.site_id) == site_named(snapshot, sewer.site).id
            in_time = col(SampleRow.day).between(first, bill.ends)
            bearing.append(and_(billable, at_site, in_time, theirs))
    loaded = load(snapshot, or_(*bearing))
    results: dict[Sample, list[Result]] = defaultdict(list)
    for result in (result for result in loaded.results if not result.withheld):
        results[result.sample].append(result)
    choices = _choices(snapshot, review, loaded.sample_ids.values())
    found = []
    for sample in sorted(results, key=lambda sample: (sample.date, sample.id)):
        choice = choices.get(sample_id := loaded.sample_ids[sample])
        counts = choice.counts if choice else sample.self_reported or not sample.by_customer
        reason = choice.reason if choice and choice.review_id == review.id else ""
        found.append(ReviewSample(sample_id, sample, tuple(results[sample]), counts, reason))
    return found


def _choices(
    snapshot: Snapshot, review: Review, sample_ids: Iterable[int]
) -> dict[int, SampleChoice]:
    """The last choice about each sample: this review's, or that of one decided before it."""
    before = select(col(Review.id)).where(
        col(Review.state) == "recalculated",
        col(Review.decided_at) <= (review.decided_at or snapshot.now),
    )
    about = col(SampleChoice.sample_id).in_(list(sample_ids))
    choices = [*snapshot.all(SampleChoice, about, col(SampleChoice.review_id).in_(before))]
    if not (snapshot.actor.is_customer and review.state in OPEN):
        choices += snapshot.all(SampleChoice, about, col(SampleChoice.review_id) == review.id)
    return {choice.sample_id: choice for choice in choices}
