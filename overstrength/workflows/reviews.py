"""The officer's side of a review: the choice of samples, and the decision."""

from collections.abc import Mapping

from lab import InputError
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import accounts_at, sites_of
from overstrength.ledger.adjustments import Adjustment, issue_due
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.duties.arranged import Arrangement, arrange
from overstrength.ledger.reviews.evidence import bills_under, recalculated, samples_in_question
from overstrength.ledger.reviews.states import move
from overstrength.store.database import Database
from overstrength.store.tables import (
    Review,
    SampleChoice,
)
from overstrength.store.work import required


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
        samples = {
            each.id: each for each in samples_in_question(work, review, bills_under(work, review))
        }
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
        due = recalculated(work, review)
        if as_shown is not None and as_shown != {each.adjusts.id: each.cents for each in due}:
            raise InputError("the amounts have changed since you saw them; look again, and decide")
        issued = issue_due(work, due, f"Review {review.id}: {review.decision}", review.id)
        sharing = accounts_at(work, sites_of(work, [review.account_id]))
        amounts_changed(work, sharing | {review.account_id})
        return issued


def uphold(db: Database, actor: Actor, review_id: int, decision: str) -> None:
    """Decide that the bills stand, or that no more sampling is called for."""
    with db.work(actor, Role.OFFICER) as work:
        review = work.get(Review, review_id, "review")
        move(work, review, "upheld", required(decision, "the decision's reasons"))


def arrange_sampling(
    db: Database, actor: Actor, review_id: int, decision: str, wanted: Arrangement | None = None
) -> None:
    """Answer a request by saying when the site will be sampled, which puts that in the plan."""
    with db.work(actor, Role.OFFICER) as work:
        review = work.get(Review, review_id, "review")
        move(work, review, "sampling arranged", required(decision, "what was arranged"))
        if not arrange(work, review, wanted or Arrangement()):
            work.notices.append(
                "The account has no site, so this sampling will join the plan once it is given one."
            )
