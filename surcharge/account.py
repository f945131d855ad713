"""What is known about an account for one billing period."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from lab import Result


@dataclass(frozen=True)
class Sewer:
    """A monitoring point and its results. Businesses that share a sewer each list it."""

    site: str
    results: Sequence[Result] = ()
    flow: Fraction | None = None
    """Cubic metres through this sewer in the period, where that was measured."""
    admitted: Collection[str] = ()
    """The ids of the customer's own samples that a review has admitted."""


@dataclass(frozen=True)
class HauledLoad:
    """A truckload of wastewater."""

    axles: int
    settleable_solids: Decimal | None = None
    """In mL/L, where it was measured."""
    label: str = "Load"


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
