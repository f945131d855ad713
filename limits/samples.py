"""Limits that apply to each sample, grab or composite."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from lab import ANALYTES, Result, analyte_name
from lab.common.numbers import plain
from lab.records import Qualifier
from limits.findings import Basis, Bound, Finding, Status, against_maximum, against_minimum
from limits.limit_set import Limit

NO_LIMIT = "no limit is set"
_WORST_FIRST = (Status.EXCEEDS, Status.INDETERMINATE, Status.COMPLIES)


class Verdict(NamedTuple):
    """How a value stands against a limit, whichever sample it is from."""

    status: Status
    bound: Bound
    limit: Decimal
    section: str
    note: str = ""
    parts: tuple[str, ...] = ()
    """For a total that is limited only in parts: they settle it, where they were measured."""

    def on(self, result: Result) -> Finding:
        assert result.value is not None
        return Finding(
            status=self.status,
            basis=Basis.SAMPLE,
            date=result.sample.date,
            analyte=result.analyte,
            qualifier=result.qualifier,
            value=result.value,
            bound=self.bound,
            limit=self.limit,
            section=self.section,
            results=(result,),
            note=self.note,
        )


def judge(
    key: str, qualifier: Qualifier, value: Decimal | None, limits: Mapping[str, Limit]
) -> Verdict | str:
    """Set an analyte's value against its limit, or say why that cannot be done."""
    if (analyte := ANALYTES.get(key)) is None:
        return "not in the analyte catalogue"
    own, total = limits.get(key), limits.get(analyte.part_of)
    parts = [limits[part] for part in _parts(key) if part in limits]
    if not (own or total or parts):
        return NO_LIMIT
    if value is None:
        return "a non-detect with no detection limit"
    if own:
        return _against_own(qualifier, value, own)
    if total:
        return _against_total(qualifier, value, total)
    return _against_parts(qualifier, value, parts, every_part=len(parts) == len(_parts(key)))


@cache
def _parts(total: str) -> tuple[str, ...]:
    return tuple(key for key, analyte in ANALYTES.items() if analyte.part_of == total)


def _against_own(qualifier: Qualifier, value: Decimal, limit: Limit) -> Verdict | str:
    verdicts = []
    if limit.max is not None:
        status = against_maximum(qualifier, value, limit.max)
        verdicts.append(Verdict(status, bound="max", limit=limit.max, section=limit.section))
    if limit.min is not None:
        status = against_minimum(qualifier, value, limit.min)
        verdicts.append(Verdict(status, bound="min", limit=limit.min, section=limit.section))
    if not verdicts:
        return "only averages are limited"
    return min(verdicts, key=lambda verdict: _WORST_FIRST.index(verdict.status))


def _against_total(qualifier: Qualifier, value: Decimal, total: Limit) -> Verdict | str:
    """A part that is above the limit on the total exceeds it. Below, it proves nothing.

    With zinc limited to 1, dissolved zinc of 2 exceeds, and dissolved zinc of 0.5 is not checked.
    """
    name = analyte_name(total.analyte)
    if total.max is None or against_maximum(qualifier, value, total.max) != Status.EXCEEDS:
        return f"only a part of {name}, so it cannot show compliance"
    note = f"This part alone is above the limit on {name} in total."
    return Verdict(Status.EXCEEDS, bound="max", limit=total.max, section=total.section, note=note)


def _against_parts(
    qualifier: Qualifier, value: Decimal, parts: list[Limit], *, every_part: bool
) -> Verdict | str:
    """A total complies up to its strictest part's limit, and exceeds above the sum of them all.

    With mineral oil limited to 15 and animal oil to 100, a total of 15 complies, 116 exceeds, and
    anything between is indeterminate.
    """
    if not (maxima := [part.max for part in parts if part.max is not None]):
        return NO_LIMIT
    strictest, together = min(maxima), sum(maxima, Decimal(0))
    named = " and ".join(analyte_name(part.analyte) for part in parts)
    section, keys = parts[0].section, tuple(part.analyte for part in parts)
    # One limited part, such as dissolved zinc, leaves the rest of the total unlimited.
    covered = every_part and len(maxima) == len(parts) > 1
    if covered and against_maximum(qualifier, value, together) is Status.EXCEEDS:
        note = f"Above the limits on {named} added together."
        return Verdict(Status.EXCEEDS, bound="max", limit=together, section=section, note=note)
    if against_maximum(qualifier, value, strictest) is Status.COMPLIES:
        return Verdict(Status.COMPLIES, bound="max", limit=strictest, section=section)
    note = f"The limits are on {named}; a total above {plain(strictest)} needs those measured."
    return Verdict(
        Status.INDETERMINATE, bound="max", limit=strictest, section=section, note=note, parts=keys
    )
