"""Pricing issued periods again on today's records, to find those that need adjusting."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import ColumnElement, select
from sqlmodel import col

from lab import InputError
from lab.common.periods import Period
from lab.common.problems import located
from overstrength.bill_changes import in_brief
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.bills.attention import swing_text
from overstrength.ledger.bills.inputs import Inputs, closed, gather
from overstrength.ledger.bills.issued import Issue, inputs_of, store_issued, workings_of
from overstrength.ledger.loose_ends.listing import Covered, LooseEnd, covered_by, relist, waived
from overstrength.ledger.settings import settings_of
from overstrength.store.cents import to_cents
from overstrength.store.tables import (
    AccountRow,
    AdjustmentDue,
    IssuedBill,
    LooseEndRow,
    RecheckDue,
    Waiver,
)
from overstrength.store.work import Snapshot, Work, in_chunks
from surcharge import Bill, Comparison


def latest_documents(
    snapshot: Snapshot, account_ids: Collection[int], since: date
) -> list[IssuedBill]:
    """For each billed period that ends on or after a day, its bill or else its last adjustment."""
    documents = snapshot.all(
        IssuedBill, col(IssuedBill.account_id).in_(account_ids), col(IssuedBill.ends) >= since
    )
    return list({(d.account_id, d.starts): d for d in documents}.values())


def inputs_today(
    snapshot: Snapshot, documents: Iterable[IssuedBill], trying_review: int | None = None
) -> Iterator[tuple[IssuedBill, Inputs]]:
    periods: dict[Period, dict[int, IssuedBill]] = defaultdict(dict)
    for document in documents:
        periods[Period(document.starts, document.ends)][document.account_id] = document
    for period, by_account in sorted(periods.items()):
        found = {i.account_id: i for i in gather(snapshot, by_account, period, trying_review)}
        for key, document in by_account.items():
            inputs = found.get(key)
            if inputs is None or inputs.stretches[0].account.closed:  # In its own currency.
                fees = inputs.stretches[0].account.fees if inputs else ()
                inputs = closed(key, period, inputs_of(snapshot, document).tariff, fees)
            yield document, inputs


def repriced(document: IssuedBill, inputs: Inputs) -> Bill:
    with located(f"{document.number} for {inputs.period.words} could no longer be priced"):
        if other := {each.tariff.currency for each in inputs.stretches} - {document.currency}:
            raise InputError(
                f"it was billed in {document.currency}, and no adjustment can be made in "
                f"{min(other)}; a change of currency must start after the last billed day"
            )
        return inputs.price(full=document.whole_bill)


def note_adjustments_due(work: Work, account_ids: Iterable[int], since: date) -> None:
    """A change that leaves an issued bill impossible to price is refused.

    An upgrade cannot be refused, so a bill that it leaves so is a loose end until it is mended.
    """
    for chunk in in_chunks(account_ids):
        if not (issued := latest_documents(work, chunk, since)):
            continue
        due, unpriced = [], []
        for document, inputs in inputs_today(work, issued):
            try:
                bill = repriced(document, inputs)
            except InputError as error:
                unpriced += _unpriced(work, document, error)
                continue
            if cents := to_cents(bill.total) - document.total_cents:
                changed = in_brief(Comparison(workings_of(work, document), bill))
                of = {"account_id": document.account_id, "bill_id": document.id}
                due.append(of | {"cents": cents, "changed": changed})
        reached = select(col(IssuedBill.id)).where(
            col(IssuedBill.account_id).in_(chunk), col(IssuedBill.ends) >= since
        )
        work.clear(AdjustmentDue, col(AdjustmentDue.bill_id).in_(reached))
        work.add_all(AdjustmentDue, due)
        relist(work, unpriced, *_unpriced_of(chunk), col(LooseEndRow.ends) >= since)


def _unpriced_of(account_ids: Sequence[int]) -> tuple[ColumnElement[bool], ...]:
    return col(LooseEndRow.account_id).in_(account_ids), col(LooseEndRow.kind) == "unpriced_bill"


def _unpriced(work: Work, document: IssuedBill, error: InputError) -> list[LooseEnd]:
    key, record = document.account_id, f"bill {document.id}"
    if waived(work, "account_id", [key])[key][record]:
        return []
    was_so = work.all(LooseEndRow, *_unpriced_of([key]), col(LooseEndRow.starts) == document.starts)
    is_upgrading = bool(work.all(RecheckDue))
    if not (was_so or is_upgrading or _was_waived(work, record, key)):
        raise error
    loose_end = LooseEnd(
        kind="unpriced_bill",
        days=Period(document.starts, document.ends),
        message=f"{'; '.join(map(str, error.problems))}.",
        remedy="The bill stands as issued. Put that right, and any adjustment will fall due.",
        covers=[Covered(record)],
        account_id=key,
    )
    return [loose_end]


def _was_waived(work: Work, record: str, account_id: int) -> bool:
    """By a waiver that has since been withdrawn."""
    waivers = work.all(Waiver, col(Waiver.account_id) == account_id)
    return any(Covered(record) in covered_by(waiver) for waiver in waivers)


@dataclass(frozen=True)
class Adjustment:
    """An issued period as it was billed and as it stands now. A negative change is a credit."""

    code: str
    name: str
    adjusts: IssuedBill
    comparison: Comparison
    inputs: Inputs
    barred: str = ""
    """Why it cannot be issued, if the tariff does not reach back so far."""
    attention: str = ""
    """What deserves a second look first."""
    changed: bool = False
    """It is not what the officer was shown, and so was not issued."""
    number: str = ""

    @property
    def cents(self) -> int:
        return to_cents(self.comparison.change)


def adjustments_of(
    snapshot: Snapshot,
    documents: Iterable[IssuedBill],
    as_of: date,
    trying_review: int | None = None,
) -> list[Adjustment]:
    found, settings = [], settings_of(snapshot)
    for document, inputs in inputs_today(snapshot, documents, trying_review):
        account, rule = (
            snapshot.get(AccountRow, document.account_id, "account"),
            inputs.tariff.review,
        )
        barred = ""
        if rule.adjust_months and document.ends < Period.months_to(as_of, rule.adjust_months).start:
            section = f" ({rule.adjust_section})" if rule.adjust_section else ""
            barred = (
                f"Refunds and back-bills reach back {rule.adjust_months} months at most{section}."
            )
        before, after = workings_of(snapshot, document), repriced(document, inputs)
        attention = ""
        if settings.is_swing(before.total, after.total):
            attention = swing_text(before.total, after.total, after.currency)
        found.append(
            Adjustment(
                code=account.code,
                name=account.name,
                adjusts=document,
                comparison=Comparison(before, after),
                inputs=inputs,
                barred=barred,
                attention=attention,
            )
        )
    return found


def issue_due(
    work: Work, due: Sequence[Adjustment], reason: str, review_id: int | None = None
) -> list[Adjustment]:
    ready = [each for each in due if each.cents and not (each.barred or each.changed)]
    issues = [
        Issue(a.inputs, a.comparison.after, a.name, a.adjusts, reason, review_id) for a in ready
    ]
    numbers = dict(
        zip((each.adjusts.id for each in ready), store_issued(work, issues), strict=True)
    )
    for chunk in in_chunks(numbers):
        work.clear(AdjustmentDue, col(AdjustmentDue.bill_id).in_(chunk))
    return [replace(each, number=numbers.get(each.adjusts.id, "")) for each in due]


def documents_due(
    snapshot: Snapshot,
    codes: Collection[str],
    period: Period | None,
    limit: int | None = None,
    offset: int = 0,
) -> Sequence[IssuedBill]:
    query = select(IssuedBill).join(AdjustmentDue, col(AdjustmentDue.bill_id) == IssuedBill.id)
    if codes:
        query = query.where(
            col(IssuedBill.account_id).in_([account_coded(snapshot, c).id for c in codes])
        )
    if period:
        query = query.where(
            col(IssuedBill.starts) <= period.end, col(IssuedBill.ends) >= period.start
        )
    newest_first = query.order_by(col(IssuedBill.starts).desc(), col(IssuedBill.id))
    return snapshot.session.scalars(newest_first.limit(limit).offset(offset)).all()
