"""The states of a review, and the moves between them."""

from lab import InputError
from overstrength.ledger.mail.outbox import link_to, tell_customers
from overstrength.ledger.notes import add_note
from overstrength.ledger.reviews.wording import state_words
from overstrength.store.tables import Review, ReviewState
from overstrength.store.work import Work

OPEN: tuple[ReviewState, ...] = ("submitted", "under review", "more information needed")

_MAY_FOLLOW: dict[ReviewState, tuple[ReviewState, ...]] = {
    "under review": ("submitted", "more information needed"),
    "more information needed": ("under review",),
    "upheld": ("under review", "more information needed"),
    "recalculated": ("under review",),
    "sampling arranged": ("under review",),
    "withdrawn": OPEN,
}


def may_become(review: Review) -> tuple[ReviewState, ...]:
    return tuple(state for state, after in _MAY_FOLLOW.items() if review.state in after)


def move(work: Work, review: Review, state: ReviewState, message: str = "") -> None:
    """Change a review's state. The message goes to the customer, as its decision if it ends it."""
    if review.state not in _MAY_FOLLOW[state]:
        now, then = state_words(review.kind, review.state), state_words(review.kind, state)
        raise InputError(f'review {review.id} is "{now}", so it cannot become "{then}"')
    before = review.state
    work.change(review, state=state)
    if state not in OPEN:
        work.change(
            review, decision=message.strip(), decided_at=work.now, decided_by=work.actor.name
        )
    add_note(work, f"{state.capitalize()}. {message}", review_id=review.id)
    after = {"state": state, "message": message}
    work.audit(
        "moved a review",
        f"review {review.id}",
        before=before,
        after=after,
        account_id=review.account_id,
    )
    link = link_to("requests", request=review.id)
    tell_customers(work, review.account_id, "request", str(review.id), link)
