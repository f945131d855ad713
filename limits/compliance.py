"""Checking results against a limit set."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from lab import Result
from lab.common.problems import listed, require
from lab.standard import standard_results
from limits.averages import average_findings
from limits.findings import Finding, Status
from limits.in_force import InForce, limits_in_force
from limits.limit_set import Limit, LimitSet, Permit
from limits.noncompliance import NonCompliance, significant_noncompliance
from limits.samples import Verdict


@dataclass(frozen=True)
class Compliance:
    """What a check found. A result that was not checked is never counted as complying."""

    findings: tuple[Finding, ...]
    """Those that exceed or are indeterminate."""
    checked: int
    not_checked: Mapping[str, tuple[Result, ...]]
    """By reason."""
    noncompliance: tuple[NonCompliance, ...]


def check(
    results: Iterable[Result], limit_set: LimitSet, permits: Iterable[Permit] = ()
) -> Compliance:
    """Judge each result by the limits in force at its site on its sample's date."""
    require(limit_set, LimitSet, "a LimitSet, from limits.load_limits(name_or_path)")
    results = standard_results(results)
    permits = listed(permits, Permit, "a list of limits.Permit")
    tests = limit_set.noncompliance
    in_force = limits_in_force(limit_set, permits)
    not_checked: dict[str, list[Result]] = defaultdict(list)
    # Only the tests of non-compliance need a record of each result that complies.
    verdicts = _verdicts(results, in_force, not_checked, keep_complying=tests is not None)
    judged = _settled(verdicts, results, not_checked)
    if _limits_averages(limit_set, permits):
        judged += average_findings((r for r in results if not r.withheld), in_force)
    return Compliance(
        findings=tuple(finding for finding in judged if finding.status is not Status.COMPLIES),
        checked=len(results) - sum(map(len, not_checked.values())),
        not_checked={reason: tuple(group) for reason, group in not_checked.items()},
        noncompliance=tuple(significant_noncompliance(judged, tests)) if tests else (),
    )


def _verdicts(
    results: Sequence[Result],
    in_force: InForce,
    not_checked: dict[str, list[Result]],
    *,
    keep_complying: bool,
) -> list[tuple[Result, Verdict]]:
    """Each result with its verdict. One that cannot be judged is added to `not_checked`."""
    verdicts = []
    complies = Status.COMPLIES  # Speed: saves 19 ms in 200,000 results.
    for sample, analyses in groupby(results, attrgetter("sample")):
        binding = in_force(sample.site, sample.date)
        objection = "" if binding.limits else "no limits were in force on the sample's date"
        judge = binding.judge
        for result in analyses:
            verdict = (
                result.withheld
                or objection
                or judge(result.analyte, result.qualifier, result.value)
            )
            if isinstance(verdict, str):
                not_checked[verdict].append(result)
            elif keep_complying or verdict.status is not complies:
                verdicts.append((result, verdict))
    return verdicts


def _settled(
    verdicts: list[tuple[Result, Verdict]],
    results: Sequence[Result],
    not_checked: dict[str, list[Result]],
) -> list[Finding]:
    """The findings, less any on a total whose limited parts were all measured in its sample."""
    in_doubt = {result.sample for result, verdict in verdicts if verdict.parts}
    measured = set()
    if in_doubt:  # Speed: saves 60 ms in 200,000 results.
        for result in results:
            if result.sample in in_doubt and not result.withheld:
                measured.add((result.sample, result.analyte))
    findings = []
    for result, verdict in verdicts:
        if verdict.parts and all((result.sample, part) in measured for part in verdict.parts):
            not_checked["judged by its parts, which were measured"].append(result)
        else:
            findings.append(verdict.on(result))
    return findings


def _limits_averages(limit_set: LimitSet, permits: Iterable[Permit]) -> bool:
    """Whether any limit, at any time, is on an average."""
    limits: list[Limit] = [*limit_set.permits, *permits]
    for version in limit_set.versions:
        limits += version.rules.limits.values()
    return any(limit.has_average for limit in limits)
