"""Gathering what the calculators need to price accounts for a period."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from sqlmodel import col

import surcharge
from lab import Problem
from lab.common.periods import Period
from lab.common.problems import refuse
from overstrength.ledger.accounts.timeline import Span, Timeline
from overstrength.ledger.added_charges import charges_dated_in, fees_among, load_from
from overstrength.ledger.bills.site_results import SiteResults
from overstrength.ledger.days import months_of, within
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.volumes.meters import (
    SEWER_FLOW,
    Meters,
    RecordedVolume,
    bearing_on,
    volumes_of,
)
from overstrength.ledger.volumes.records import WATER
from overstrength.store.cents import from_cents
from overstrength.store.tables import AddedCharge, Hold
from overstrength.store.work import Snapshot, in_chunks
from surcharge import Fee, Sewer, Tariff
from surcharge.account import volume_on
from surcharge.billing import price_stretches
from surcharge.charges.service import Consumption, SeasonalCap
from surcharge.facts import share_of_facts
from surcharge.stretches import Stretch


@dataclass(frozen=True)
class Inputs:
    """Everything that one bill is worked out from."""

    account_id: int
    period: Period
    stretches: Sequence[Stretch]
    gaps: tuple[Problem, ...] = ()
    """Readings that cover only part of the period, and so stop it from being priced."""
    meters: Sequence[Meters] = ()
    """Each stretch's volumes on record, for saying what they lack."""

    @property
    def tariff(self) -> Tariff:
        """The one that the account ended the period on."""
        return self.stretches[-1].tariff

    @property
    def sewers(self) -> list[Sewer]:
        return [sewer for stretch in self.stretches for sewer in stretch.account.sewers]

    def price(self, *, full: bool) -> surcharge.Bill:
        refuse(self.gaps)
        return price_stretches(self.period, self.stretches, full=full)


def gather(
    snapshot: Snapshot, account_ids: Iterable[int], period: Period, trying_review: int | None = None
) -> Iterator[Inputs]:
    """The inputs of each account that was open in the period, or has a fee dated in it.

    With `trying_review`, that review's choice of samples counts as if it had been decided.
    """
    for chunk in in_chunks(account_ids):
        timeline, added_charges = (
            Timeline.of_accounts(snapshot, chunk),
            charges_dated_in(snapshot, chunk, period),
        )
        spans = {key: found for key in chunk if (found := timeline.during(key, period))}
        if spans:
            records = _PeriodRecords(snapshot, timeline, spans, period, trying_review)
            yield from (records.inputs(key, added_charges[key]) for key in spans)
        for key in added_charges.keys() - spans.keys():
            fees, last = fees_among(added_charges[key]), timeline.nearest(key, period.end)
            if fees and last:
                yield closed(key, period, tariff_named(snapshot, last.tariff), fees)


def closed(account_id: int, period: Period, tariff: Tariff, fees: Sequence[Fee] = ()) -> Inputs:
    """The inputs of an account that was not open on any day of the period."""
    account = surcharge.Account(fees=fees, closed=True)
    return Inputs(account_id, period, [Stretch(period, tariff, account)])


