"""Gathering what the calculators need to price accounts for a period."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from sqlalchemy import or_, select
from sqlmodel import col

import surcharge
from lab import Result
from lab.periods import Period
from overstrength.ledger import volumes
from overstrength.ledger.results import load
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.terms import Span, during, site_names, spans_of
from overstrength.store.tables import Extra, Hold, Review, SampleChoice, SampleRow, SitePermit
from overstrength.store.work import View, in_chunks
from surcharge import Fee, HauledLoad, Sewer, Tariff
from surcharge.charges.restricted import Restricted
from surcharge.charges.service import Consumption, SeasonalCap

NOT_ADMITTED = "the customer's own sample, not admitted by a review"


@dataclass(frozen=True)
class Inputs:
    """Everything that one bill is worked out from."""

    account_id: int
    tariff: Tariff
    period: Period
    account: surcharge.Account
    terms_changed: bool = False

    def price(self, *, full: bool) -> surcharge.Bill:
        return surcharge.price(self.tariff, self.period, self.account, full=full)


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def to_cents(amount: Decimal) -> int:
    return int(amount.scaleb(2))


def gather(
    view: View, account_ids: Iterable[int], period: Period, trying_review: int | None = None
) -> Iterator[Inputs]:
    """The inputs of each account that was open in the period, on its terms at the period's end.

    With `trying_review`, that review's choice of samples counts as if it had been decided.
    """
    for chunk in in_chunks(account_ids):
        histories = {key: during(spans, period) for key, spans in spans_of(view, chunk).items()}
        spans = {key: history[-1] for key, history in sorted(histories.items()) if history}
        if not spans:
            continue
        tariffs = {key: tariff_named(view, span.tariff) for key, span in spans.items()}
        holds = _holds(view, chunk, period)
        windows = {key: _window(tariffs[key], period, holds.get(key)) for key in spans}
        sites = site_names(view, {site for span in spans.values() for site in span.site_ids})
        evidence = _Evidence(view, sites, min(windows.values()), trying_review)
        readings = volumes.readings_of(view, chunk, _volume_days(set(tariffs.values()), period))
        extras, permitted = _extras(view, chunk, period), _permitted(view, sites, period)
        for key, span in spans.items():
            mine, tariff = readings[key], tariffs[key]
            facts = _facts(tariff, span, period, mine, extras[key], permitted)
            if key in holds and tariff.averaging.hold_section:
                facts["held_since"] = str(holds[key])
            water = volumes.overlapping(mine, period, volumes.WATER)
            account = surcharge.Account(
                volume=volumes.complete(water, period),
                sewers=[
                    evidence.sewer(sites[site], key, windows[key], _flow(mine, period, site))
                    for site in sorted(span.site_ids, key=sites.__getitem__)
                ],
                facts=facts,
                loads=[_load(extra) for extra in extras[key] if extra.kind == "hauled"],
                fees=[
                    Fee(extra.title, from_cents(extra.cents), extra.section)
                    for extra in extras[key]
                    if extra.kind in ("fee", "penalty")
                ],
                estimated=any(reading.basis == "estimated" for reading in water),
            )
            whole = span.days.start <= period.start and period.end <= span.days.end
            yield Inputs(key, tariff, period, account, terms_changed=not whole)


def _window(tariff: Tariff, period: Period, held_since: date | None) -> Period:
    """The days whose samples can bear on a bill."""
    starts = [period.start, tariff.averaging.window(period).start]
    if held_since:
        starts.append(tariff.averaging.window(Period.month_of(held_since)).start)
    return Period(min(starts), period.end)


class _Evidence:
    """The results at some sites, with the choices that reviews have made about them."""

    def __init__(
        self, view: View, sites: Collection[int], days: Period, trying: int | None
    ) -> None:
        wanted = (
            col(SampleRow.site_id).in_(sites),
            col(SampleRow.day).between(days.start, days.end),
        )
        owners = select(col(SampleRow.id), col(Review.account_id)).join(Review).where(*wanted)
        self._owners: dict[int, int] = dict(map(tuple, view.rows(owners)))
        barred = dict.fromkeys(self._owners, NOT_ADMITTED)
        choices = (
            select(SampleChoice)
            .join(SampleRow, col(SampleRow.id) == SampleChoice.sample_id)
            .join(Review, col(Review.id) == SampleChoice.review_id)
            .where(*wanted, or_(col(Review.state) == "recalculated", col(Review.id) == trying))
        )
        for choice in view.rows(choices.order_by(col(SampleChoice.id))):
            excluded = f"excluded by review {choice.review_id}: {choice.reason}"
            barred[choice.sample_id] = "" if choice.counts else excluded
        self._loaded = load(view, *wanted, barred=barred)
        self._days, self._by_site = days, self._loaded.by_site()

    def sewer(self, site: str, account_id: int, window: Period, flow: Fraction | None) -> Sewer:
        results = self._by_site[site]
        if window != self._days:
            results = [result for result in results if result.sample.date >= window.start]
        if not self._owners:
            return Sewer(site, results, flow)
        results = [result for result in results if not self._private(result, account_id)]
        admitted = {r.sample.id for r in results if r.sample.by_customer and not r.withheld}
        return Sewer(site, results, flow, tuple(sorted(admitted)))

    def _private(self, result: Result, account_id: int) -> bool:
        """On a shared sewer, a neighbour's own samples stay unseen until they count."""
        if not (result.sample.by_customer and result.withheld):
            return False
        return self._owners[self._loaded.sample_ids[result.sample]] != account_id


