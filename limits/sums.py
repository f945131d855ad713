"""How much of a limited analyte or group one bottle holds, from all that was measured in it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import attrgetter

from lab import Result, Sample, analyte_name
from lab.common.numbers import plain
from limits.criteria import Verdict
from limits.findings import Status
from limits.intervals import Interval, mean_of, sum_of
from limits.limit import Limit
from limits.parts import PARTS, SPLITS, members_inside

_MOST_NAMED = 5


@dataclass(frozen=True)
class Makeup:
    """Everything whose results bear on one limit."""

    limit: Limit
    inside: Mapping[str, frozenset[str]]
    """For the limited analyte and each member, at any depth: the members that it includes."""
    parts: Mapping[str, str]
    """Each part, such as dissolved zinc, with the analyte or member that it is a part of."""
    is_averaged: bool

    @classmethod
    def of(cls, limit: Limit) -> "Makeup":
        inside = members_inside(limit.analyte, limit.members, limit.own_analytes, limit.excluding)
        parts = {}
        for key in list(inside):
            for part in PARTS.get(key, ()):
                if part in inside:  # Both are listed, and the total includes the part.
                    inside[key] |= {part}
                else:
                    parts[part] = key
        return cls(limit, inside, parts, is_averaged=limit.has_average)

    @property
    def members(self) -> frozenset[str]:
        return self.inside[self.limit.analyte]

    @property
    def gathers(self) -> set[str]:
        """The analytes whose results cannot be judged against the limit one at a time."""
        key = self.limit.analyte
        if self.is_averaged:
            return {key, *self.members, *self.parts}
        if self.members:
            return {*self.members, *self.parts}
        return set(SPLITS.get(key, ()))


@dataclass(frozen=True)
class Content:
    """What one bottle holds of what a limit is on."""

    makeup: Makeup
    sample: Sample
    amount: Interval
    results: tuple[Result, ...]
    """Those of the analyte and its members."""
    parts: tuple[Result, ...]
    """Those of parts, which can raise the amount and cannot show that it is low."""
    is_a_sum: bool
    lacking: tuple[str, ...]
    """Those of a limit's own list of members that were not measured."""

    @property
    def limit(self) -> Limit:
        return self.makeup.limit

    def shown_by(self, verdict: Verdict) -> tuple[Result, ...]:
        """The results that a verdict rests on. A part has a say only in an exceedance."""
        return self.results + self.parts if verdict.status is Status.EXCEEDS else self.results

    @property
    def words(self) -> str:
        """`From 2 results (mg/L): Benzene at 0.4, Toluene at <0.1.`"""
        results = sorted((*self.results, *self.parts), key=_largest_first)
        named = [f"{analyte_name(result.analyte)} at {result.shown}" for result in results]
        unit = f" ({self.limit.unit})" if self.limit.unit else ""
        if len(named) == 1:
            return f"From one member{unit}: {named[0]}."
        more = f", and {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
        words = f"From {len(named)} results{unit}: {', '.join(named[:_MOST_NAMED])}{more}."
        if (least := self.limit.counts_above) is not None:
            words += f" Only those above {plain(least)} count."
        return words


def _largest_first(result: Result) -> tuple[bool, Fraction]:
    return result.qualifier == "<", -Fraction(result.value or 0)


def content_of(makeup: Makeup, results: Sequence[Result]) -> Content:
    """Add up one bottle's results. Repeat analyses are averaged, and nothing counts twice."""
    limit = makeup.limit
    analyses: dict[str, list[Interval]] = defaultdict(list)
    for result in results:
        analyses[result.analyte].append(_counted(result, limit))
    measured = {key: mean_of(intervals) for key, intervals in analyses.items()}
    whole = {key: found for key, found in measured.items() if key in makeup.inside}
    pieces: set[str] = set()
    for total, split in SPLITS.items():
        if total not in whole and all(key in measured and key in makeup.parts for key in split):
            whole[total] = sum_of(measured[key] for key in split)
            pieces.update(split)
    floors: dict[str, list[Interval]] = defaultdict(list)
    for part in measured.keys() & makeup.parts.keys():
        floors[makeup.parts[part]].append(measured[part])

    def amount(key: str) -> Interval:
        """Where a total and its members were both measured, the total is at least their sum."""
        within = makeup.inside[key] & (whole.keys() | floors.keys())
        outermost = within.difference(*(makeup.inside[member] for member in within))
        added = sum_of(map(amount, outermost))
        found = whole[key].at_least(added) if key in whole else added
        return found.at_least(max(floors.get(key, [Interval()]), key=attrgetter("least")))

    counted = whole.keys() | pieces
    own = {limit.analyte, *PARTS.get(limit.analyte, ())} - makeup.members - pieces
    return Content(
        makeup=makeup,
        sample=results[0].sample,
        amount=amount(limit.analyte),
        results=tuple(result for result in results if result.analyte in counted),
        parts=tuple(result for result in results if result.analyte not in counted),
        is_a_sum=not own.issuperset(measured),
        lacking=() if limit.analyte in whole else _lacking(makeup, whole.keys()),
    )


def pooled(contents: Sequence[Content]) -> Interval | None:
    """The sum of each member's mean, where bottles were analysed for different members.

    Solvents are taken as a grab and the rest as a composite, so 4 in one and 0 in the other is a
    sum of 4, and not a mean of 2. None where every bottle has the same members.
    """
    analysed = {frozenset(result.analyte for result in each.results) for each in contents}
    if len(analysed) == 1 or not any(each.is_a_sum for each in contents):
        return None
    results = [result for each in contents for result in (*each.results, *each.parts)]
    return content_of(contents[0].makeup, results).amount


def _counted(result: Result, limit: Limit) -> Interval:
    # A share of the detection limit would pass for a detection of something prohibited.
    found = Interval.of(result, "both" if limit.prohibited else limit.non_detects)
    is_member = result.analyte != limit.analyte
    if is_member and limit.counts_above is not None and not found.open_ended:
        return found if found.most > limit.counts_above else Interval()
    return found


def _lacking(makeup: Makeup, measured: Iterable[str]) -> tuple[str, ...]:
    covered = set(measured).union(*(makeup.inside[key] for key in measured))
    listed = (member for member in makeup.limit.members if member in makeup.inside)
    return tuple(m for m in listed if m not in covered and not makeup.inside[m] & covered)
