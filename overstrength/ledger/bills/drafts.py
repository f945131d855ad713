"""Working out a period's bills, and noticing what an officer should look at first."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, select
from sqlmodel import col

from lab import InputError, Sample, analyte_name
from lab.common.periods import Period
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.bills.inputs import Inputs, gather
from overstrength.ledger.bills.issued import workings_of
from overstrength.ledger.days import ALWAYS, joined, within
from overstrength.ledger.loose_ends.listing import Waived, waived
from overstrength.ledger.loose_ends.unbilled import DAYS
from overstrength.ledger.results.loading import PENDING
from overstrength.ledger.samples.twins import (
    Twins,
    may_hold_twins,
    suspected_pairs,
    unsettled_twins,
)
from overstrength.ledger.settings import Settings
from overstrength.store.cents import from_cents
from overstrength.store.tables import AccountRow, AdjustmentDue, Draft, IssuedBill, Site
from overstrength.store.work import Snapshot
from surcharge import Bill, money
from surcharge.charges.restricted import Restricted
from surcharge.stretches import Stretch, assess
from surcharge.volumes import NO_VOLUME

_LARGEST_BILL = 10**13


class Concern(StrEnum):
    NO_VOLUME = "no volume"
    CANNOT_PRICE = "cannot be priced"
    OVERLAP = "overlaps an issued bill"
    CHANGED = "changed since the draft"
    EXPIRED = "expired rates"
    DOUBTFUL_TARIFF = "mistake in the tariff"
    UNASSESSED = "unassessed"
    SWING = "large swing"
    ESTIMATED = "estimated volume"
    PENDING = "awaiting approval"
    WAIVED = "waived days"
    TWINS = "possible twins"
    NEW_TERMS = "terms changed"
    ADJUSTMENT_DUE = "adjustment due"


class Attention(NamedTuple):
    concern: Concern
    text: str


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
    twins, excused = _twins_by_site(snapshot, gathered), waived(snapshot, "account_id", accounts)
    for inputs in gathered:
        key = inputs.account_id
        who = (key, accounts[key].code, accounts[key].name)
        last = previous.get((key, inputs.tariff.currency))
        try:
            bill = _priced(inputs, settings)
        except InputError as error:
            yield RunEntry(*who, RunStatus.HELD, None, _objections(error), last)
        else:
            attention = [*_twins_in(inputs, twins), *_waived_in(period, excused[key])]
            attention += _attention(inputs, bill, last, settings)
            yield RunEntry(*who, RunStatus.DRAFT, bill, (*attention,), last, inputs=inputs)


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


def _objections(error: InputError) -> tuple[Attention, ...]:
    return tuple(
        Attention(Concern.NO_VOLUME, "No volume is recorded for the whole period.")
        if problem == NO_VOLUME
        else Attention(Concern.CANNOT_PRICE, str(problem))
        for problem in error.problems
    )


def _attention(
    inputs: Inputs, bill: Bill, previous: Decimal | None, settings: Settings
) -> Iterator[Attention]:
    if bill.expired:
        yield Attention(Concern.EXPIRED, f"The rates of {bill.tariff} have expired.")
    for tariff in dict.fromkeys(stretch.tariff for stretch in inputs.stretches):
        yield from (Attention(Concern.DOUBTFUL_TARIFF, text) for text in tariff.warnings)
    if bill.unassessed:
        names = ", ".join(map(analyte_name, bill.unassessed))
        yield Attention(Concern.UNASSESSED, f"Not assessed: {names}.")
    if previous is not None and settings.is_swing(previous, bill.total):
        yield Attention(Concern.SWING, swing_text(previous, bill.total, bill.currency))
    if any(stretch.account.estimated for stretch in inputs.stretches):
        yield Attention(Concern.ESTIMATED, "The volume is an estimate.")
    results = (result for sewer in inputs.sewers for result in sewer.results)
    if settings.second_approval and any(result.withheld == PENDING for result in results):
        yield Attention(Concern.PENDING, "Some results are awaiting approval, and do not count.")
    if inputs.stretches[0].account.closed:
        yield Attention(Concern.NEW_TERMS, "The account is closed, so this holds only its fees.")
    elif inputs.stretches[0].days != inputs.period:
        parts = "; ".join(stretch.days.words for stretch in inputs.stretches)
        text = f"The account opened, closed or changed in the period. It is billed for {parts}."
        yield Attention(Concern.NEW_TERMS, text)


def _twins_by_site(snapshot: Snapshot, gathered: Sequence[Inputs]) -> dict[str, list[Twins]]:
    """Only sites with linked, close or suspected samples need the closer look."""
    suspected = site_names(snapshot, {site_id for site_id, *_ in suspected_pairs(snapshot, ALWAYS)})
    doubtful: set[Sample] = set()
    for sewer in (sewer for inputs in gathered for sewer in inputs.sewers):
        samples = set(map(attrgetter("sample"), sewer.results))
        if sewer.site in suspected.values() or may_hold_twins(samples):
            doubtful |= samples
    twins: dict[str, list[Twins]] = defaultdict(list)
    if doubtful:
        sites = select(col(Site.id)).where(col(Site.name).in_({s.site for s in doubtful}))
        days = Period(min(s.date for s in doubtful), date.max)
        for pair in unsettled_twins(snapshot, snapshot.session.scalars(sites).all(), days):
            for site in {pair.first.sample.site, pair.second.sample.site}:
                twins[site].append(pair)
    return twins


def _twins_in(inputs: Inputs, twins: Mapping[str, Sequence[Twins]]) -> Iterator[Attention]:
    pairs = {str(pair): pair for sewer in inputs.sewers for pair in twins.get(sewer.site, ())}
    for text, pair in pairs.items():
        both = (pair.first.sample, pair.second.sample)
        if any(result.sample in both for sewer in inputs.sewers for result in sewer.results):
            yield Attention(Concern.TWINS, text)


def _waived_in(period: Period, excused: Waived) -> Iterator[Attention]:
    for days in joined(within(period, excused[DAYS])):
        text = f"{days.words} was waived as a loose end, and may have been billed in another way."
        yield Attention(Concern.WAIVED, text)


def swing_text(before: Decimal, after: Decimal, currency: str) -> str:
    return f"The total moves from {money(before, currency)} to {money(after, currency)}."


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
