"""What waits to be posted, and what has been."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.advice import command
from overstrength.access import ACCOUNT_KEEPERS, Actor, Role
from overstrength.ledger.bills.issued import bill_numbered
from overstrength.ledger.postings.backlog import (
    Backlog,
    BillRun,
    backlog_of,
    ids_in,
    run_of,
    unposted_ids,
)
from overstrength.ledger.postings.batches import Batch, laid_out
from overstrength.ledger.postings.codes import postable_lines
from overstrength.ledger.postings.layout import PostingLayout, checked, layout_of
from overstrength.ledger.postings.records import control_totals, stored_batch
from overstrength.store.database import Database
from overstrength.store.tables import Posting
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, page_of

_BILLS_IN_A_TRIAL = 12


class PostingLine(NamedTuple):
    number: int
    posted_at: datetime
    posted_by: str
    bills: BillRun
    row_count: int
    totals: Mapping[str, Decimal]
    marked_because: str
    withdrawn: bool

    @property
    def state(self) -> str:
        if self.withdrawn:
            return "withdrawn"
        return "marked" if self.marked_because else "posted"


def posting_backlog(db: Database, actor: Actor) -> Backlog | None:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        bill_ids = unposted_ids(snapshot)
        return backlog_of(snapshot, bill_ids) if bill_ids else None


def preview_batch(db: Database, actor: Actor, bill_ids: range | None = None) -> Batch:
    """What would be posted now, or of a backlog's bills."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        if bill_ids is None:
            bill_ids = unposted_ids(snapshot)
        return laid_out(snapshot, snapshot.next_id(Posting), bill_ids, layout_of(snapshot))


def posted_batch(db: Database, actor: Actor, number: int) -> Batch:
    """Just as it first was."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        posting = snapshot.get(Posting, number, "batch")
        if posting.marked_because:
            raise InputError(
                f"batch {number} only marks {run_of(snapshot, ids_in(posting)).numbers} as posted "
                "in some other way; their lines are in the export" + command("export billing")
            )
        return stored_batch(snapshot, posting)


def posting_numbered(db: Database, actor: Actor, number: int) -> PostingLine:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return _line(snapshot, snapshot.get(Posting, number, "batch"))


def posting_of(db: Database, actor: Actor, bill_number: str) -> PostingLine | None:
    """The batch or the mark that holds a bill. None while it waits."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        bill = bill_numbered(snapshot, bill_number)
        holds_it = (col(Posting.first_bill_id) <= bill.id, col(Posting.last_bill_id) >= bill.id)
        found = snapshot.all(Posting, *holds_it, ~col(Posting.withdrawn))
        return _line(snapshot, found[0]) if found else None


def find_postings(db: Database, actor: Actor, page: int = 1) -> Page[PostingLine]:
    """Newest first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        found = page_of(snapshot, select(Posting).order_by(col(Posting.id).desc()), page)
        return found.holding(_line(snapshot, row) for row in found.rows)


def all_postings(db: Database, actor: Actor) -> list[PostingLine]:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return [_line(snapshot, posting) for posting in snapshot.all(Posting)]


def _line(snapshot: Snapshot, posting: Any) -> PostingLine:
    return PostingLine(
        number=posting.id,
        posted_at=posting.posted_at,
        posted_by=posting.posted_by,
        bills=run_of(snapshot, ids_in(posting)),
        row_count=posting.row_count,
        totals=control_totals(posting),
        marked_because=posting.marked_because,
        withdrawn=posting.withdrawn,
    )


def posting_layout(db: Database, actor: Actor) -> PostingLayout:
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        return layout_of(snapshot)


def lines_to_code(db: Database, actor: Actor) -> dict[str, str]:
    """The title of each line that can have a fee code, by its key."""
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        return postable_lines(snapshot)


def try_posting_layout(db: Database, actor: Actor, layout: PostingLayout) -> Batch:
    """The newest few bills in a layout, whether or not they are posted."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        end = unposted_ids(snapshot).stop
        newest = range(max(1, end - _BILLS_IN_A_TRIAL), end)
        return laid_out(snapshot, snapshot.next_id(Posting), newest, checked(layout))
