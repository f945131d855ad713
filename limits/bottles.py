"""The checks that take several results together: sums in a bottle, then averages and loads."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from lab import Kind, Result, analyte_name
from limits.averages import Contribution, average_findings
from limits.criteria import Verdict
from limits.findings import Finding, Status
from limits.flows import NO_FLOW, Flows
from limits.in_force import Binding, InForce
from limits.kinds import Basis
from limits.samples import maxima, whichever_kind, worst
from limits.sums import Content, Makeup, content_of

bottle_of = attrgetter("site", "id", "date", "kind")
"""What tells one sample's bottle from another's."""


@dataclass
class Combined:
    """What those checks found, including what complies."""

    sums: list[Finding] = field(default_factory=list)
    averages: list[Finding] = field(default_factory=list)
    gaps: dict[str, list[Result]] = field(default_factory=lambda: defaultdict(list))
    """The results that a check could not take, or took with something missing, by reason."""


class _Bearing(NamedTuple):
    """The results of one bottle that bear on one limit."""

    binding: Binding
    makeup: Makeup
    results: list[Result]


def combined(
    gathered: Sequence[Result], everything: Sequence[Result], in_force: InForce, flows: Flows
) -> Combined:
    """`gathered` go into sums, averages or loads."""
    found, contributions = Combined(), []
    for binding, content in _contents(gathered, everything, in_force):
        if content.is_a_sum and (finding := _sum_finding(binding, content)):
            found.sums.append(finding)
        if content.lacking:
            found.gaps[_incomplete(content)] += content.results
        for criterion in binding.criteria[content.limit.analyte]:
            is_load = criterion.kind.basis.is_load
            factor = flows.load_factor(content.sample) if is_load else Fraction(1)
            if criterion.kind.basis is not Basis.SAMPLE:
                contributions.append(Contribution(criterion, content, factor))
            if factor is None:
                found.gaps[NO_FLOW] += content.results
    found.averages += average_findings(contributions)
    return found


def _contents(
    gathered: Sequence[Result], everything: Sequence[Result], in_force: InForce
) -> Iterator[tuple[Binding, Content]]:
    """For each bottle, each limit that its results bear on."""
    bearing: dict[tuple[object, str], _Bearing] = {}
    for result in gathered:
        binding = in_force(result.sample.site, result.sample.date)
        for makeup in binding.makeups[result.analyte]:
            key = makeup.limit.analyte
            empty = _Bearing(binding, makeup, [])
            bearing.setdefault((bottle_of(result.sample), key), empty).results.append(result)
    # A lab's own total was not gathered, unless for an average. It counts beside its members.
    if groups := {key for _, key in bearing}:
        for result in everything:
            if result.analyte in groups and not result.withheld:
                each = bearing.get((bottle_of(result.sample), result.analyte))
                if each and not each.makeup.is_averaged:
                    each.results.append(result)
    for binding, makeup, results in bearing.values():
        yield binding, content_of(makeup, results)


def _sum_finding(binding: Binding, content: Content) -> Finding | None:
    verdict = whichever_kind(content.sample.kind, partial(_as_kind, binding, content))
    if verdict is None or not (content.results or verdict.status is Status.EXCEEDS):
        return None
    if verdict.status is not Status.COMPLIES:
        verdict = verdict.noting(content.words)
    return verdict.on(content.limit.analyte, content.sample.date, *content.shown_by(verdict))


def _as_kind(binding: Binding, content: Content, kind: Kind) -> Verdict | None:
    limits = maxima(binding.on_samples, content.limit.analyte, kind)
    return worst([content.amount.against(maximum) for maximum in limits])


def _incomplete(content: Content) -> str:
    named = ", ".join(map(analyte_name, content.lacking[:5]))
    more = f" and {len(content.lacking) - 5} more" if len(content.lacking) > 5 else ""
    return f"the sum for {content.limit.title} lacks {named}{more}"