class _PeriodRecords:
    """The results, volumes and holds of a few hundred accounts, loaded together."""

    def __init__(
        self,
        snapshot: Snapshot,
        timeline: Timeline,
        spans: Mapping[int, Sequence[Span]],
        period: Period,
        trying_review: int | None,
    ) -> None:
        self._timeline, self._spans, self._period = timeline, spans, period
        every_span = [span for own in spans.values() for span in own]
        self._tariffs = {span.tariff: tariff_named(snapshot, span.tariff) for span in every_span}
        self._holds: dict[int, list[Hold]] = defaultdict(list)
        for hold in snapshot.all(
            Hold, col(Hold.account_id).in_(spans), col(Hold.since) < period.end
        ):
            self._holds[hold.account_id].append(hold)
        first_day = min(self._window(key, span).start for key in spans for span in spans[key])
        site_ids = {site_id for span in every_span for site_id in span.site_ids}
        self._results = SiteResults(
            snapshot, site_ids, Period(first_day, period.end), trying_review
        )
        days = _volume_days(self._tariffs.values(), period)
        self._volumes: Mapping[int, list[RecordedVolume]] = volumes_of(
            snapshot, timeline, spans.keys(), *bearing_on(days)
        )

    def inputs(self, account_id: int, added_charges: Sequence[AddedCharge]) -> Inputs:
        spans, stretches = self._spans[account_id], []
        gaps: list[Problem] = []
        every_meters = [Meters(self._volumes[account_id], span.days, gaps) for span in spans]
        for span, meters in zip(spans, every_meters, strict=True):
            own = [added for added in added_charges if added.day in span.days]
            site_ids = sorted(span.site_ids, key=self._timeline.site_names.__getitem__)
            account = surcharge.Account(
                volume=meters.volume(WATER),
                sewers=[self._sewer(account_id, span, site_id, meters) for site_id in site_ids],
                facts=self._facts(account_id, span) | self._recorded_facts(span, meters, own),
                loads=[load_from(added) for added in own if added.kind == "hauled"],
                fees=fees_among(added_charges) if span is spans[-1] else (),
                estimated=bool(meters.readings(["estimated"])),
                readings=meters.billed_readings(),
            )
            stretches.append(Stretch(span.days, self._tariffs[span.tariff], account))
        return Inputs(account_id, self._period, stretches, tuple(gaps), every_meters)

    def _sewer(self, account_id: int, span: Span, site_id: int, meters: Meters) -> Sewer:
        timeline, site = self._timeline, self._timeline.site_names[site_id]
        days = within(self._window(account_id, span), timeline.days_at(account_id, site_id))
        sewer = self._results.sewer(site, account_id, days)
        if (flow := meters.volume(SEWER_FLOW, site_id, f"the flow at {site}")) is not None:
            sewer = replace(sewer, flow=flow, readings=meters.readings(SEWER_FLOW, site_id))
        if permits := [
            permit
            for _, holder, permit in timeline.permits(site_id)
            if holder == account_id and self._period.overlap(Period(permit.start, permit.end))
        ]:
            sewer = replace(sewer, permits=permits)
        return sewer

    def _window(self, account_id: int, span: Span) -> Period:
        """The days whose samples can bear on a span."""
        rule = self._tariffs[span.tariff].averaging
        so_far = rule.up_to(span.days, self._period)
        starts = [so_far.start, rule.window(so_far).start]
        if held_since := self._held_since(account_id, span):
            starts.append(rule.window(Period.month_of(held_since)).start)
        return Period(min(starts), so_far.end)

    def _held_since(self, account_id: int, span: Span) -> date | None:
        rule = self._tariffs[span.tariff].averaging
        for hold in reversed(self._holds[account_id] if rule.hold_section else ()):
            if hold.since < rule.up_to(span.days, self._period).end <= (hold.until or date.max):
                return hold.since
        return None

    def _facts(self, account_id: int, span: Span) -> dict[str, str]:
        spans, declared = self._spans[account_id], self._tariffs[span.tariff].facts
        facts = {key: value for key, value in span.facts.items() if key in declared}
        if len(spans) > 1:
            share = Fraction(span.days.days, sum(each.days.days for each in spans))
            facts = share_of_facts(facts, share, is_last=span is spans[-1])
        if held_since := self._held_since(account_id, span):
            facts["held_since"] = str(held_since)
        return facts

    def _recorded_facts(
        self, span: Span, meters: Meters, added_charges: Sequence[AddedCharge]
    ) -> dict[str, str]:
        """The facts that follow from the volumes and costs on record."""
        facts = {}
        if (metered := meters.volume(["sewer_metered"], what="sewer metering")) is not None:
            facts["sewer_metered"] = f"{metered} m3"
        if credits := meters.credits():
            facts["sewer_credit"] = f"{volume_on(span.days, credits)} m3"
        if costs := sum(added.cents for added in added_charges if added.kind == "lab_costs"):
            facts["lab_costs"] = str(from_cents(costs))
        for cap in _caps(self._tariffs[span.tariff], span.days.end):
            average = None if cap.fact in span.facts else meters.off_season_average(cap.months)
            if average is not None:
                facts[cap.fact] = f"{average} m3"
        return facts


def _caps(tariff: Tariff, day: date) -> list[SeasonalCap]:
    charges = tariff.version_on(day).charges.values()
    return [charge.cap for charge in charges if isinstance(charge, Consumption) and charge.cap]


def _volume_days(tariffs: Iterable[Tariff], period: Period) -> Period:
    """A seasonal cap looks back over the year before."""
    months = {month.start.month for month in months_of(period)}
    if any(months & set(cap.months) for tariff in tariffs for cap in _caps(tariff, period.end)):
        return Period(Period.months_to(period.start, 13).start, period.end)
    return period