def _holds(view: View, account_ids: Sequence[int], period: Period) -> dict[int, date]:
    holds = view.all(Hold, col(Hold.account_id).in_(account_ids), col(Hold.since) < period.end)
    return {h.account_id: h.since for h in holds if h.until is None or period.end <= h.until}


def _extras(view: View, account_ids: Sequence[int], period: Period) -> dict[int, list[Extra]]:
    extras: dict[int, list[Extra]] = defaultdict(list)
    dated = col(Extra.day).between(period.start, period.end)
    for extra in view.all(
        Extra, col(Extra.account_id).in_(account_ids), dated, ~col(Extra.cancelled)
    ):
        extras[extra.account_id].append(extra)
    return extras


def _permitted(view: View, site_ids: Collection[int], period: Period) -> set[int]:
    current = (col(SitePermit.starts) <= period.end, col(SitePermit.ends) >= period.start)
    permits = view.all(SitePermit, col(SitePermit.site_id).in_(site_ids), *current)
    return {permit.site_id for permit in permits if not permit.revoked}


def _volume_days(tariffs: Iterable[Tariff], period: Period) -> Period:
    """A seasonal cap looks back over the year before."""
    charges = (c for tariff in tariffs for c in tariff.version_on(period.end).charges.values())
    if any(
        isinstance(c, Consumption) and c.cap and period.end.month in c.cap.months for c in charges
    ):
        return Period(min(period.start, Period.months_to(period.end, 13).start), period.end)
    return period


def _flow(readings: Sequence[volumes.Reading], period: Period, site_id: int) -> Fraction | None:
    bases = (*volumes.WATER, "sewer_metered")
    return volumes.complete(volumes.overlapping(readings, period, bases, site_id), period)


def _facts(
    tariff: Tariff,
    span: Span,
    period: Period,
    readings: Sequence[volumes.Reading],
    extras: Sequence[Extra],
    permitted: Collection[int],
) -> dict[str, str]:
    """The account's own facts, and those that follow from its records."""
    facts = {key: value for key, value in span.facts.items() if key in tariff.facts}
    metered = volumes.complete(volumes.overlapping(readings, period, ["sewer_metered"]), period)
    if metered is not None:
        facts["sewer_metered"] = f"{metered} m3"
    if credits := volumes.overlapping(readings, period, ["credit"]):
        facts["sewer_credit"] = f"{volumes.prorated(credits, period)} m3"
    if costs := sum(extra.cents for extra in extras if extra.kind == "lab_costs"):
        facts["lab_costs"] = str(from_cents(costs))
    for charge in tariff.version_on(period.end).charges.values():
        if isinstance(charge, Restricted) and charge.permit:
            if any(site_id in permitted for site_id in span.site_ids):
                facts[charge.permit] = "yes"
        elif isinstance(charge, Consumption) and charge.cap and charge.cap.fact not in facts:
            facts |= _cap_fact(charge.cap, readings, period)
    return facts


def _cap_fact(
    cap: SeasonalCap, readings: Sequence[volumes.Reading], period: Period
) -> dict[str, str]:
    if period.end.month not in cap.months:
        return {}
    average = volumes.off_season_average(readings, period, cap.months)
    return {} if average is None else {cap.fact: f"{average} m3"}


def _load(extra: Extra) -> HauledLoad:
    solids = None if extra.settleable_solids is None else Decimal(extra.settleable_solids)
    return HauledLoad(extra.axles or 0, solids, f"{extra.title}, {extra.day}")
