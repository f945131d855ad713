"""Which limits bind a site on a day, once its permits are counted."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from itertools import product

from lab import Kind, Result
from lab.own_analytes import OwnAnalytes
from limits.criteria import Criterion, Verdict, criteria_of
from limits.kinds import Basis, kinds_on
from limits.limit import Limit
from limits.limit_set import LimitSet
from limits.permit import Permit
from limits.samples import OnSamples, judge
from limits.sums import Makeup

Criteria = Mapping[str, Sequence[Criterion]]
"""By analyte."""


@dataclass(frozen=True, eq=False)
class Binding:
    """What is in force. It is all empty when nothing is."""

    limits: Mapping[str, Limit]
    criteria: Criteria
    makeups: Mapping[str, Sequence[Makeup]]
    """For each analyte, the sums, averages and loads that its results go into."""
    on_samples: OnSamples
    judge: Callable[..., Verdict | str]
    """Takes an analyte, a qualifier, a value and a kind of sample, as `samples.judge` does."""

    def checks(self, result: Result) -> bool:
        """Whether a result is checked, as far as can be told without the others of its day."""
        verdict = self.judge(result.analyte, result.qualifier, result.value, result.sample.kind)
        if isinstance(verdict, Verdict) and not verdict.unproven:
            return True
        return any(self._enters(makeup, result) for makeup in self.makeups.get(result.analyte, ()))

    def _enters(self, makeup: Makeup, result: Result) -> bool:
        if result.analyte in makeup.parts:
            return False
        key, sample = makeup.limit.analyte, result.sample
        kinds = (Kind.GRAB, Kind.COMPOSITE) if sample.kind == Kind.UNKNOWN else (sample.kind,)
        entered = [criterion.kind for kind in kinds for criterion in self.on_samples(key, kind)]
        for kind in (criterion.kind for criterion in self.criteria[key]):
            if kind.basis is not Basis.SAMPLE and not (kind.basis.is_load and sample.flow is None):
                entered.append(kind)
        return any(kind.outright or result.value is not None for kind in entered)


InForce = Callable[[str, date], Binding]


def limits_in_force(limit_set: LimitSet, permits: Iterable[Permit]) -> InForce:
    """Where two permits cover the same analyte and day, the later in the list wins."""
    granted = (*limit_set.permits, *permits)
    by_site: dict[str, list[int]] = defaultdict(list)
    for number, permit in enumerate(granted):
        by_site[permit.site].append(number)

    @cache  # Speed: saves 30 ms in 200,000 results.
    def version_on(day: date) -> int | None:
        for number, version in enumerate(limit_set.versions):
            if version.covers(day):
                return number
        return None

    @cache  # Speed: 200,000 results are checked in 0.6 s instead of 75 s.
    def binding(version: int | None, *held: int) -> Binding:
        general = {} if version is None else limit_set.versions[version].rules.limits
        return _binding(general, [granted[number] for number in held], limit_set.own_analytes)

    def in_force(site: str, day: date) -> Binding:
        if site not in by_site:
            return binding(version_on(day))
        held = [n for n in by_site[site] if granted[n].start <= day <= granted[n].end]
        return binding(version_on(day), *held)

    return in_force


def _binding(general: Mapping[str, Limit], permits: Iterable[Permit], own: OwnAnalytes) -> Binding:
    limits = dict(general)
    criteria = {key: list(criteria_of(limit)) for key, limit in general.items()}
    for permit in permits:
        key = permit.analyte
        limits[key] = permit.over(general.get(key))
        criteria[key] = _under(permit, limits[key], general.get(key))
    makeups: dict[str, list[Makeup]] = defaultdict(list)
    for limit in limits.values():
        makeup = Makeup.of(limit)
        for key in makeup.gathers:
            makeups[key].append(makeup)
    on_samples = _by_sample_kind(criteria)
    # Speed: a city's results hold few distinct values, so 200,000 take 0.6 s instead of 2.4 s.
    judging = cache(partial(judge, on_samples, own))
    return Binding(limits, criteria, dict(makeups), on_samples, judging)


def _by_sample_kind(criteria: Criteria) -> OnSamples:
    table = {}
    for (key, own), kind in product(criteria.items(), (Kind.GRAB, Kind.COMPOSITE)):
        binding = kinds_on(kind, [criterion.kind for criterion in own])
        table[key, kind] = [criterion for criterion in own if criterion.kind in binding]
    return lambda key, kind: table.get((key, kind), ())


def _under(permit: Permit, merged: Limit, bylaw: Limit | None) -> list[Criterion]:
    """A figure that the permit leaves alone still cites the bylaw, and keeps the bylaw's basis."""
    criteria = [each for each in criteria_of(merged) if each.kind in permit.figures]
    if bylaw:
        criteria += (each for each in criteria_of(bylaw) if not permit.replaces(each.kind))
    return criteria
