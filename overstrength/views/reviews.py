"""Customers' requests, for a review or for more sampling."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.reviews.states import OPEN
from overstrength.store.database import Database
from overstrength.store.tables import Account, Review, ReviewKind, ReviewState
from overstrength.views.paging import Page, matching, page_of
from overstrength.views.scope import Holder, of_account


class ReviewLine(NamedTuple):
    id: int
    holder: Holder
    kind: ReviewKind
    state: ReviewState
    submitted_at: datetime
    grounds: str


def find_reviews(
    db: Database, actor: Actor, search: str = "", *, only_open: bool = False, page: int = 1
) -> Page[ReviewLine]:
    """Those still open first, then the newest. A customer finds only their own."""
    is_open = col(Review.state).in_(OPEN)
    with db.view(actor, Role.OFFICER, Role.CUSTOMER) as view:
        query = (
            select(Review, col(Account.code), col(Account.name))
            .join(Account)
            .where(of_account(view, Review.account_id))
            .where(matching(search, Account.code, Account.name))
            .order_by(is_open.desc(), col(Review.id).desc())
        )
        found = page_of(view, query.where(is_open) if only_open else query, page)
    return found.holding(
        ReviewLine(r.id, Holder(r.code, r.name), r.kind, r.state, r.submitted_at, r.grounds)
        for r in found.rows
    )
