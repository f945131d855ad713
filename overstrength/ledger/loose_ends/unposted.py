"""Bills that wait to be posted. However many there are, they are one loose end.

It is worked out when it is asked for, since each bill and each posting changes it.
"""

from sqlalchemy import select
from sqlmodel import col

from lab.common.advice import command
from overstrength.ledger.loose_ends.listing import Covered, LooseEnd, covered_by
from overstrength.ledger.postings.backlog import backlog_of, unposted_ids
from overstrength.ledger.postings.rows import among
from overstrength.store.tables import IssuedBill, Waiver
from overstrength.store.work import Snapshot


def oldest_unposted(snapshot: Snapshot) -> IssuedBill | None:
    """Of those that charge or credit anything. None, too, while the loose end is waived."""
    bill_ids = unposted_ids(snapshot)
    waivers = snapshot.all(Waiver, col(Waiver.kind) == "unposted", ~col(Waiver.withdrawn))
    if any(_covered(bill_ids) in covered_by(waiver) for waiver in waivers):
        return None
    charging = select(IssuedBill).where(among(bill_ids), col(IssuedBill.cents) != 0)
    return snapshot.session.scalar(charging.order_by(col(IssuedBill.id)).limit(1))


def unposted(snapshot: Snapshot) -> LooseEnd | None:
    if not oldest_unposted(snapshot):
        return None
    backlog = backlog_of(snapshot, unposted_ids(snapshot))
    remedy = "Post what waits" + command("post")
    if backlog.is_first:
        remedy += ", after marking any that the billing system has already"
        remedy += command("posting mark") + ". If you never post, waive this once"
    return LooseEnd(
        kind="unposted",
        days=backlog.run.issued,
        message=f"Not yet posted to the billing system: {backlog.words}.",
        remedy=remedy + ".",
        covers=[_covered(backlog.run.ids)],
    )


def _covered(bill_ids: range) -> Covered:
    """Before the first posting it is posting itself, so that one waiver does for good."""
    if bill_ids.start == 1:
        return Covered("posting")
    return Covered(f"bills {bill_ids.start} to {bill_ids.stop - 1}")
