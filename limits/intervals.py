"""What results can add up to, when some of them are only known to be below or above a figure."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from lab import Result
from lab.common.numbers import as_decimal
from limits.criteria import Criterion, Verdict
from limits.findings import Status
from limits.limit import NonDetects

_SHARE_OF_THE_DETECTION_LIMIT = {"zero": Fraction(0), "half": Fraction(1, 2), "limit": Fraction(1)}


@dataclass(frozen=True, slots=True)
class Interval:
    """From `least` to `most`. The sum of 10 and <4 is at least 10, and below 14."""

    least: Fraction = Fraction(0)
    most: Fraction = Fraction(0)
    open_ended: bool = False
    """A result was above the lab's range, so the value is above `least` by any amount."""

    @classmethod
    def of(cls, result: Result, non_detects: NonDetects) -> "Interval":
        """A non-detect with no detection limit counts as nothing."""
        value = Fraction(result.value or 0)
        if result.qualifier != "<":
            return cls(value, value, open_ended=result.qualifier == ">")
        if non_detects == "both":
            return cls(Fraction(0), value)
        return cls(value, value).times(_SHARE_OF_THE_DETECTION_LIMIT[non_detects])

    def times(self, factor: Fraction) -> "Interval":
        return Interval(self.least * factor, self.most * factor, self.open_ended and factor > 0)

    def at_least(self, other: "Interval") -> "Interval":
        """This, raised to what some of its contents are known to come to."""
        if other.least <= self.least:
            return self
        return Interval(
            other.least, max(self.most, other.least), self.open_ended or other.open_ended
        )

    def against(self, maximum: Criterion) -> Verdict:
        """The verdict must hold at both ends.

        The mean of 10 and <4 lies between 5 and 7: it exceeds 4, meets 7, and may be above 6.
        """
        low = maximum.judge(">" if self.open_ended else "", as_decimal(self.least))
        if self.open_ended or self.most == self.least:
            return low
        if low.status is Status.EXCEEDS:
            return low._replace(qualifier=">")
        return maximum.judge("<", as_decimal(self.most))


def sum_of(intervals: Iterable[Interval]) -> Interval:
    least, most, open_ended = Fraction(0), Fraction(0), False
    for each in intervals:
        least, most = least + each.least, most + each.most
        open_ended = open_ended or each.open_ended
    return Interval(least, most, open_ended)


def mean_of(intervals: Sequence[Interval]) -> Interval:
    return (
        intervals[0]
        if len(intervals) == 1
        else sum_of(intervals).times(Fraction(1, len(intervals)))
    )
