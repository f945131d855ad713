"""Posting what has been issued to the billing system, each line once."""

from collections.abc import Callable, Collection, Sequence
from datetime import date

from sqlalchemy import func, select
from sqlmodel import col

from lab import InputError
from lab.common.advice import command, option
from overstrength.access import ACCOUNT_KEEPERS, Actor, Role
from overstrength.ledger.bills.issued import bill_numbered
from overstrength.ledger.postings.backlog import (
    Backlog,
    backlog_of,
    ids_in,
    last_posting,
    run_of,
    unposted_ids,
)
from overstrength.ledger.postings.batches import Batch, Previewed, laid_out
from overstrength.ledger.postings.codes import refuse_unknown_lines, uncoded_warning
from overstrength.ledger.postings.layout import (
    PostingLayout,
    checked,
    layout_json,
    layout_of,
    layout_words,
)
from overstrength.ledger.postings.records import store_batch, store_mark
from overstrength.ledger.postings.rows import among
from overstrength.queries import ask
from overstrength.store.database import Database
from overstrength.store.moments import start_after
from overstrength.store.tables import IssuedBill, Posting, StoredLayout
from overstrength.store.work import Work, required


def post_batch(
    db: Database,
    actor: Actor,
    deliver: Callable[[Batch], object] = lambda _batch: None,
    *,
    from_the_start: bool = False,
    as_shown: Previewed | None = None,
) -> Batch:
    """Record all that was issued since the last posting as the next batch, unless it is empty.

    `deliver` writes it out first, and if that fails nothing is recorded. `from_the_start` confirms
    that a first posting may hold old bills. What was issued after `as_shown` waits for the next.
    """
    with db.work(actor, Role.OFFICER) as work:
        bill_ids, layout = unposted_ids(work), layout_of(work)
        if as_shown:
            _refuse_if_changed(as_shown, bill_ids, layout)
            bill_ids = as_shown.bill_ids
        if bill_ids and not from_the_start:
            _refuse_old_bills(backlog_of(work, bill_ids))
        batch = laid_out(work, work.next_id(Posting), bill_ids, layout)
        if warning := uncoded_warning(batch):
            raise InputError(warning)
        if not batch.is_empty:
            store_batch(work, bill_ids, batch)
            after = {"bills": run_of(work, bill_ids).numbers, "contents": batch.control}
            work.audit("posted a batch", f"batch {batch.number}", after=after)
        deliver(batch)
    return batch


def _refuse_if_changed(shown: Previewed, bill_ids: range, layout: PostingLayout) -> None:
    if shown.bill_ids.start != bill_ids.start:
        raise InputError("someone has posted since you looked, so nothing was posted; look again")
    if shown.layout != layout:
        raise InputError("the layout has changed since you looked, so nothing was posted")


def _refuse_old_bills(backlog: Backlog) -> None:
    if backlog.may_be_posted:
        raise InputError(
            f"Nothing was posted. This first posting would hand over {backlog.words}. "
            "If the billing system has any of them already, mark those as posted"
            + command("posting mark")
            + ". If it has none, confirm that"
            + option("from-the-start")
            + "."
        )


def mark_posted(
    db: Database,
    actor: Actor,
    up_to: date | str,
    reason: str,
    confirmed: Collection[str] | None = None,
) -> tuple[int, Sequence[str]]:
    """Record that the billing system has all that was issued up to a day, or a bill's number.

    Gives the mark's number among the batches, and what there was nobody to confirm.
    """
    with db.work(actor, Role.OFFICER) as work:
        reason = required(reason, "a reason")
        backlog = backlog_of(work, _unposted_up_to(work, up_to))
        unconfirmed = ask(_mark_queries(work, backlog), confirmed)
        number = store_mark(work, backlog.run.ids, backlog.totals, reason)
        after = {"bills": backlog.words, "reason": reason}
        work.audit("marked bills as posted", f"batch {number}", after=after)
    return number, unconfirmed


def _unposted_up_to(work: Work, up_to: date | str) -> range:
    waiting = unposted_ids(work)
    if isinstance(up_to, str):
        bill = bill_numbered(work, up_to)
        if bill.id not in waiting:
            raise InputError(f"{bill.number} has been posted already")
        return range(waiting.start, bill.id + 1)
    if up_to > work.today:
        raise InputError(f"{up_to} has not come yet")
    by_then = col(IssuedBill.issued_at) < start_after(up_to)
    last = work.session.scalar(select(func.max(IssuedBill.id)).where(among(waiting), by_then))
    if last is None:
        raise InputError(
            f"nothing that waits to be posted was issued by {up_to}; "
            "give the day of issue, not the end of the billing period"
        )
    return range(waiting.start, last + 1)


def _mark_queries(work: Work, backlog: Backlog) -> list[str]:
    queries = [f"No batch will hold {backlog.words}."]
    adjusting = (among(backlog.run.ids), col(IssuedBill.revision) > 0)
    if count := work.session.scalar(select(func.count()).where(*adjusting)):
        queries.append(
            f"Adjustments among them: {count:,}. An export has each under the period that it "
            "adjusts, where it is easily missed. Check that the billing system has them."
        )
    return queries


def withdraw_mark(db: Database, actor: Actor, number: int, reason: str) -> None:
    """Let a mark's bills wait to be posted again. No batch may have come after it."""
    with db.work(actor, Role.OFFICER) as work:
        mark, last = work.get(Posting, number, "batch"), last_posting(work)
        if not mark.marked_because:
            raise InputError(f"batch {number} was posted, and only a mark can be withdrawn")
        if mark.withdrawn or last is None:
            raise InputError(f"the mark that is batch {number} is withdrawn already")
        if last.id != mark.id:
            raise InputError(
                f"batch {last.id} has come after this mark, so it stands; take any bills that the "
                "billing system lacks from the export" + command("export billing")
            )
        after = {
            "bills": run_of(work, ids_in(mark)).numbers,
            "reason": required(reason, "a reason"),
        }
        work.change(mark, withdrawn=True)
        work.audit("withdrew a mark", f"batch {number}", after=after)


def set_posting_layout(db: Database, actor: Actor, layout: PostingLayout) -> PostingLayout:
    """For batches from now on. Those that are posted keep their own."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        before, after = layout_of(work), checked(layout)
        named_before = {*before.codes, *before.rate_lines}
        refuse_unknown_lines(work, {*after.codes, *after.rate_lines} - named_before)
        if after != before:
            work.add(StoredLayout(text=layout_json(after)))
            was, now = layout_words(before), layout_words(after)
            changed = [name for name in now if was[name] != now[name]]
            work.audit(
                "changed the posting layout",
                ", ".join(changed).replace("_", " "),
                before={name: was[name] for name in changed},
                after={name: now[name] for name in changed},
            )
        return after
