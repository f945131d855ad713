"""What is known about an account for one billing period."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from lab import Result
from lab.common.periods import Period
from limits import Permit


@dataclass(frozen=True)
class DatedVolume:
    """Cubic metres that are taken to have flowed evenly over some days."""

    days: Period
    cubic_metres: Fraction


def volume_on(days: Period, readings: Iterable[DatedVolume]) -> Fraction:
    """How much of the readings' volume fell on some days."""
    volume = Fraction(0)
    for reading in readings:
        volume += reading.cubic_metres * Fraction(reading.days.overlap(days), reading.days.days)
    return volume


def share_on(days: Period, whole: Period, readings: Sequence[DatedVolume]) -> Fraction:
    """The share of a volume that fell on some of its days: by its readings, or else evenly."""
    if days == whole:
        return Fraction(1)
    if in_all := volume_on(whole, readings):
        return volume_on(days, readings) / in_all
    return Fraction(days.days, whole.days)


@dataclass(frozen=True)
class Sewer:
    """A monitoring point and its results. Businesses that share a sewer each list it."""

    site: str
    results: Sequence[Result] = ()
    flow: Fraction | None = None
    """Cubic metres through this sewer in the period, where that was measured."""
    admitted: Collection[str] = ()
    """The ids of the customer's own samples that a review has admitted."""
    permits: Sequence[Permit] = ()
    """Those that the account holds at this sewer, each with its dates."""
    readings: Sequence[DatedVolume] = ()
    """How the flow fell over the days. With none, it was even."""


@dataclass(frozen=True)
class HauledLoad:
    """A truckload of wastewater."""

    axles: int
    settleable_solids: Decimal | None = None
    """In mL/L, where it was measured."""
    label: str = "Load"
    day: date | None = None
    """It is priced at that day's rate. With none, a change of rates splits it by days."""


@dataclass(frozen=True)
class Fee:
    """A fee or penalty that an officer has added to the bill."""

    title: str
    amount: Decimal
    section: str = ""


@dataclass(frozen=True)
class Account:
    """The inputs of one bill."""

    volume: Fraction | None = None
    """Metered water in cubic metres."""
    sewers: Sequence[Sewer] = ()
    facts: Mapping[str, str] = field(default_factory=dict)
    loads: Sequence[HauledLoad] = ()
    fees: Sequence[Fee] = ()
    estimated: bool = False
    """The volume is an estimate, because the meter was not read."""
    closed: bool = False
    """It was not open in the period after all, and owes nothing."""
    assumed_means: Mapping[str, Fraction] = field(default_factory=dict)
    """In mg/L by analyte, in place of the sampled means. For asking "what if"."""
    readings: Sequence[DatedVolume] = ()
    """How the volume fell over the days. With none, it was even."""
