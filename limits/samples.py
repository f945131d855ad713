"""Limits that apply to each sample, set against one result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from operator import attrgetter

from lab import ANALYTES, Kind, analyte_name
from lab.common.numbers import plain
from lab.names import NOT_MATCHED, key_named
from lab.own_analytes import OwnAnalytes
from lab.records import Qualifier
from limits.criteria import Criterion, Verdict
from limits.findings import Status
from limits.parts import PARTS, SPLITS, only_a_part, total_of

NO_LIMIT = "no limit is set"
NO_DETECTION_LIMIT = "a non-detect with no detection limit"
NOT_CATALOGUED = "not in the analyte catalogue"
_NOT_CONVERTED = "kept under the lab's name, since its unit or basis cannot be converted"

OnSamples = Callable[[str, Kind], Sequence[Criterion]]
"""Gives the criteria that bind an analyte in a grab, or in a composite."""

_rank, _figure = attrgetter("rank"), attrgetter("figure")


def worst(verdicts: Sequence[Verdict]) -> Verdict | None:
    """Of two that are as bad, the earlier: a figure comes before a prohibition."""
    return verdicts[0] if len(verdicts) == 1 else min(verdicts, key=_rank, default=None)


def whichever_kind(kind: Kind, judge_as: Callable[[Kind], Verdict | None]) -> Verdict | None:
    """A sample of unknown kind is tried as both, and the verdict must hold for both.

    With 2 for composites and 4 for grabs, 2 complies, 3 is indeterminate and 5 exceeds.
    """
    if kind != Kind.UNKNOWN:
        return judge_as(kind)
    as_grab, as_composite = judge_as(Kind.GRAB), judge_as(Kind.COMPOSITE)
    verdicts = [verdict for verdict in (as_grab, as_composite) if verdict]
    worse = worst(verdicts)
    if worse is None or worse.status is Status.COMPLIES or as_grab == as_composite:
        return worse
    note = "The sample is not known to be a grab or a composite"
    if [verdict.status for verdict in verdicts] == [Status.EXCEEDS, Status.EXCEEDS]:
        nearer = min(verdicts, key=lambda verdict: abs(verdict.value - verdict.criterion.figure))
        return nearer.noting(f"{note}, and is outside the limit on either.")
    return worse._replace(status=Status.INDETERMINATE).noting(f"{note}, and their limits differ.")


def judge(
    on_samples: OnSamples,
    own: OwnAnalytes,
    key: str,
    qualifier: Qualifier,
    value: Decimal | None,
    kind: Kind,
) -> Verdict | str:
    """Set an analyte's value against its limits on samples, or say why that cannot be done."""
    if verdict := whichever_kind(kind, partial(_as_kind, on_samples, key, qualifier, value)):
        return verdict
    other_kind = Kind.COMPOSITE if kind == Kind.GRAB else Kind.GRAB
    if on_samples(key, other_kind):
        return f"only {other_kind} samples are limited"
    if key in ANALYTES or key in own.by_analyte:
        return NO_LIMIT
    return _NOT_CONVERTED if key_named(key.removesuffix(NOT_MATCHED)) else NOT_CATALOGUED


def _as_kind(
    on_samples: OnSamples, key: str, qualifier: Qualifier, value: Decimal | None, kind: Kind
) -> Verdict | None:
    if value is None:
        return _without_a_figure(_as_kind(on_samples, key, "<", Decimal(0), kind))
    if own := on_samples(key, kind):
        return worst([criterion.judge(qualifier, value) for criterion in own])
    if on_total := maxima(on_samples, total_of(key), kind):
        return _against_total(qualifier, value, on_total)
    on_parts = [maxima(on_samples, part, kind) for part in PARTS.get(key, ())]
    strictest = [min(own, key=_figure) for own in on_parts if own]
    return _against_parts(key, qualifier, value, strictest) if strictest else None


def maxima(on_samples: OnSamples, key: str, kind: Kind) -> list[Criterion]:
    return [each for each in on_samples(key, kind) if each.kind.bound == "max"]


def _without_a_figure(verdict: Verdict | None) -> Verdict | None:
    """`ND` meets a prohibition, and says nothing about a figure."""
    if verdict is None or verdict.criterion.kind.outright:
        return verdict
    return verdict._replace(status=Status.COMPLIES, note="", unproven=NO_DETECTION_LIMIT, parts=())


def _against_total(qualifier: Qualifier, value: Decimal, on_total: list[Criterion]) -> Verdict:
    """A part that is above the limit on the total exceeds it. Below, it proves nothing.

    With zinc limited to 1, dissolved zinc of 2 exceeds, and dissolved zinc of 0.5 is not checked.
    """
    verdict = min((criterion.judge(qualifier, value) for criterion in on_total), key=_rank)
    name = analyte_name(verdict.criterion.limit.analyte)
    if verdict.status is Status.EXCEEDS:
        return verdict.noting(f"This part alone is above the limit on {name} in total.")
    return verdict._replace(status=Status.COMPLIES, unproven=only_a_part(name))


def _against_parts(
    total: str, qualifier: Qualifier, value: Decimal, parts: list[Criterion]
) -> Verdict:
    """A total complies up to its strictest part's limit, and exceeds above the sum of them all.

    With mineral oil limited to 15 and animal oil to 100, a total of 15 complies, 116 exceeds, and
    anything between is indeterminate.
    """
    keys = tuple(part.limit.analyte for part in parts)
    named = " and ".join(map(analyte_name, keys))
    # One limited part, such as dissolved zinc, leaves the rest of the total unlimited.
    split = [part for part in parts if part.limit.analyte in SPLITS.get(total, ())]
    if split and len(split) == len(SPLITS[total]):
        together = replace(split[0], figure=sum(map(_figure, split), Decimal(0)))
        if (verdict := together.judge(qualifier, value)).status is Status.EXCEEDS:
            return verdict.noting(f"Above the limits on {named} added together.")
    strictest = min(parts, key=_figure)
    if (verdict := strictest.judge(qualifier, value)).status is Status.COMPLIES:
        return verdict
    note = (
        f"The limits are on {named}; a total above {plain(strictest.figure)} needs those measured."
    )
    return verdict._replace(status=Status.INDETERMINATE, note=note, parts=keys)
