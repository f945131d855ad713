"""Control charts, and the accuracy and precision that controls show."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from statistics import mean, variance

from lab.bench.methods import FIGURES

CHARTS = FIGURES["charts"]


class ChartZone(StrEnum):
    UNJUDGED = "not judged"
    IN_CONTROL = "in control"
    WARNING = "warning"
    ACTION = "action"


@dataclass(frozen=True)
class Scatter:
    """How some values lie. One value alone has no variance."""

    count: int
    mean: Fraction
    variance: Fraction | None

    @classmethod
    def of(cls, values: Sequence[Fraction]) -> "Scatter":
        return cls(len(values), mean(values), variance(values) if len(values) > 1 else None)

    @property
    def deviation(self) -> Fraction:
        """The standard deviation, for showing. Decisions compare squares, which are exact."""
        top, bottom = (self.variance or 0).as_integer_ratio()
        return Fraction((Decimal(top) / bottom).sqrt())


def baseline(earlier: Sequence[Fraction]) -> Scatter | None:
    """What the next value is judged by, unless the earlier ones are too few or all the same.

    A value is kept out of its own baseline, where it would widen the limits that should catch it.
    """
    if len(earlier) < CHARTS["least"]:
        return None
    scatter = Scatter.of(earlier[-CHARTS["latest"] :])
    return scatter if scatter.variance else None


def zone(value: Fraction, usual: Scatter | None, *, only_above: bool = False) -> ChartZone:
    """`only_above` is for duplicates, which cannot agree too well."""
    if usual is None or usual.variance is None:
        return ChartZone.UNJUDGED
    if only_above and value < usual.mean:
        return ChartZone.IN_CONTROL
    squared = (value - usual.mean) ** 2 / usual.variance
    if squared > CHARTS["act_at"] ** 2:
        return ChartZone.ACTION
    return ChartZone.WARNING if squared > CHARTS["warn_at"] ** 2 else ChartZone.IN_CONTROL
