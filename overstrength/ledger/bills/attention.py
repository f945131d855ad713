"""What an officer should look at before a bill is issued."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import ColumnElement, select
from sqlmodel import col

from lab import Sample, analyte_name
from lab.common.periods import Period
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.bench.doubts import ResultInDoubt, results_in_doubt
from overstrength.ledger.bills.inputs import Inputs
from overstrength.ledger.bills.meter_attention import meter_remarks
from overstrength.ledger.days import ALWAYS, joined, within
from overstrength.ledger.loose_ends.listing import Waived, waived
from overstrength.ledger.loose_ends.unbilled import DAYS
from overstrength.ledger.results.loading import PENDING
from overstrength.ledger.reviews.states import OPEN
from overstrength.ledger.samples.twins import (
    Twins,
    may_hold_twins,
    suspected_pairs,
    unsettled_twins,
)
from overstrength.ledger.settings import Settings
from overstrength.store.tables import Review, Site
from overstrength.store.work import Snapshot
from surcharge import Bill, money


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
    IN_DOUBT = "changed at the bench"
    NEW_TERMS = "terms changed"
    ADJUSTMENT_DUE = "adjustment due"
    UNDER_REVIEW = "under review"
    HELD_OUT = "held out"
    READ_CYCLE = "can be billed by read cycle"
    READINGS = "meter readings"


class Attention(NamedTuple):
    concern: Concern
    text: str


class Lookout:
    """What is known of a few hundred accounts, beyond what their bills are worked out from."""

    def __init__(self, snapshot: Snapshot, gathered: Sequence[Inputs], settings: Settings) -> None:
        account_ids = [inputs.account_id for inputs in gathered]
        self._settings = settings
        self._twins = _twins_by_site(snapshot, gathered)
        self._in_doubt = results_in_doubt(snapshot)
        self._excused = waived(snapshot, "account_id", account_ids)
        self._reviews = open_reviews(snapshot, col(Review.account_id).in_(account_ids))

    def attention(self, inputs: Inputs, bill: Bill, previous: Decimal | None) -> list[Attention]:
        return [
            *_under_review(self._reviews[inputs.account_id]),
            *_twins_in(inputs, self._twins),
            *_doubts_in(inputs, self._in_doubt),
            *_waived_in(inputs.period, self._excused[inputs.account_id]),
            *(Attention(Concern.READINGS, text) for text in meter_remarks(inputs)),
            *_about_the_bill(inputs, bill, previous, self._settings),
        ]


def open_reviews(snapshot: Snapshot, which: ColumnElement[bool]) -> dict[int, list[int]]:
    """The numbers of the reviews that await a decision, by account."""
    reviews: dict[int, list[int]] = defaultdict(list)
    is_open = (col(Review.kind) == "review", col(Review.state).in_(OPEN))
    for review in snapshot.all(Review, which, *is_open):
        reviews[review.account_id].append(review.id)
    return reviews


def _under_review(review_ids: Sequence[int]) -> Iterator[Attention]:
    for number in review_ids:
        text = f"The account is under review, and the decision on review {number} may change this."
        yield Attention(Concern.UNDER_REVIEW, text)


def _about_the_bill(
    inputs: Inputs, bill: Bill, previous: Decimal | None, settings: Settings
) -> Iterator[Attention]:
    if bill.expired:
        yield Attention(Concern.EXPIRED, f"The rates of {bill.tariff} have expired.")
    for tariff in dict.fromkeys(stretch.tariff for stretch in inputs.stretches):
        yield from (Attention(Concern.DOUBTFUL_TARIFF, text) for text in tariff.warnings)
    if bill.unassessed:
        names = ", ".join(map(analyte_name, bill.unassessed))
        yield Attention(Concern.UNASSESSED, f"Not assessed: {names}.")
    if previous is not None and bill.assessed and settings.is_swing(previous, bill.total):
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


def _doubts_in(inputs: Inputs, in_doubt: Sequence[ResultInDoubt]) -> Iterator[Attention]:
    for each in in_doubt:
        results = (r for sewer in inputs.sewers if sewer.site == each.site for r in sewer.results)
        if any(map(each.may_be, results)):
            yield Attention(Concern.IN_DOUBT, f"{each} Ask the lab to settle it before you issue.")


def _waived_in(period: Period, excused: Waived) -> Iterator[Attention]:
    for days in joined(within(period, excused[DAYS])):
        text = f"{days.words} was waived as a loose end, and may have been billed in another way."
        yield Attention(Concern.WAIVED, text)


def swing_text(before: Decimal, after: Decimal, currency: str) -> str:
    return f"The total moves from {money(before, currency)} to {money(after, currency)}."
