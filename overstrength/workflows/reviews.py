"""The officer's side of a review: the file, the choice of samples, and the decision."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import and_, or_, select
from sqlmodel import col

from lab import InputError, Result, Sample, Upload
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import accounts_at, site_named, sites_of
from overstrength.ledger.accounts.timeline import held_by
from overstrength.ledger.adjustments import latest_documents
from overstrength.ledger.bills.issued import inputs_of, workings_of
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.imports.files import original
from overstrength.ledger.results.loading import load
from overstrength.ledger.reviews.checks import Check, checks
from overstrength.ledger.reviews.states import OPEN, move
from overstrength.store.database import Database
from overstrength.store.tables import (
    Account,
    IssuedBill,
    Note,
    Review,
    ReviewBill,
    SampleChoice,
    SampleRow,
    StoredFile,
)
from overstrength.store.work import View, local, required
from overstrength.workflows import adjustments
from overstrength.workflows.adjustments import Adjustment
from surcharge import Comparison


@dataclass(frozen=True)
class ReviewSample:
    """A sample from either party, and whether it counts as the review stands."""

    id: int
    sample: Sample
    results: tuple[Result, ...]
    counts: bool
    reason: str
    """The officer's reason, where this review has made a choice about it."""


@dataclass(frozen=True)
class Attachment:
    id: int
    name: str
    purpose: str


@dataclass(frozen=True)
class ReviewFile:
    """Everything about a review. A customer sees the officer's choices only once it is decided."""

    record: Review
    account: Account
    charges: tuple[str, ...]
    section: str
    bills: tuple[IssuedBill, ...]
    checks: tuple[Check, ...]
    samples: tuple[ReviewSample, ...]
    attachments: tuple[Attachment, ...]
    notes: tuple[Note, ...]
    outcomes: tuple[tuple[IssuedBill, Comparison], ...]
    """The adjustments that it led to, each with the period before and after."""


def review_file(db: Database, actor: Actor, review_id: int) -> ReviewFile:
    with db.view(actor, Role.OFFICER, Role.CUSTOMER) as view:
        review = view.get(Review, review_id, "review")
        bills = _bills(view, review)
        documents = view.all(StoredFile, col(StoredFile.review_id) == review.id)
        samples = _samples(view, review, bills)
        tariff = inputs_of(view, bills[0]).tariff if bills else None
        theirs = [each.sample for each in samples if each.sample.by_customer]
        submitted = local(review.submitted_at).date()
        return ReviewFile(
            record=review,
            account=view.all(Account, col(Account.id) == review.account_id)[0],
            charges=tuple(json.loads(review.charges)),
            section=tariff.review.section if tariff else "",
            bills=tuple(bills),
            checks=tuple(checks(tariff, submitted, bills, theirs, documents)) if tariff else (),
            samples=tuple(samples),
            attachments=tuple(Attachment(d.id, d.name, d.purpose) for d in documents),
            notes=tuple(view.all(Note, col(Note.review_id) == review.id)),
            outcomes=tuple(
                (document, _before_and_after(view, document))
                for document in view.all(IssuedBill, col(IssuedBill.review_id) == review.id)
            ),
        )


def review_attachment(db: Database, actor: Actor, review_id: int, attachment_id: int) -> Upload:
    with db.view(actor, Role.OFFICER, Role.CUSTOMER) as view:
        review = view.get(Review, review_id, "review")
        for stored in view.all(StoredFile, col(StoredFile.review_id) == review.id):
            if stored.id == attachment_id:
                return original(stored)
        raise InputError(f"review {review_id} has no attachment {attachment_id}")


def start_review(db: Database, actor: Actor, review_id: int) -> None:
    with db.work(actor, Role.OFFICER) as work:
        move(work, work.get(Review, review_id, "review"), "under review")


def ask_for_more(db: Database, actor: Actor, review_id: int, question: str) -> None:
    with db.work(actor, Role.OFFICER) as work:
        review = work.get(Review, review_id, "review")
        move(work, review, "more information needed", required(question, "what is needed"))


def choose_sample(
    db: Database, actor: Actor, review_id: int, sample_id: int, *, counts: bool, reason: str
) -> None:
    """Admit or exclude a sample. The choice takes effect only if the review recalculates."""
    with db.work(actor, Role.OFFICER) as work:
        review = work.get(Review, review_id, "review")
        if review.state != "under review":
            raise InputError(f'review {review_id} is "{review.state}", not "under review"')
        samples = {each.id: each for each in _samples(work, review, _bills(work, review))}
        if sample_id not in samples:
            raise InputError(f"sample {sample_id} has no bearing on review {review_id}")
        reason = required(reason, "a reason")
        work.add(
            SampleChoice(review_id=review.id, sample_id=sample_id, counts=counts, reason=reason)
        )
        work.audit(
            "admitted a sample" if counts else "excluded a sample",
            f"review {review.id}, sample {samples[sample_id].sample.id}",
            before={"counts": samples[sample_id].counts},
            after={"counts": counts, "reason": reason},
            account_id=review.account_id,
        )


