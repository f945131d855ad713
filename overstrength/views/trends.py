"""An account's results through time, beside what they are judged and charged against."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from sqlalchemy import func, select
from sqlmodel import col

from lab import ANALYTES, Result
from lab.common.periods import DAY, Period
from limits import LimitSet, Status, check
from limits.in_force import InForce, limits_in_force
from limits.kinds import Bound, LimitKind
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline, held_by
from overstrength.ledger.bills.site_results import SiteResults
from overstrength.ledger.days import ALWAYS, months_of, within
from overstrength.ledger.results.loading import CORRECTED, DUPLICATE, SUPERSEDED, VOIDED
from overstrength.ledger.rules import PERMITS_ONLY, tariff_named
from overstrength.ledger.volumes.meters import (
    SEWER_FLOW,
    Meters,
    RecordedVolume,
    touching,
    volumes_of,
)
from overstrength.ledger.volumes.records import WATER
from overstrength.store.database import Database
from overstrength.store.tables import SampleRow
from surcharge import Mean, Sewer, Tariff
from surcharge.averaging import Averaging
from surcharge.discharges import tariff_means

_MONTHS = 24

Series = tuple[tuple[date, Fraction], ...]


class Point(NamedTuple):
    result: Result
    left_out: str
    """Why it is not in the mean. Empty when it counts."""
    breaks: Bound | None = None
    """The side on which it breaks a limit. A load, or an average of several, marks no result."""

    @property
    def stands(self) -> bool:
        """Whether it is still the sample's value, whether or not it is in the mean."""
        return self.result.withheld not in (CORRECTED, SUPERSEDED, VOIDED, DUPLICATE)


class LimitStretch(NamedTuple):
    """A limit's figure, with days on which it was in force."""

    days: Period
    figure: Fraction


class Load(NamedTuple):
    month: Period
    cubic_metres: Fraction
    mean: Fraction

    @property
    def kilograms(self) -> Fraction:
        return self.cubic_metres * self.mean / 1000


@dataclass(frozen=True)
class Trend:
    """One analyte at one site."""

    site: str
    analyte: str
    unit: str
    points: tuple[Point, ...]
    running_mean: Series
    """At each month's end, where it was established."""
    thresholds: Mapping[str, Series]
    limits: Mapping[LimitKind, Sequence[LimitStretch]]
    days: Period
    """Those that the thresholds and the limits are given for."""
    loads: tuple[Load, ...]
    """On the site's own flow where that is measured, and else on the account's water."""
    missing: str
    """What the latest month lacks for a mean."""


