"""Gathering what the calculators need to price accounts for a period."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlmodel import col

import surcharge
from lab import Problem
from lab.periods import Period
from lab.problems import refuse
from overstrength.ledger import volumes
from overstrength.ledger.evidence import Evidence
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.terms import Span, during, first_day_at, site_names, spans_of
from overstrength.store.tables import Extra, Hold, SitePermit
from overstrength.store.work import View, in_chunks
from surcharge import Fee, HauledLoad, Tariff
from surcharge.charges.restricted import Restricted
from surcharge.charges.service import Consumption


@dataclass(frozen=True)
class Inputs:
    """Everything that one bill is worked out from."""

    account_id: int
    tariff: Tariff
    period: Period
    account: surcharge.Account
    terms_changed: bool = False
    gaps: tuple[Problem, ...] = ()
    """Readings that cover only part of the period, and so stop it from being priced."""

    def price(self, *, full: bool) -> surcharge.Bill:
        refuse(self.gaps)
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
        histories = spans_of(view, chunk)
        current = {key: found for key in chunk if (found := during(histories[key], period))}
        if not current:
            continue
        tariffs = {key: tariff_named(view, spans[-1].tariff) for key, spans in current.items()}
        holds = _holds(view, chunk, period)
        windows = {key: _window(tariffs[key], period, holds.get(key)) for key in current}
        sites = site_names(
            view, {site for spans in current.values() for site in spans[-1].site_ids}
        )
        evidence = Evidence(view, sites, min(windows.values()), trying_review)
        readings = volumes.readings_of(view, chunk, _volume_days(set(tariffs.values()), period))
        extras, permitted = _extras(view, chunk, period), _permitted(view, sites, period)
        for key, spans in current.items():
            span, tariff = spans[-1], tariffs[key]
            open_days = Period(
                max(period.start, spans[0].days.start), min(period.end, span.days.end)
            )
            meters = volumes.Meters(readings[key], period, open_days)
            facts = _facts(tariff, span, meters, extras[key], permitted)
            if key in holds and tariff.averaging.hold_section:
                facts["held_since"] = str(holds[key])
            sewers = []
            for site in sorted(span.site_ids, key=sites.__getitem__):
                first_day = first_day_at(view, site, histories[key], span, windows[key].start)
                flow = meters.volume(volumes.SEWER_FLOW, site, f"the flow at {sites[site]}")
                sewers.append(evidence.sewer(sites[site], key, first_day, flow))
            account = surcharge.Account(
                volume=meters.volume(volumes.WATER),
                sewers=sewers,
                facts=facts,
                loads=[_load(extra) for extra in extras[key] if extra.kind == "hauled"],
                fees=[
                    Fee(extra.title, from_cents(extra.cents), extra.section)
                    for extra in extras[key]
                    if extra.kind in ("fee", "penalty")
                ],
                estimated=bool(meters.overlapping(["estimated"])),
            )
            changed = len(spans) > 1 or open_days != period
            yield Inputs(key, tariff, period, account, changed, tuple(meters.gaps))


def _window(tariff: Tariff, period: Period, held_since: date | None) -> Period:
    """The days whose samples can bear on a bill."""
    starts = [period.start, tariff.averaging.window(period).start]
    if held_since:
        starts.append(tariff.averaging.window(Period.month_of(held_since)).start)
    return Period(min(starts), period.end)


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


def _facts(
    tariff: Tariff,
    span: Span,
    meters: volumes.Meters,
    extras: Sequence[Extra],
    permitted: Collection[int],
) -> dict[str, str]:
    """The account's own facts, and those that follow from its records."""
    facts = {key: value for key, value in span.facts.items() if key in tariff.facts}
    if (metered := meters.volume(["sewer_metered"], what="sewer metering")) is not None:
        facts["sewer_metered"] = f"{metered} m3"
    if credits := meters.overlapping(["credit"]):
        facts["sewer_credit"] = f"{volumes.prorated(credits, meters.period)} m3"
    if costs := sum(extra.cents for extra in extras if extra.kind == "lab_costs"):
        facts["lab_costs"] = str(from_cents(costs))
    for charge in tariff.version_on(meters.period.end).charges.values():
        if isinstance(charge, Restricted) and charge.permit:
            if any(site_id in permitted for site_id in span.site_ids):
                facts[charge.permit] = "yes"
        elif isinstance(charge, Consumption) and (cap := charge.cap):
            average = meters.off_season_average(cap.months)
            if average is not None:
                facts.setdefault(cap.fact, f"{average} m3")
    return facts


def _load(extra: Extra) -> HauledLoad:
    solids = None if extra.settleable_solids is None else Decimal(extra.settleable_solids)
    return HauledLoad(extra.axles or 0, solids, f"{extra.title}, {extra.day}")
