"""A customer's requests: making one, and following it to its decision."""

from functools import partial

from dashboard.common import applying, review
from dashboard.customer.statements import own_account
from dashboard.ui.blocks import notice, numbered, tabs, title
from dashboard.ui.tables import listing
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.reviews import find_reviews, review_file


def show(db: Database, actor: Actor) -> None:
    if review_id := numbered("request"):
        _one(db, actor, review_id)
        return
    title("Requests", "If you disagree with a bill, ask for a review or for more sampling.")
    parts = {
        "Your requests": lambda: listing(
            partial(find_reviews, db, actor),
            partial(review.review_row, path="requests", named=len(actor.account_ids) > 1),
            "You have made no request. Choose “Ask for a review” above to make one.",
        ),
        "Ask for a review": lambda: applying.ask_for_review(db, actor, own_account(db, actor)),
        "Ask for sampling": lambda: applying.ask_for_sampling(db, actor, own_account(db, actor)),
    }
    tabs("requests", parts)


def _one(db: Database, actor: Actor, review_id: int) -> None:
    file = review_file(db, actor, review_id)
    record = file.record
    review.review_title(file, file.account.name, back=("Requests", "requests"))
    opens_on = ""
    if record.state == "more information needed":
        notice("warn", file.notes[-1].text)
        opens_on = "Messages"
    tabs("requests", review.review_tabs(db, actor, file), opens_on, request=record.id)
