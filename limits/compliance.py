"""Checking results against a limit set."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import groupby
from operator import attrgetter

from lab import Result
from lab.common.problems import listed, require
from lab.standard import standard_results
from limits.accounting import Reasons, accounted, add_gap
from limits.bottles import bottle_of, combined
from limits.criteria import Verdict
from limits.findings import Finding, Status
from limits.flows import NO_FLOW, Flows
from limits.in_force import InForce, limits_in_force
from limits.kinds import FLOW, Basis
from limits.limit_set import LimitSet
from limits.noncompliance import NonCompliance, significant_noncompliance
from limits.parts import total_of
from limits.permit import Permit


@dataclass(frozen=True)
class Compliance:
    """What a check found. A result that was not checked is never counted as complying."""

    findings: tuple[Finding, ...]
    """Those that exceed or are indeterminate."""
    checked: int
    not_checked: Mapping[str, tuple[Result, ...]]
    """By reason."""
    noncompliance: tuple[NonCompliance, ...]
    partly_checked: Mapping[str, tuple[Result, ...]] = field(default_factory=dict)
    """Those of the checked that a further check lacked something for, such as a flow. By reason."""

    @property
    def without_a_flow(self) -> tuple[Result, ...]:
        """The results whose loads or flows are limited, and could not be checked."""
        return (*self.not_checked.get(NO_FLOW, ()), *self.partly_checked.get(NO_FLOW, ()))


def check(
    results: Iterable[Result],
    limit_set: LimitSet,
    permits: Iterable[Permit] = (),
    *,
    today: date | None = None,
) -> Compliance:
    """Judge each result by the limits in force at its site on its sample's date.

    Given `today`, an average whose days are not over is provisional, and only the quarters that
    are over are tested for non-compliance. Without it, all of them are taken to be over.
    """
    require(limit_set, LimitSet, "a LimitSet, from limits.load_limits(name_or_path)")
    require(today, date | None, "a date")
    today = today.date() if isinstance(today, datetime) else today
    results = limit_set.own_analytes.adopt(standard_results(results))
    permits = listed(permits, Permit, "a list of limits.Permit")
    limits = (*limit_set.limits, *limit_set.permits, *permits)
    in_force, flows = limits_in_force(limit_set, permits), Flows(results, limit_set.constant)
    tests = limit_set.noncompliance
    # Only the tests of non-compliance need a record of each result that complies.
    judged, not_checked, partly_checked = _judged(results, in_force, flows, tests is not None)
    if any(limit.unless_load_below for limit in limits):
        judged = [_unless_exempt(finding, in_force, flows) for finding in judged]
    noncompliance = tuple(significant_noncompliance(judged, tests, today)) if tests else ()
    if any(limit.analyte == FLOW for limit in limits):
        judged += _judged(flows.as_results(), in_force, flows, keep_complying=False)[0]
        add_gap(NO_FLOW, flows.lacking(in_force), not_checked, partly_checked)
    findings = [finding for finding in judged if finding.status is not Status.COMPLIES]
    return Compliance(
        findings=tuple(finding.as_of(today) if today else finding for finding in findings),
        checked=len(results) - sum(map(len, not_checked.values())),
        not_checked={reason: tuple(group) for reason, group in not_checked.items()},
        noncompliance=noncompliance,
        partly_checked={reason: tuple(group) for reason, group in partly_checked.items()},
    )


def _judged(
    results: Sequence[Result], in_force: InForce, flows: Flows, keep_complying: bool
) -> tuple[list[Finding], Reasons, Reasons]:
    """The findings, the results that were not checked, and those that were checked in part."""
    alone = _one_by_one(results, in_force, keep_complying=keep_complying)
    together = combined(alone.gathered, results, in_force, flows)
    judged = _once_for_each_group(_settled(alone, results), together.sums) + together.averages
    return judged, *accounted(alone.unjudged, alone.gathered, together, in_force)


def _unless_exempt(finding: Finding, in_force: InForce, flows: Flows) -> Finding:
    limits = in_force(finding.site, finding.date).limits
    limit = limits.get(finding.analyte) or limits.get(total_of(finding.analyte))
    if finding.basis is Basis.SAMPLE and limit and limit.unless_load_below:
        return flows.excusing(finding, limit.unless_load_below)
    return finding


@dataclass
class _OneByOne:
    """What comes of judging each result by itself."""

    verdicts: list[tuple[Result, Verdict]] = field(default_factory=list)
    unjudged: Reasons = field(default_factory=lambda: defaultdict(list))
    gathered: list[Result] = field(default_factory=list)
    """Those that go into a sum, an average or a load, whether or not they were judged."""


def _one_by_one(results: Sequence[Result], in_force: InForce, *, keep_complying: bool) -> _OneByOne:
    alone = _OneByOne()
    complies = Status.COMPLIES  # Speed: saves 19 ms in 200,000 results.
    for sample, analyses in groupby(results, attrgetter("sample")):
        binding = in_force(sample.site, sample.date)
        objection = "" if binding.limits else "no limits were in force on the sample's date"
        judge, makeups, kind = binding.judge, binding.makeups, sample.kind
        for result in analyses:
            analyte = result.analyte
            if reason := result.withheld or objection:
                alone.unjudged[reason].append(result)
                continue
            if analyte in makeups:
                alone.gathered.append(result)
            verdict = judge(analyte, result.qualifier, result.value, kind)
            if isinstance(verdict, str):
                alone.unjudged[verdict].append(result)
                continue
            if verdict.unproven:
                alone.unjudged[verdict.unproven].append(result)
            if keep_complying or verdict.status is not complies:
                alone.verdicts.append((result, verdict))
    return alone


def _settled(alone: _OneByOne, results: Sequence[Result]) -> list[Finding]:
    """The findings, less any on a total whose limited parts were all measured in its sample."""
    in_doubt = {result.sample for result, verdict in alone.verdicts if verdict.parts}
    measured = set()
    if in_doubt:  # Speed: saves 60 ms in 200,000 results.
        for result in results:
            if result.sample in in_doubt and not result.withheld:
                measured.add((result.sample, result.analyte))
    findings = []
    for result, verdict in alone.verdicts:
        if verdict.parts and all((result.sample, part) in measured for part in verdict.parts):
            alone.unjudged["judged by its parts, which were measured"].append(result)
        else:
            findings.append(verdict.on(result.analyte, result.sample.date, result))
    return findings


def _once_for_each_group(own: list[Finding], sums: list[Finding]) -> list[Finding]:
    """A bottle has one finding on a sum, unless a lab's own total or part of it exceeds already."""
    if not sums:
        return own
    exceeding = {_subject(finding) for finding in own if finding.status is Status.EXCEEDS}
    exceeding |= {(bottle, total_of(analyte)) for bottle, analyte in exceeding}
    standing = {_subject(each): each for each in sums if _subject(each) not in exceeding}
    return [*(each for each in own if _subject(each) not in standing), *standing.values()]


def _subject(finding: Finding) -> tuple[object, str]:
    return bottle_of(finding.results[0].sample), finding.analyte
