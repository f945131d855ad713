"""Issued bills as their account's customer, or an officer, may see them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from sqlalchemy import select
from sqlmodel import col

from lab import Result, Sample
from lab.common.numbers import Number
from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.bills.inputs import Inputs
from overstrength.ledger.bills.issued import bill_numbered, inputs_of, workings_of
from overstrength.ledger.bills.runs import in_run
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, IssuedBill
from surcharge import Bill, Comparison
from surcharge.comparison import what_if_stretches
from surcharge.tariff import ReviewRule

_READERS = (Role.OFFICER, Role.CUSTOMER)


@dataclass(frozen=True)
class Statement:
    """A bill or an adjustment, exactly as it was issued."""

    record: IssuedBill
    account: AccountRow
    bill: Bill
    results: tuple[Result, ...]
    """Those that it was worked out from."""
    adjusts: IssuedBill | None
    before: Bill | None
    """For an adjustment, the period as it had been billed until then."""
    adjusted_by: tuple[IssuedBill, ...]
    review: ReviewRule

    @property
    def amount(self) -> Decimal:
        """What this document charges. A credit is negative."""
        return from_cents(self.record.cents)


def statement(db: Database, actor: Actor, number: str) -> Statement:
    with db.snapshot(actor, *_READERS) as snapshot:
        record = bill_numbered(snapshot, number)
        same_period = (
            col(IssuedBill.account_id) == record.account_id,
            col(IssuedBill.starts) == record.starts,
        )
        revisions = snapshot.all(IssuedBill, *same_period)
        adjusts = revisions[record.revision - 1] if record.revision else None
        inputs = inputs_of(snapshot, record)
        return Statement(
            record=record,
            account=snapshot.all(AccountRow, col(AccountRow.id) == record.account_id)[0],
            bill=workings_of(snapshot, record),
            results=tuple(_results(inputs)),
            adjusts=adjusts,
            before=workings_of(snapshot, adjusts) if adjusts else None,
            adjusted_by=tuple(revisions[record.revision + 1 :]),
            review=inputs.tariff.review,
        )


def statement_numbers(db: Database, actor: Actor, period: Period) -> list[str]:
    """The bills that a period's run has issued, in the order of their accounts' numbers."""
    query = (
        select(col(IssuedBill.number))
        .join(AccountRow)
        .where(in_run(IssuedBill, period), col(IssuedBill.revision) == 0)
        .order_by(col(AccountRow.code), col(IssuedBill.starts))
    )
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return list(snapshot.session.scalars(query))


def statement_what_if(
    db: Database,
    actor: Actor,
    number: str,
    lowered: Mapping[str, Fraction] | None = None,
    volume: Number | None = None,
) -> Comparison:
    """What an issued bill would have come to with a share off its means, or another volume (m³)."""
    with db.snapshot(actor, *_READERS) as snapshot:
        record = bill_numbered(snapshot, number)
        inputs = inputs_of(snapshot, record)
    return what_if_stretches(
        inputs.period, inputs.stretches, lowered=lowered, volume=volume, full=record.whole_bill
    )


def _results(inputs: Inputs) -> Iterator[Result]:
    """Once each, though a site's samples may bear on several stretches."""
    seen: set[Sample] = set()
    for sewer in inputs.sewers:
        yield from (result for result in sewer.results if result.sample not in seen)
        seen.update(result.sample for result in sewer.results)
