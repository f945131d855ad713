"""Bills that wait to be posted. However many there are, they are one loose end."""

from sqlmodel import col

from lab.common.advice import command
from overstrength.ledger.loose_ends.listing import Covered, LooseEnd, covered_by
from overstrength.ledger.postings.backlog import backlog_of, unposted_ids
from overstrength.store.tables import Waiver
from overstrength.store.work import Snapshot


def unposted(snapshot: Snapshot) -> LooseEnd | None:
    """It is worked out when it is asked for, since each bill and each posting changes it."""
    if not (bill_ids := unposted_ids(snapshot)):
        return None
    # A utility that takes its bills from `export billing` need waive this only once.
    covered = Covered("posting" if bill_ids[0] == 1 else f"bills {bill_ids[0]} to {bill_ids[-1]}")
    waivers = snapshot.all(Waiver, col(Waiver.kind) == "unposted", ~col(Waiver.withdrawn))
    if any(covered in covered_by(waiver) for waiver in waivers):
        return None
    if not (backlog := backlog_of(snapshot, bill_ids)).totals:
        return None
    remedy = "Post what waits" + command("post")
    if backlog.is_first:
        remedy += ", after marking any that the billing system has already"
        remedy += command("posting mark") + ". If you never post, waive this once"
    return LooseEnd(
        kind="unposted",
        days=backlog.run.issued,
        message=f"Not yet posted to the billing system: {backlog.words}.",
        remedy=remedy + ".",
        covers=[covered],
    )
