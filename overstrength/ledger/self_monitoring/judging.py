"""Results as their customer sees them: each with its limits, and whether a bill can take it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lab import Result
from lab.common.numbers import plain
from lab.display_units import DisplayUnits
from limits import Basis, Finding, LimitSet, Status
from limits.criteria import Criterion
from limits.in_force import InForce, limits_in_force
from limits.kinds import kinds_on
from limits.shown import in_shown_unit
from overstrength.finding_words import as_shown
from overstrength.ledger.accounts.lookup import sites_of
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.exceedances.checking import checks_at
from overstrength.ledger.results.loading import Loaded
from overstrength.ledger.results.reach import Reach, reaches_on
from overstrength.ledger.rules import PERMITS_ONLY, tariff_named
from overstrength.ledger.units import units_of_account
from overstrength.store.work import Snapshot


class JudgedResult(NamedTuple):
    result: Result
    limits: tuple[str, ...]
    """In words, such as `Maximum 1,200 mg/L`."""
    findings: tuple[Finding, ...]
    """Its own, and those of the sums, averages and loads that it is in."""
    reach: Reach
    lacks_a_flow: bool
    """A limit on its load could not be checked."""

    @property
    def violations(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.status is Status.EXCEEDS]


def judged(
    snapshot: Snapshot, account_id: int, results: Sequence[Result], among: Sequence[Result]
) -> list[JudgedResult]:
    """`among` are the results that are checked together, which matters to sums and averages."""
    timeline = Timeline.of_sites(snapshot, sites_of(snapshot, [account_id]))
    site_ids = {name: site_id for site_id, name in timeline.site_names.items()}
    units = units_of_account(snapshot, account_id)
    findings: dict[object, list[Finding]] = defaultdict(list)
    without_a_flow: set[object] = set()
    for _, compliance in checks_at(snapshot, timeline.site_names, Loaded([*among]).by_site()):
        without_a_flow.update(map(_key, compliance.without_a_flow))
        for finding in compliance.findings:
            for key in set(map(_key, finding.results)):
                findings[key].append(as_shown(finding, units))

    @cache
    def rules(tariff: str | None, site_id: int) -> tuple[LimitSet, InForce]:
        named = tariff_named(snapshot, tariff).limit_set if tariff else None
        limit_set = named or PERMITS_ONLY
        permits = [held.permit for held in timeline.permits(site_id)]
        return limit_set, limits_in_force(limit_set, permits)

    def judge(result: Result, reach: Reach) -> JudgedResult:
        sample = result.sample
        terms = timeline.nearest(account_id, sample.date)
        limit_set, in_force = rules(terms.tariff if terms else None, site_ids[sample.site])
        checked = limit_set.own_analytes.adopted(result) or result
        limits = _limits(checked, in_force(sample.site, sample.date).criteria, units)
        key = _key(checked)
        return JudgedResult(result, (*limits,), (*findings[key],), reach, key in without_a_flow)

    return list(map(judge, results, reaches_on(snapshot, timeline, results, account_id)))


def _key(result: Result) -> object:
    return result.sample, result.analyte, result.qualifier, result.value


def _limits(
    result: Result, criteria: Mapping[str, Sequence[Criterion]], units: DisplayUnits
) -> Iterator[str]:
    own = criteria.get(result.analyte, ())
    on_the_sample = kinds_on(result.sample.kind, [criterion.kind for criterion in own])
    for criterion in own:
        kind = criterion.kind
        if kind.outright:
            yield kind.label
        elif kind in on_the_sample or kind.basis is not Basis.SAMPLE:
            figure, unit = in_shown_unit(criterion.figure, criterion.limit.unit_of(kind), units)
            digits = plain(figure, max(6, 5 - figure.adjusted()), commas=True)
            yield f"{kind.label} {digits} {'' if unit == 'pH' else unit}".strip()
