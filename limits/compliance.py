"""Checking results against a limit set."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lab import Result, Sample
from limits.averages import average_findings
from limits.findings import Finding, Status
from limits.in_force import limits_in_force
from limits.limit_set import LimitSet, Permit
from limits.noncompliance import NonCompliance, significant_noncompliance
from limits.samples import judge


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
    permits = (*permits,)
    in_force = limits_in_force(limit_set, permits)
    judged: list[Finding] = []
    not_checked: dict[str, list[Result]] = defaultdict(list)
    by_sample: dict[Sample, list[Result]] = defaultdict(list)
    for result in results:
        (not_checked[result.withheld] if result.withheld else by_sample[result.sample]).append(
            result
        )
    for sample, analyses in by_sample.items():
        if not (limits := in_force(sample.site, sample.date)):
            not_checked["no limits were in force on the sample's date"] += analyses
            continue
        measured = {result.analyte for result in analyses}
        for result in analyses:
            verdict = judge(result, limits, measured)
            if isinstance(verdict, str):
                not_checked[verdict].append(result)
            else:
                judged.append(verdict)
    checked = len(judged)
    if _limits_averages(limit_set, permits):
        counted = (result for analyses in by_sample.values() for result in analyses)
        judged += average_findings(counted, in_force)
    tests = limit_set.noncompliance
    return Compliance(
        findings=tuple(finding for finding in judged if finding.status is not Status.COMPLIES),
        checked=checked,
        not_checked={reason: tuple(group) for reason, group in not_checked.items()},
        noncompliance=tuple(significant_noncompliance(judged, tests)) if tests else (),
    )


def _limits_averages(limit_set: LimitSet, permits: Iterable[Permit]) -> bool:
    general = (limit for version in limit_set.versions for limit in version.rules.limits.values())
    return any(
        limit.daily_average is not None or limit.monthly_average is not None
        for limit in (*general, *limit_set.permits, *permits)
    )
