"""Saying of each result that was not checked, or not wholly, why that is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from lab import Result
from limits.bottles import Combined
from limits.flows import NO_FLOW
from limits.in_force import InForce
from limits.parts import only_a_part
from limits.samples import NO_DETECTION_LIMIT, NO_LIMIT

Reasons = dict[str, list[Result]]


def accounted(
    unjudged: Reasons, gathered: Sequence[Result], together: Combined, in_force: InForce
) -> tuple[Reasons, Reasons]:
    """The results that no check took, and those that one took and another could not.

    `unjudged` could not be checked alone, and `gathered` were offered to sums and averages.
    Results are told apart by identity, since two analyses may agree in every field.
    """
    if not gathered:
        return unjudged, defaultdict(list)
    offered, taken = set(map(id, gathered)), set(map(id, _taken(together)))
    gaps = {id(result): reason for reason, group in together.gaps.items() for result in group}
    gaps |= dict.fromkeys(map(id, together.gaps.get(NO_FLOW, ())), NO_FLOW)
    not_checked: Reasons = defaultdict(list)
    for reason, group in unjudged.items():
        for result in group:
            if id(result) not in offered:
                not_checked[reason].append(result)
            elif id(result) not in taken:
                why = gaps.pop(id(result), "")
                not_checked[why if why == NO_FLOW else _why(result, reason, in_force)].append(
                    result
                )
    partly_checked: Reasons = defaultdict(list)
    for result in gathered:
        if id(result) in gaps:
            partly_checked[gaps[id(result)]].append(result)
    return not_checked, partly_checked


def add_gap(
    reason: str, results: Iterable[Result], not_checked: Reasons, partly_checked: Reasons
) -> None:
    """Count results as checked only in part, unless they are listed already."""
    listed = set(map(id, chain(*not_checked.values(), partly_checked.get(reason, ()))))
    for result in results:
        if id(result) not in listed:
            partly_checked[reason].append(result)


def _taken(together: Combined) -> Iterator[Result]:
    for finding in (*together.sums, *together.averages):
        for result in finding.results:
            if result.value is not None or finding.prohibited:
                yield result


def _why(result: Result, reason: str, in_force: InForce) -> str:
    """Why a result that has no limit of its own counted in no sum or average either."""
    if reason != NO_LIMIT:
        return reason
    if result.value is None:
        return NO_DETECTION_LIMIT
    makeup = in_force(result.sample.site, result.sample.date).makeups[result.analyte][0]
    if result.analyte in makeup.parts:
        return only_a_part(makeup.limit.title)
    return f"the limit on {makeup.limit.title} is not on {result.sample.kind} samples"