def account_trends(db: Database, actor: Actor, code: str) -> list[Trend]:
    """The two years up to the account's latest sample, charged analytes first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        account_id = account_coded(snapshot, code).id
        theirs = held_by(snapshot, account_id, SampleRow.site_id, SampleRow.day)
        so_far = select(func.max(SampleRow.day)).where(theirs, col(SampleRow.day) <= snapshot.today)
        if not (latest := snapshot.session.scalar(so_far)):
            return []
        days = Period.months_to(Period.month_of(latest).end, _MONTHS)
        timeline = Timeline.of_accounts(snapshot, [account_id])
        terms = timeline.during(account_id, days)[-1]
        tariff = tariff_named(snapshot, terms.tariff)
        bearing = Period(tariff.averaging.window(Period.month_of(days.start)).start, days.end)
        results = SiteResults(snapshot, timeline.site_names, bearing, None)
        recorded = volumes_of(snapshot, timeline, [account_id], *touching(days))
        trends: list[Trend] = []
        for site_id in sorted(timeline.site_names, key=lambda n: (n not in terms.site_ids, n)):
            own_days = within(bearing, timeline.days_at(account_id, site_id))
            sewer = results.sewer(timeline.site_names[site_id], account_id, own_days)
            permits = [held.permit for held in timeline.permits(site_id)]
            sewer = replace(sewer, permits=permits)
            flows = {m: _flow(recorded[account_id], m, site_id) for m in months_of(days)}
            trends += _site_trends(tariff, sewer, days, flows)
        return trends


def _site_trends(
    tariff: Tariff, sewer: Sewer, days: Period, flows: Mapping[Period, Fraction | None]
) -> Iterator[Trend]:
    results = sorted((result for result in sewer.results if result.sample.date in days), key=_day)
    if not results:
        return
    limit_set = tariff.limit_set or PERMITS_ONLY
    results = list(limit_set.own_analytes.adopt(tariff.own_analytes.adopt(results)))
    means = {
        month: tariff_means(tariff, sewer, tariff.version_on(month.end).analytes, month)
        for month in months_of(Period(_day(results[0]), days.end))
    }
    thresholds, charged = _thresholds(tariff, means), means[max(means)]
    in_force = limits_in_force(limit_set, sewer.permits)
    drawn = Period(min(means).start, days.end)
    spans = _between_changes(limit_set, sewer, drawn)
    broken = _broken_limits(results, limit_set, sewer)
    defined = {**limit_set.own_analytes.by_analyte, **tariff.own_analytes.by_analyte}
    for analyte in dict.fromkeys([*charged, *ANALYTES, *defined]):
        if not (own := [result for result in results if result.analyte == analyte]):
            continue
        rule = tariff.averaging if analyte in charged else None
        established = _established(means, analyte)
        definer = tariff if analyte in tariff.own_analytes.by_analyte else limit_set
        yield Trend(
            site=sewer.site,
            analyte=analyte,
            unit=definer.own_analytes.unit_of(analyte),
            points=tuple(_point(result, rule, sewer, broken.get(result)) for result in own),
            running_mean=tuple((month.end, mean) for month, mean in established.items()),
            thresholds=thresholds[analyte],
            limits=_limits(in_force, sewer.site, analyte, spans),
            days=drawn,
            loads=tuple(_loads(established, flows)),
            missing=charged[analyte].missing if rule else "",
        )


def _broken_limits(
    results: Sequence[Result], limit_set: LimitSet, sewer: Sewer
) -> dict[Result, Bound]:
    return {
        result: finding.bound
        for finding in check(results, limit_set, sewer.permits).findings
        if finding.status is Status.EXCEEDS and not finding.basis.is_load
        for result in finding.results
        if len(finding.results) == 1 and result.analyte == finding.analyte
    }


def _point(result: Result, rule: Averaging | None, sewer: Sewer, breaks: Bound | None) -> Point:
    """An analyte that is not charged has no rule to leave it out."""
    left_out = result.withheld
    if rule and not left_out:
        left_out = rule.objection(result.sample, result.analyte, ALWAYS, sewer.admitted)
    return Point(result, left_out, breaks)


def _established(
    means: Mapping[Period, Mapping[str, Mean]], analyte: str
) -> dict[Period, Fraction]:
    found = {}
    for month, in_month in means.items():
        mean = in_month.get(analyte)
        if mean and mean.value is not None:
            found[month] = mean.value
    return found


def _loads(
    means: Mapping[Period, Fraction], flows: Mapping[Period, Fraction | None]
) -> Iterator[Load]:
    for month, mean in means.items():
        if (flow := flows[month]) is not None:
            yield Load(month, flow, mean)


def _thresholds(
    tariff: Tariff, means: Mapping[Period, Mapping[str, Mean]]
) -> dict[str, dict[str, Series]]:
    """By analyte and name. A threshold that follows another analyte moves from month to month."""
    found: dict[str, dict[str, Series]] = defaultdict(lambda: defaultdict(tuple))
    for month, in_month in means.items():
        for charge in tariff.version_on(month.end).strength_charges:
            applied = {step.analyte: step.threshold for step in charge.steps(in_month, Fraction(0))}
            for analyte, levels in charge.thresholds().items():
                named = {f"Tier {n}": level for n, level in enumerate(levels, start=1)}
                if len(levels) == 1:
                    named = {charge.title: applied[analyte] or levels[0]}
                for name, level in named.items():
                    found[analyte][name] += ((month.start, level), (month.end, level))
    return found


def _between_changes(limit_set: LimitSet, sewer: Sewer, days: Period) -> list[Period]:
    """The days, cut wherever a version or one of the site's permits starts or ends."""
    dated = [(version.start, version.end or date.max) for version in limit_set.versions]
    dated += (
        (p.start, p.end) for p in (*limit_set.permits, *sewer.permits) if p.site == sewer.site
    )
    cuts = {days.start, days.end + DAY}
    cuts.update(start for start, _ in dated if start in days)
    cuts.update(end + DAY for _, end in dated if end in days)
    return [Period(start, following - DAY) for start, following in pairwise(sorted(cuts))]


def _limits(
    in_force: InForce, site: str, analyte: str, spans: Sequence[Period]
) -> dict[LimitKind, list[LimitStretch]]:
    """On the basis that the results are on."""
    found: dict[LimitKind, list[LimitStretch]] = defaultdict(list)
    for span in spans:
        for criterion in in_force(site, span.start).criteria.get(analyte, ()):
            found[criterion.kind].append(LimitStretch(span, criterion.as_catalogued))
    return found


def _flow(readings: Sequence[RecordedVolume], month: Period, site_id: int) -> Fraction | None:
    meters = Meters(readings, month)
    flows = (
        meters.volume(SEWER_FLOW, site_id),
        meters.volume(["sewer_metered"]),
        meters.volume(WATER),
    )
    return next((flow for flow in flows if flow is not None), None)


def _day(result: Result) -> date:
    return result.sample.date
