"""Limits that apply to each sample, grab or composite."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from functools import cache

from lab import ANALYTES, Result, analyte_name
from lab.numbers import plain
from limits.findings import Basis, Bound, Finding, Status, against_maximum, against_minimum
from limits.limit_set import Limit

NO_LIMIT = "no limit is set"


def judge(result: Result, limits: Mapping[str, Limit], measured: Collection[str]) -> Finding | str:
    """Set a result against its limit, or say why that cannot be done.

    `measured` holds the analytes that the same sample has results for.
    """
    analyte = ANALYTES.get(result.analyte)
    if analyte is None:
        return "not in the analyte catalogue"
    own, total = limits.get(analyte.key), limits.get(analyte.part_of)
    parts = [limits[key] for key in _parts(analyte.key) if key in limits]
    if not (own or total or parts):
        return NO_LIMIT
    if result.value is None:
        return "a non-detect with no detection limit"
    if own:
        return _against_own(result, result.value, own)
    if total:
        return _against_total(result, result.value, total)
    if all(part.analyte in measured for part in parts):
        return "judged by its parts, which were measured"
    return _against_parts(result, result.value, parts)


@cache
def _parts(total: str) -> tuple[str, ...]:
    return tuple(key for key, analyte in ANALYTES.items() if analyte.part_of == total)


def _finding(
    result: Result, status: Status, bound: Bound, figure: Decimal, limit: Limit, note: str = ""
) -> Finding:
    assert result.value is not None
    return Finding(
        status,
        Basis.SAMPLE,
        result.sample.date,
        result.analyte,
        result.qualifier,
        result.value,
        bound,
        figure,
        limit.section,
        (result,),
        note,
    )


def _against_own(result: Result, value: Decimal, limit: Limit) -> Finding | str:
    findings = []
    if limit.max is not None:
        status = against_maximum(result.qualifier, value, limit.max)
        findings.append(_finding(result, status, "max", limit.max, limit))
    if limit.min is not None:
        status = against_minimum(result.qualifier, value, limit.min)
        findings.append(_finding(result, status, "min", limit.min, limit))
    worst_first = list(Status).index
    return min(findings, key=lambda f: worst_first(f.status), default="only averages are limited")


def _against_total(result: Result, value: Decimal, total: Limit) -> Finding | str:
    """A part that is above the limit on the total exceeds it. Below, it proves nothing."""
    if total.max is None or against_maximum(result.qualifier, value, total.max) != Status.EXCEEDS:
        return f"only a part of {analyte_name(total.analyte)}, so it cannot show compliance"
    note = f"This part alone is above the limit on {analyte_name(total.analyte)} in total."
    return _finding(result, Status.EXCEEDS, "max", total.max, total, note)


def _against_parts(result: Result, value: Decimal, parts: list[Limit]) -> Finding | str:
    """A total complies up to its strictest part's limit, and exceeds above the sum of them all."""
    maxima = [part.max for part in parts if part.max is not None]
    if not maxima:
        return NO_LIMIT
    strictest, together = min(maxima), sum(maxima, Decimal(0))
    named = " and ".join(analyte_name(part.analyte) for part in parts)
    # One limited part, such as dissolved zinc, leaves the rest of the total unlimited.
    covered = len(maxima) == len(_parts(result.analyte)) > 1
    if covered and against_maximum(result.qualifier, value, together) is Status.EXCEEDS:
        note = f"Above the limits on {named} added together."
        return _finding(result, Status.EXCEEDS, "max", together, parts[0], note)
    if against_maximum(result.qualifier, value, strictest) is Status.COMPLIES:
        return _finding(result, Status.COMPLIES, "max", strictest, parts[0])
    note = f"The limits are on {named}; a total above {plain(strictest)} needs those measured."
    return _finding(result, Status.INDETERMINATE, "max", strictest, parts[0], note)
