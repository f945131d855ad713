"""Results that deserve a second look before they are billed. A flag warns; it never deletes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from itertools import groupby
from operator import attrgetter
from statistics import median_low
from types import MappingProxyType

from lab.analytes import ANALYTES, analyte_name
from lab.common.garbage import collector_paused
from lab.common.numbers import as_decimal, plain
from lab.common.problems import located
from lab.flags import Flag
from lab.holding_times import HoldingTimes, lateness
from lab.quantities import in_standard_unit
from lab.records import Result, Sample
from lab.standard import standard_results
from lab.units import Dimension
from lab.vocabulary import data

EarlierValues = Mapping[tuple[str, str], Sequence[Decimal]]
"""Earlier detected values for each site and analyte."""

HOLDING_TIME = "holding_time"

_Pairs = list[tuple[int, int]]

_RULES = data("quality")
_CONCENTRATIONS = {key for key, a in ANALYTES.items() if a.dimension is Dimension.CONCENTRATION}
_ANALYTE, _VALUE = attrgetter("analyte"), attrgetter("value")
_NO_HISTORY: EarlierValues = MappingProxyType({})
_NO_OWN_TIMES: HoldingTimes = MappingProxyType({})


@cache
def _wholes() -> dict[str, tuple[str, ...]]:
    """For each analyte, those that it cannot truly exceed."""
    wholes = {key: (analyte.part_of,) for key, analyte in ANALYTES.items() if analyte.part_of}
    return wholes | {key: tuple(keys) for key, keys in _RULES["at_most"].items()}


def _described(result: Result) -> str:
    return f"{analyte_name(result.analyte)} of {result.shown} {result.unit}"


@lru_cache(maxsize=1_000)  # Speed: saves 180 ms in 200,000 results.
def _comparisons(keys: tuple[str, ...]) -> tuple[_Pairs, _Pairs]:
    """For a bottle with these analytes, the positions of (repeat, first) and of (part, whole).

    >>> _comparisons(("bod", "cod", "cod"))
    ([(2, 1)], [(0, 1)])
    """
    repeats, parts = [], []
    first: dict[str, int] = {}
    for position, key in enumerate(keys):
        if first.setdefault(key, position) != position:
            repeats.append((position, first[key]))
    for position, key in enumerate(keys):
        for whole in _wholes().get(key, ()):
            if whole in first:
                parts.append((position, first[whole]))
    return repeats, parts


def _contradictions(results: list[Result], repeats: _Pairs, parts: _Pairs) -> Iterator[Flag]:
    """Among one bottle's results: repeats that disagree, and a part above its whole."""
    for one, other in repeats:
        if _far_apart(repeat := results[one], first := results[other]):
            message = f"{_described(repeat)} is far from a repeat analysis of {first.shown}"
            yield Flag(repeat, "duplicates_differ", message)
    for one, other in parts:
        if _surely_above(part := results[one], whole := results[other]):
            message = f"{_described(part)} is above {_described(whole)}, which includes it"
            yield Flag(part, "part_above_whole", message)


def _surely_above(one: Result, other: Result) -> bool:
    if one.value is None or other.value is None:
        return False
    return one.value > other.value and one.qualifier != "<" and other.qualifier != ">"


def _far_apart(one: Result, other: Result) -> bool:
    """As 100 and 140 mg/L are, but not 100 and 130, nor 100 and <140."""
    if not (one.value and other.value) or one.analyte not in _CONCENTRATIONS:
        return False  # pH and temperature are often read several times a day.
    if not (_surely_above(one, other) or _surely_above(other, one)):
        return False
    mean = (one.value + other.value) / 2
    return bool(100 * abs(one.value - other.value) > _RULES["duplicates"]["percent"] * mean)


def _unusual(results: list[Result], earlier: Sequence[Decimal]) -> Iterator[Flag]:
    """Among one site's detected values of one analyte, those far from the median.

    Where zinc is usually 0.2 mg/L, 200 is flagged, with a hint that it may be in µg/L.
    """
    least, times = _RULES["history"]["least"], _RULES["history"]["times"]
    values: list[Decimal] = list(map(_VALUE, results))
    usual = list(filter(None, earlier))
    if len(usual) < least:
        if not usual and max(values) <= min(values) * times:  # Speed: 100 ms in 200,000 results.
            return
        usual += values
        if len(usual) <= least:
            return
    median = median_low(usual)
    low, high = median / times, median * times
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


def _site_flags(
    bottles: Mapping[Sample, list[Result]], today: date, history: EarlierValues, own: HoldingTimes
) -> Iterator[Flag]:
    detected: dict[str, list[Result]] = defaultdict(list)
    for sample, results in bottles.items():
        if any(comparisons := _comparisons(tuple(map(_ANALYTE, results)))):
            yield from _contradictions(results, *comparisons)
        if sample.date > today:
            message = f"the sample is dated {sample.date}, which is in the future"
            yield from (Flag(result, "future_date", message) for result in results)
        for result in results:
            if result.analysed and (late := lateness(sample, result.analyte, result.analysed, own)):
                yield Flag(result, HOLDING_TIME, late)
            if result.value and not result.qualifier:
                detected[result.analyte].append(result)
    for key, results in detected.items():
        if key in _CONCENTRATIONS:
            yield from _unusual(results, _earlier(history, results[0].sample.site, key))


def _earlier(history: EarlierValues, site: str, key: str) -> Sequence[Decimal]:
    """A site's earlier values in mg/L, whether they were given as numbers or as quantities."""
    values = history.get((site, key), ())
    if set(map(type, values)) <= {Decimal}:
        return values
    with located(f"the history of {analyte_name(key)} at {site}"):
        return [as_decimal(in_standard_unit(value, Dimension.CONCENTRATION)) for value in values]


@collector_paused()
def quality_flags(
    results: Iterable[Result],
    *,
    today: date,
    history: EarlierValues = _NO_HISTORY,
    holding_times: HoldingTimes = _NO_OWN_TIMES,
) -> list[Flag]:
    """Every doubt about some results, in the order of their files and rows.

    Where a site's history is short, its other results in the batch stand in for it.
    `holding_times` gives a `timedelta` in place of the usual one, by the analyte's key.
    """
    sites: dict[str, dict[Sample, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for sample, run in groupby(standard_results(results), attrgetter("sample")):
        sites[sample.site][sample] += run
    flags: list[Flag] = []
    for bottles in sites.values():
        flags += _site_flags(bottles, today, history, holding_times)
    return sorted(flags, key=lambda flag: (flag.result.source, flag.result.row))
