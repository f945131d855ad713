"""Keeping batches and marks, and checking that they hold each bill once."""

import json
import zlib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache

from pydantic import TypeAdapter
from sqlmodel import col

from overstrength.explain import totals_text
from overstrength.ledger.postings.backlog import charged_by, ids_in
from overstrength.ledger.postings.batches import Batch
from overstrength.store.cents import in_currency, to_cents
from overstrength.store.tables import Posting, PostingContents
from overstrength.store.work import Snapshot, Work


def store_batch(work: Work, bill_ids: range, batch: Batch) -> None:
    posting = work.add(_posting(work, bill_ids, batch.totals, row_count=len(batch.rows)))
    compressed = zlib.compress(_adapter().dump_json(batch), level=1)
    work.add(PostingContents(posting_id=posting.id, compressed=compressed))


def store_mark(work: Work, bill_ids: range, totals: Mapping[str, Decimal], reason: str) -> int:
    return work.add(_posting(work, bill_ids, totals, marked_because=reason)).id


def _posting(
    work: Work,
    bill_ids: range,
    totals: Mapping[str, Decimal],
    *,
    row_count: int = 0,
    marked_because: str = "",
) -> Posting:
    return Posting(
        first_bill_id=bill_ids[0],
        last_bill_id=bill_ids[-1],
        posted_at=work.now,
        posted_by=work.actor.name,
        row_count=row_count,
        totals=json.dumps({currency: to_cents(total) for currency, total in totals.items()}),
        marked_because=marked_because,
    )


def control_totals(posting: Posting) -> dict[str, Decimal]:
    stored = json.loads(posting.totals)
    return {currency: in_currency(cents, currency) for currency, cents in stored.items()}


def stored_batch(snapshot: Snapshot, posting: Posting) -> Batch:
    (contents,) = snapshot.all(PostingContents, col(PostingContents.posting_id) == posting.id)
    return _adapter().validate_json(zlib.decompress(contents.compressed))


@cache
def _adapter() -> TypeAdapter[Batch]:
    return TypeAdapter(Batch)


def posting_faults(snapshot: Snapshot) -> Iterator[str]:
    """Each batch must start where the last ended, and add up to what its bills charge."""
    next_bill = 1
    for posting in snapshot.all(Posting, ~col(Posting.withdrawn)):
        if posting.first_bill_id != next_bill:
            fault = "repeats" if posting.first_bill_id < next_bill else "skips"
            yield f"batch {posting.id} {fault} bills: it should start at bill {next_bill}"
        next_bill = posting.last_bill_id + 1
        try:
            yield from _total_faults(snapshot, posting)
        except (ValueError, TypeError, AttributeError, zlib.error):
            yield f"batch {posting.id}: its stored rows or totals cannot be read"


def _total_faults(snapshot: Snapshot, posting: Posting) -> Iterator[str]:
    control = control_totals(posting)
    sums = {"bills": charged_by(snapshot, ids_in(posting))}
    if not posting.marked_because:
        batch = stored_batch(snapshot, posting)
        sums["rows"] = batch.totals
        if len(batch.rows) != posting.row_count:
            yield f"batch {posting.id} counts {posting.row_count} rows, but has {len(batch.rows)}"
    for source, totals in sums.items():
        if _without_zeros(totals) != _without_zeros(control):
            yield (
                f"batch {posting.id} has a control total of {totals_text(control.items())}, "
                f"but its {source} come to {totals_text(totals.items()) or 'nothing'}"
            )


def _without_zeros(totals: Mapping[str, Decimal]) -> dict[str, Decimal]:
    return {currency: total for currency, total in totals.items() if total}
