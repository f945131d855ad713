"""Working out a period's bills, and which of them can be issued."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import ColumnElement, func, select
from sqlmodel import col

from lab import InputError
from lab.common.periods import Period
from overstrength.ledger.bills.attention import Attention, Concern, Lookout
from overstrength.ledger.bills.billed_days import last_billed_days
from overstrength.ledger.bills.hold_outs import hold_outs_in
from overstrength.ledger.bills.inputs import Inputs, gather
from overstrength.ledger.bills.issued import workings_of
from overstrength.ledger.bills.meter_attention import awaited_readings, cycle_offer, no_volume
from overstrength.ledger.settings import Settings
from overstrength.store.cents import from_cents
from overstrength.store.tables import AccountRow, AdjustmentDue, Draft, IssuedBill
from overstrength.store.work import Snapshot
from surcharge import Bill, money
from surcharge.charges.restricted import Restricted
from surcharge.stretches import Stretch, assess
from surcharge.volumes import NO_VOLUME

_LARGEST_BILL = 10**13


class RunStatus(StrEnum):
    DRAFT = "draft"
    HELD = "held"
    """It cannot be issued as it stands."""
    ISSUED = "issued"
    ISSUED_BEFORE = "issued before"


@dataclass(frozen=True)
class RunEntry:
    """One account in a billing run."""

    account_id: int
    code: str
    name: str
    status: RunStatus
    bill: Bill | None
    attention: tuple[Attention, ...] = ()
    previous: Decimal | None = None
    """The total for the last period before this one that was assessed, if in the same currency."""
    number: str = ""
    inputs: Inputs | None = None

    def has(self, concern: Concern) -> bool:
        return any(item.concern is concern for item in self.attention)


def entries_for(
    snapshot: Snapshot, account_ids: Sequence[int], period: Period, settings: Settings
) -> Iterator[RunEntry]:
    """An entry for each of a few hundred accounts. What is issued is shown as it was issued."""
    accounts = {
        a.id: a
        for a in snapshot.rows(select(AccountRow).where(col(AccountRow.id).in_(account_ids)))
    }
    previous = _previous_totals(snapshot, account_ids, period)
    ours = col(IssuedBill.account_id).in_(account_ids)
    overlapping = (col(IssuedBill.starts) <= period.end, col(IssuedBill.ends) >= period.start)
    issued = {bill.account_id: bill for bill in snapshot.all(IssuedBill, ours, *overlapping)}
    due = select(col(AdjustmentDue.bill_id), col(AdjustmentDue.cents))
    owing = dict(map(tuple, snapshot.rows(due.where(col(AdjustmentDue.account_id).in_(issued)))))
    for key, document in issued.items():
        who = (key, accounts[key].code, accounts[key].name)
        if (billed := Period(document.starts, document.ends)) != period:
            text = f"{document.number} already covers {billed.words}."
            yield RunEntry(*who, RunStatus.HELD, None, (Attention(Concern.OVERLAP, text),))
            continue
        attention = []
        if cents := owing.get(document.id):
            text = f"It would now differ by {money(from_cents(cents), document.currency)}."
            attention.append(Attention(Concern.ADJUSTMENT_DUE, text))
        bill, last = workings_of(snapshot, document), previous.get((key, document.currency))
        yield RunEntry(*who, RunStatus.ISSUED_BEFORE, bill, (*attention,), last, document.number)
    gathered = list(gather(snapshot, accounts.keys() - issued.keys(), period))
    lookout = Lookout(snapshot, gathered, settings)
    held_out = _held_out(snapshot, account_ids, period)
    billed_to = last_billed_days(snapshot, account_ids, before=period.start)
    for inputs in gathered:
        key = inputs.account_id
        who = (key, accounts[key].code, accounts[key].name)
        last = previous.get((key, inputs.tariff.currency))
        try:
            bill = _priced(inputs, settings)
        except InputError as error:
            objections = _with_offer(_objections(error, inputs), inputs, billed_to[key])
            yield RunEntry(*who, RunStatus.HELD, None, (*held_out[key], *objections), last)
        else:
            awaited = [Attention(Concern.NO_VOLUME, text) for text in awaited_readings(inputs)]
            holding = [*held_out[key], *_with_offer(awaited, inputs, billed_to[key])]
            status = RunStatus.HELD if holding else RunStatus.DRAFT
            attention = [*holding, *lookout.attention(inputs, bill, last)]
            yield RunEntry(*who, status, bill, (*attention,), last, inputs=inputs)


def _held_out(
    snapshot: Snapshot, account_ids: Sequence[int], period: Period
) -> dict[int, list[Attention]]:
    held_out: dict[int, list[Attention]] = defaultdict(list)
    for each in hold_outs_in(snapshot, account_ids, period):
        days = Period(each.starts, each.ends).words
        text = f"Held out of {days} by {each.held_by}: {each.reason.removesuffix('.')}."
        held_out[each.account_id].append(Attention(Concern.HELD_OUT, text))
    return held_out


def _priced(inputs: Inputs, settings: Settings) -> Bill:
    bill = inputs.price(full=settings.whole_bill)
    if any(_lacks_volume(stretch, inputs.period) for stretch in inputs.stretches):
        raise InputError(NO_VOLUME)
    if abs(bill.total) > _LARGEST_BILL:
        total = money(bill.total, bill.currency)
        raise InputError(f"it comes to {total}, which no bill can; check its volume and results")
    return bill


def _lacks_volume(stretch: Stretch, period: Period) -> bool:
    """A bill that charges nothing yet still needs one, since a late sample may change that."""
    if stretch.account.volume is not None or not stretch.account.sewers:
        return False
    version = stretch.tariff.version_on(stretch.days.end)
    restricts = any(isinstance(charge, Restricted) for charge in version.charges.values())
    if not (version.analytes or restricts):
        return False
    return assess(stretch, period, full=False).volume.cubic_metres is None


def _with_offer(items: Sequence[Attention], inputs: Inputs, billed_to: date) -> Sequence[Attention]:
    """Where a volume is lacking, the account may be billed by read cycle instead."""
    is_lacking = inputs.gaps or any(item.concern is Concern.NO_VOLUME for item in items)
    if is_lacking and (offer := cycle_offer(inputs, billed_to)):
        return [*items, Attention(Concern.READ_CYCLE, offer)]
    return items


def _objections(error: InputError, inputs: Inputs) -> tuple[Attention, ...]:
    return tuple(
        Attention(Concern.NO_VOLUME, no_volume(inputs))
        if problem == NO_VOLUME
        else Attention(Concern.CANNOT_PRICE, str(problem))
        for problem in error.problems
    )


def _previous_totals(
    snapshot: Snapshot, account_ids: Sequence[int], period: Period
) -> dict[tuple[int, str], Decimal]:
    """By account and currency, since dollars last month say nothing of yen in this one."""
    newest_first = (col(IssuedBill.starts).desc(), col(IssuedBill.revision).desc())
    rank = func.row_number().over(partition_by=col(IssuedBill.account_id), order_by=newest_first)
    earlier = (
        select(col(IssuedBill.account_id), col(IssuedBill.currency))
        .add_columns(col(IssuedBill.total_cents), rank.label("rank"))
        .where(col(IssuedBill.account_id).in_(account_ids), col(IssuedBill.ends) < period.start)
        .where(col(IssuedBill.assessed))
        .subquery()
    )
    rows = snapshot.rows(select(earlier).where(earlier.c.rank == 1))
    return {(key, currency): from_cents(cents) for key, currency, cents, _ in rows}


def drafts_of(period: Period) -> tuple[ColumnElement[bool], ...]:
    return col(Draft.starts) == period.start, col(Draft.ends) == period.end
