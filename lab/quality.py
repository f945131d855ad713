"""Results that deserve a second look before they are billed. A flag warns; it never deletes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from itertools import groupby
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

from lab.analytes import ANALYTES, analyte_name
from lab.numbers import plain
from lab.records import Result, Sample
from lab.units import Dimension
from lab.vocabulary import data

History = Mapping[tuple[str, str], Sequence[Decimal]]
"""Earlier detected values for each site and analyte."""

_RULES = data("quality")
_NO_HISTORY: History = MappingProxyType({})


class Flag(NamedTuple):
    """A doubt about one result."""

    result: Result
    code: str
    """One of holding_time, part_above_whole, duplicates_differ, unusual_value and future_date."""
    message: str


@cache
def _wholes() -> dict[str, tuple[str, ...]]:
    """For each analyte, those that it cannot truly exceed."""
    wholes = {key: (analyte.part_of,) for key, analyte in ANALYTES.items() if analyte.part_of}
    return wholes | {key: tuple(keys) for key, keys in _RULES["at_most"].items()}


@cache
def _holding_time(key: str) -> tuple[timedelta, str] | None:
    total = key.removesuffix("_dissolved")
    is_metal = "metal" in data("analytes").get(total, {})
    told = _RULES["holding_times"].get(total) or (is_metal and _RULES["holding_times"]["metals"])
    if not told:
        return None
    ((unit, count),) = told.items()
    return timedelta(**{unit: count}), f"{count} {unit}"


def _described(result: Result) -> str:
    return f"{analyte_name(result.analyte)} of {result.shown} {result.unit}"


def _held_too_long(result: Result, analysed: datetime) -> Iterator[Flag]:
    """Where a time of day is missing, only a wait that is surely too long is flagged."""
    if not (allowed := _holding_time(result.analyte)):
        return
    sample = result.sample
    collected = sample.end
    if collected is None or collected.time() == time.min:
        collected = datetime.combine(sample.date, time.max)
    if analysed - collected > allowed[0]:
        name = analyte_name(result.analyte)
        when = f"sampled on {sample.date} and analysed on {analysed.date()}"
        yield Flag(result, "holding_time", f"{name} was {when}, past its {allowed[1]}")


def _contradictions(results: list[Result]) -> Iterator[Flag]:
    """Among one bottle's results: a part above its whole, and repeats that disagree."""
    wholes = _wholes()
    first: dict[str, Result] = {}
    for result in results:
        other = first.setdefault(result.analyte, result)
        if other is not result and _far_apart(result, other):
            message = f"{_described(result)} is far from a repeat analysis of {other.shown}"
            yield Flag(result, "duplicates_differ", message)
    for part in results:
        if part.analyte not in wholes or part.value is None or part.qualifier == "<":
            continue
        for key in wholes[part.analyte]:
            whole = first.get(key)
            if whole is None or whole.value is None or whole.qualifier == ">":
                continue
            if part.value > whole.value:
                message = f"{_described(part)} is above {_described(whole)}, which includes it"
                yield Flag(part, "part_above_whole", message)


def _far_apart(one: Result, other: Result) -> bool:
    if one.value is None or other.value is None or one.analyte not in ANALYTES:
        return False
    if ANALYTES[one.analyte].dimension is not Dimension.CONCENTRATION:
        return False  # pH and temperature are often read several times a day.
    low, high = sorted((one, other), key=attrgetter("value"))
    if low.qualifier == ">" or high.qualifier == "<":
        return False
    difference = abs(one.value - other.value) * 200
    return bool(difference > _RULES["duplicates"]["percent"] * (one.value + other.value))


def _unusual(results: list[Result], earlier: Sequence[Decimal]) -> Iterator[Flag]:
    """Among one site's detected values of one analyte, those far from the median."""
    least, times = _RULES["history"]["least"], _RULES["history"]["times"]
    values = [result.value for result in results if result.value]
    usual = [value for value in earlier if value]
    if len(usual) < least:
        usual += values
        if len(usual) <= least:
            return
    median = sorted(usual)[(len(usual) - 1) // 2]
    low, high = median / times, median * times
    if low <= min(values) and max(values) <= high:
        return
    for result in results:
        if result.value and not low <= result.value <= high:
            ratio = max(result.value / median, median / result.value)
            side = "above" if result.value > median else "below"
            hint = "; are mg/L and µg/L mixed up?" if 200 <= ratio <= 5000 else ""
            message = (
                f"{_described(result)} is {plain(ratio, 0, commas=True)} times {side} this "
                f"site's usual {plain(median)}{hint}"
            )
            yield Flag(result, "unusual_value", message)


def quality_flags(
    results: Iterable[Result], *, today: date, history: History = _NO_HISTORY
) -> list[Flag]:
    """Every doubt about some results, in the order of their files and rows.

    Where a site's history is short, its other results in the batch stand in for it.
    """
    bottles: dict[Sample, list[Result]] = defaultdict(list)
    for sample, run in groupby(results, attrgetter("sample")):
        bottles[sample] += run
    flags: list[Flag] = []
    detected: dict[str, dict[str, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for sample, found in bottles.items():
        flags += _contradictions(found)
        if sample.date > today:
            message = f"the sample is dated {sample.date}, which is in the future"
            flags += (Flag(result, "future_date", message) for result in found)
        at_site = detected[sample.site]
        for result in found:
            if result.analysed:
                flags += _held_too_long(result, result.analysed)
            if result.value and not result.qualifier:
                at_site[result.analyte].append(result)
    for site, at_site in detected.items():
        for key, found in at_site.items():
            if key in ANALYTES and ANALYTES[key].dimension is Dimension.CONCENTRATION:
                flags += _unusual(found, history.get((site, key), ()))
    return sorted(flags, key=lambda flag: (flag.result.source, flag.result.row))
