"""Customers' requests, for a review or for more sampling."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Upload
from overstrength.access import Actor, Role
from overstrength.ledger.adjustments import Adjustment
from overstrength.ledger.bills.issued import inputs_of, workings_of
from overstrength.ledger.imports.files import original
from overstrength.ledger.reviews.checks import Check, checks
from overstrength.ledger.reviews.evidence import (
    ReviewSample,
    bills_under,
    recalculated,
    samples_in_question,
)
from overstrength.ledger.reviews.states import OPEN
from overstrength.store.database import Database
from overstrength.store.tables import (
    AccountRow,
    IssuedBill,
    Note,
    Review,
    ReviewKind,
    ReviewState,
    StoredFile,
)
from overstrength.store.work import Snapshot, local
from overstrength.views.paging import Page, matching, page_of
from overstrength.views.scope import Holder, of_account
from surcharge import Comparison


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
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        query = (
            select(Review, col(AccountRow.code), col(AccountRow.name))
            .join(AccountRow)
            .where(of_account(snapshot, Review.account_id))
            .where(matching(search, AccountRow.code, AccountRow.name))
            .order_by(is_open.desc(), col(Review.id).desc())
        )
        found = page_of(snapshot, query.where(is_open) if only_open else query, page)
    return found.holding(
        ReviewLine(r.id, Holder(r.code, r.name), r.kind, r.state, r.submitted_at, r.grounds)
        for r in found.rows
    )


@dataclass(frozen=True)
class Attachment:
    id: int
    name: str
    purpose: str


@dataclass(frozen=True)
class ReviewFile:
    """Everything about a review. A customer sees the officer's choices only once it is decided."""

    record: Review
    account: AccountRow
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
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        review = snapshot.get(Review, review_id, "review")
        bills = bills_under(snapshot, review)
        documents = snapshot.all(StoredFile, col(StoredFile.review_id) == review.id)
        samples = samples_in_question(snapshot, review, bills)
        tariff = inputs_of(snapshot, bills[0]).tariff if bills else None
        theirs = [each.sample for each in samples if each.sample.by_customer is True]
        submitted = local(review.submitted_at).date()
        return ReviewFile(
            record=review,
            account=snapshot.all(AccountRow, col(AccountRow.id) == review.account_id)[0],
            charges=tuple(json.loads(review.charges)),
            section=tariff.review.section if tariff else "",
            bills=tuple(bills),
            checks=tuple(checks(tariff, submitted, bills, theirs, documents)) if tariff else (),
            samples=tuple(samples),
            attachments=tuple(Attachment(d.id, d.name, d.purpose) for d in documents),
            notes=tuple(snapshot.all(Note, col(Note.review_id) == review.id)),
            outcomes=tuple(
                (document, _before_and_after(snapshot, document))
                for document in snapshot.all(IssuedBill, col(IssuedBill.review_id) == review.id)
            ),
        )


def review_attachment(db: Database, actor: Actor, review_id: int, attachment_id: int) -> Upload:
    with db.snapshot(actor, Role.OFFICER, Role.CUSTOMER) as snapshot:
        review = snapshot.get(Review, review_id, "review")
        for stored in snapshot.all(StoredFile, col(StoredFile.review_id) == review.id):
            if stored.id == attachment_id:
                return original(stored)
        raise InputError(f"review {review_id} has no attachment {attachment_id}")


def try_recalculating(db: Database, actor: Actor, review_id: int) -> list[Adjustment]:
    """Each bill under review as it was billed, and with the samples as they are now chosen."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return recalculated(snapshot, snapshot.get(Review, review_id, "review"))


def _before_and_after(snapshot: Snapshot, adjustment: IssuedBill) -> Comparison:
    (earlier,) = snapshot.all(
        IssuedBill,
        col(IssuedBill.account_id) == adjustment.account_id,
        col(IssuedBill.starts) == adjustment.starts,
        col(IssuedBill.revision) == adjustment.revision - 1,
    )
    return Comparison(workings_of(snapshot, earlier), workings_of(snapshot, adjustment))
