"""Where a result ends up: whose it is, and whether a bill or a limit check takes it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from lab import ANALYTES, Kind, Result, Sample
from lab.recognition import unit_objection
from limits import LimitSet
from limits.in_force import Binding, InForce, limits_in_force
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import ALWAYS
from overstrength.ledger.rules import PERMITS_ONLY, tariff_named
from overstrength.store.work import Snapshot
from surcharge import Tariff
from surcharge.averaging import SELF_REPORTS_DO_NOT_COUNT
from surcharge.charges.restricted import Restricted


class Unusable(StrEnum):
    """Reasons for which a result is of no use that someone could put right."""

    NO_ACCOUNT = "no account held the site on that day"
    UNKNOWN_KIND = "not known to be a composite"
    UNKNOWN_ANALYTE = "not in the analyte catalogue"
    WRONG_UNIT = "in no unit that its analyte can be checked in"
    NO_FLOW = "no flow is given for the day"


class Reach(NamedTuple):
    account_ids: tuple[int, ...]
    """Those that held the site on the sample's day."""
    billed: bool = False
    """It can enter a bill."""
    checked: bool = False
    """It is checked against a limit."""
    why_not: str = ""
    """Why it cannot enter a bill."""
    unusable: Unusable | None = None

    @property
    def counts(self) -> bool:
        return self.billed or self.checked


def reaches(
    snapshot: Snapshot, results: Iterable[Result], site_ids: Mapping[str, int]
) -> list[Reach]:
    """One for each result. `site_ids` holds every site that they name."""
    return reaches_on(snapshot, Timeline.of_sites(snapshot, site_ids.values()), results)


def reaches_on(
    snapshot: Snapshot, timeline: Timeline, results: Iterable[Result], account_id: int | None = None
) -> list[Reach]:
    """With an account, any others that share its sites are left out of the question."""
    site_ids = {name: site_id for site_id, name in timeline.site_names.items()}
    rules = _Rules(snapshot, timeline, account_id)
    found: list[Reach] = []
    for sample, analyses in groupby(results, attrgetter("sample")):
        found += map(rules.for_sample(sample, site_ids[sample.site]).reach, analyses)
    return found


@dataclass
class _Case:
    """Samples at one site that every rule treats alike. Each answer is worked out once."""

    sample: Sample
    account_ids: tuple[int, ...]
    tariffs: Sequence[Tariff]
    bindings: Sequence[Binding]
    known: dict[tuple[str, bool], Reach] = field(default_factory=dict)

    def reach(self, result: Result) -> Reach:
        if result.withheld:
            return Reach(self.account_ids, why_not=result.withheld)
        if not self.account_ids:
            return Reach((), why_not=Unusable.NO_ACCOUNT, unusable=Unusable.NO_ACCOUNT)
        if result.analyte not in ANALYTES:
            return self._under_the_labs_name(result)
        return self._of(result.analyte, self._is_checked(result))

    def _is_checked(self, result: Result) -> bool:
        return bool(self.bindings) and any(each.checks(result) for each in self.bindings)

    def _under_the_labs_name(self, result: Result) -> Reach:
        """It counts where a tariff or a limit set defines the name, each for itself."""
        charged = _adopted(result, self.tariffs)
        limited = _adopted(result, (tariff.limit_set for tariff in self.tariffs))
        if all(each.withheld for each in (*charged, *limited)):
            objections = [each.withheld for each in (*charged, *limited)]
            objection = objections[0] if objections else unit_objection(result.analyte, result.unit)
            unusable = Unusable.WRONG_UNIT if objection else Unusable.UNKNOWN_ANALYTE
            return Reach(self.account_ids, why_not=objection or unusable, unusable=unusable)
        analyte = next((each.analyte for each in charged if not each.withheld), "")
        return self._of(analyte, any(self._is_checked(r) for r in limited if not r.withheld))

    def _of(self, analyte: str, checked: bool) -> Reach:
        if (key := (analyte, checked)) not in self.known:
            self.known[key] = self._worked_out(*key)
        return self.known[key]

    def _worked_out(self, analyte: str, checked: bool) -> Reach:
        reasons = _objections(self.sample, analyte, checked, self.tariffs)
        if "" in reasons:
            return Reach(self.account_ids, billed=True, checked=checked)
        if reasons and self.sample.kind == Kind.UNKNOWN:
            unusable = Unusable.UNKNOWN_KIND
            return Reach(self.account_ids, checked=checked, why_not=unusable, unusable=unusable)
        why_not = reasons[0] if reasons else "the tariff does not charge for it"
        return Reach(self.account_ids, checked=checked, why_not=why_not)


@dataclass
class _Rules:
    snapshot: Snapshot
    timeline: Timeline
    account_id: int | None
    in_force: dict[tuple[str, int | None], InForce] = field(default_factory=dict)
    cases: dict[object, _Case] = field(default_factory=dict)

    def for_sample(self, sample: Sample, site_id: int) -> _Case:
        holders = self.timeline.holders(site_id, sample.date)
        if self.account_id:
            holders = [stay for stay in holders if stay.account_id == self.account_id]
        tariffs = [tariff_named(self.snapshot, stay.tariff) for stay in holders]
        bindings = [self._binding(tariff.limit_set, site_id, sample) for tariff in tariffs]
        bindings = [binding for binding in bindings if binding.limits]
        length = sample.end - sample.start if sample.start and sample.end else None
        versions = (id(tariff.version_on(sample.date)) for tariff in tariffs)
        taken = (sample.kind, length, bool(sample.flow), sample.self_reported)
        alike = (*holders, *versions, *map(id, bindings), taken)
        if alike not in self.cases:
            account_ids = tuple(stay.account_id for stay in holders)
            self.cases[alike] = _Case(sample, account_ids, tariffs, bindings)
        return self.cases[alike]

    def _binding(self, limit_set: LimitSet | None, site_id: int, sample: Sample) -> Binding:
        limit_set = limit_set or PERMITS_ONLY
        own = site_id if self.timeline.has_permits(site_id) else None
        if (key := (limit_set.name, own)) not in self.in_force:
            permits = [held.permit for held in self.timeline.permits(site_id)]
            self.in_force[key] = limits_in_force(limit_set, permits)
        return self.in_force[key](sample.site, sample.date)


def _adopted(result: Result, rules: Iterable[Tariff | LimitSet | None]) -> list[Result]:
    adopted = (each.own_analytes.adopted(result) for each in rules if each)
    return [each for each in adopted if each]


def _objections(
    sample: Sample, analyte: str, checked: bool, tariffs: Sequence[Tariff]
) -> list[str]:
    """For each way in which a tariff could use a result, why it does not. Empty where it does."""
    reasons = []
    for tariff in tariffs:
        if sample.self_reported and not tariff.averaging.self_monitoring:
            reasons.append(SELF_REPORTS_DO_NOT_COUNT)
            continue
        if _charges(tariff, analyte, sample.date):
            reasons.append(tariff.averaging.objection(sample, analyte, ALWAYS, [sample.id]))
        charges = tariff.version_on(sample.date).charges.values()
        if checked and any(isinstance(charge, Restricted) for charge in charges):
            reasons.append("" if sample.kind == Kind.COMPOSITE else "a grab sample")
    return reasons


def _charges(tariff: Tariff, analyte: str, day: date) -> bool:
    """Under the rates of a day or any later ones, whose means can still hold that day's sample."""
    later = (version.rules for version in tariff.versions if version.start > day)
    return any(analyte in version.analytes for version in (tariff.version_on(day), *later))