def try_recalculating(db: Database, actor: Actor, review_id: int) -> list[Adjustment]:
    """Each bill under review as it was billed, and with the samples as they are now chosen."""
    with db.view(actor, Role.OFFICER) as view:
        return _recalculated(view, view.get(Review, review_id, "review"))


def recalculate(
    db: Database,
    actor: Actor,
    review_id: int,
    decision: str,
    *,
    as_shown: Mapping[int, int] | None = None,
) -> list[Adjustment]:
    """Decide for the chosen samples, and issue an adjustment for each bill that changes.

    `as_shown` holds the cents that the officer saw, by the document that each one adjusts.
    """
    with db.work(actor, Role.OFFICER) as work:
        review = work.get(Review, review_id, "review")
        if review.kind != "review":
            raise InputError("a request for more sampling names no bill to recalculate")
        move(work, review, "recalculated", required(decision, "the decision's reasons"))
        due = _recalculated(work, review)
        if as_shown is not None and as_shown != {each.adjusts.id: each.cents for each in due}:
            raise InputError("the amounts have changed since you saw them; look again, and decide")
        issued = adjustments.issue(work, due, f"Review {review.id}: {review.decision}", review.id)
        sharing = accounts_at(work, sites_of(work, [review.account_id]))
        amounts_changed(work, sharing | {review.account_id})
        return issued


def uphold(db: Database, actor: Actor, review_id: int, decision: str) -> None:
    """Decide that the bills stand, or that no more sampling is called for."""
    with db.work(actor, Role.OFFICER) as work:
        review = work.get(Review, review_id, "review")
        move(work, review, "upheld", required(decision, "the decision's reasons"))


def arrange_sampling(db: Database, actor: Actor, review_id: int, decision: str) -> None:
    """Answer a request by saying when the site will be sampled, and at whose cost."""
    with db.work(actor, Role.OFFICER) as work:
        review = work.get(Review, review_id, "review")
        move(work, review, "sampling arranged", required(decision, "what was arranged"))


def _bills(view: View, review: Review) -> Sequence[IssuedBill]:
    named = select(col(ReviewBill.bill_id)).where(col(ReviewBill.review_id) == review.id)
    return view.all(IssuedBill, col(IssuedBill.id).in_(named))


def _recalculated(view: View, review: Review) -> list[Adjustment]:
    starts = {bill.starts for bill in _bills(view, review)}
    latest = [
        d for d in latest_documents(view, [review.account_id], date.min) if d.starts in starts
    ]
    # The tariff's limit runs from the request, so that a slow review costs the customer nothing.
    return adjustments.adjustments_of(view, latest, local(review.submitted_at).date(), review.id)


def _before_and_after(view: View, adjustment: IssuedBill) -> Comparison:
    (earlier,) = view.all(
        IssuedBill,
        col(IssuedBill.account_id) == adjustment.account_id,
        col(IssuedBill.starts) == adjustment.starts,
        col(IssuedBill.revision) == adjustment.revision - 1,
    )
    return Comparison(workings_of(view, earlier), workings_of(view, adjustment))


def _samples(view: View, review: Review, bills: Sequence[IssuedBill]) -> list[ReviewSample]:
    """The customer's samples, and the utility's from the sites and days behind the bills."""
    bearing = [col(SampleRow.review_id) == review.id]
    theirs = held_by(view, review.account_id, SampleRow.site_id, SampleRow.day)
    for bill in bills:
        inputs = inputs_of(view, bill)
        window = inputs.tariff.averaging.window(inputs.period)
        for sewer in inputs.sewers:
            first = min([window.start, *(result.sample.date for result in sewer.results)])
            at_site = col(SampleRow.site_id) == site_named(view, sewer.site).id
            in_time = col(SampleRow.day).between(first, bill.ends)
            bearing.append(and_(col(SampleRow.review_id).is_(None), at_site, in_time, theirs))
    loaded = load(view, or_(*bearing))
    results: dict[Sample, list[Result]] = defaultdict(list)
    for result in (result for result in loaded.results if not result.withheld):
        results[result.sample].append(result)
    choices = _choices(view, review, loaded.sample_ids.values())
    found = []
    for sample in sorted(results, key=lambda sample: (sample.date, sample.id)):
        choice = choices.get(sample_id := loaded.sample_ids[sample])
        counts = choice.counts if choice else not sample.by_customer
        reason = choice.reason if choice and choice.review_id == review.id else ""
        found.append(ReviewSample(sample_id, sample, tuple(results[sample]), counts, reason))
    return found


def _choices(view: View, review: Review, sample_ids: Iterable[int]) -> dict[int, SampleChoice]:
    """The last choice about each sample: this review's, or that of one decided before it."""
    before = select(col(Review.id)).where(
        col(Review.state) == "recalculated",
        col(Review.decided_at) <= (review.decided_at or view.now),
    )
    about = col(SampleChoice.sample_id).in_(list(sample_ids))
    choices = [*view.all(SampleChoice, about, col(SampleChoice.review_id).in_(before))]
    if not (view.actor.is_customer and review.state in OPEN):
        choices += view.all(SampleChoice, about, col(SampleChoice.review_id) == review.id)
    return {choice.sample_id: choice for choice in choices}
