"""What is known about an account for one billing period.

Each volume or concentration may be given as a pint quantity, as text with a unit, or as any kind of
number. The record holds it exactly, in its standard unit.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from lab import Result
from lab.analytes import dimension_of
from lab.common.numbers import as_decimal
from lab.common.periods import Period
from lab.common.problems import listed, located, require, wrong_type
from lab.quantities import in_standard_unit, ratio
from lab.standard import standard_results
from lab.units import Dimension
from limits import Permit
from surcharge.facts import fact_texts


def _keep_in_cubic_metres(record: object, name: str, place: str) -> None:
    """Put a frozen record's volume in its standard unit."""
    given = getattr(record, name)
    if given is not None and type(given) is not Fraction:
        with located(place):
            object.__setattr__(record, name, in_standard_unit(given, Dimension.VOLUME))


def standard_means(means: Mapping[str, object]) -> dict[str, Fraction]:
    """Means by analyte, each in its standard unit."""
    require(means, Mapping, 'means by analyte, such as {"bod": 300}')
    standard = {}
    for analyte, mean in means.items():
        with located(f"the mean for {analyte}"):
            standard[analyte] = in_standard_unit(mean, dimension_of(analyte))
    return standard


@dataclass(frozen=True)
class DatedVolume:
    """Cubic metres that are taken to have flowed evenly over some days."""

    days: Period
    cubic_metres: Fraction

    def __post_init__(self) -> None:
        if self.cubic_metres is None:
            raise wrong_type(None, "a reading's volume")
        _keep_in_cubic_metres(self, "cubic_metres", "a reading's volume")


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

    def __post_init__(self) -> None:
        _keep_in_cubic_metres(self, "flow", f"the flow at {self.site}")


def flow_on(days: Period, whole: Period, sewer: Sewer) -> Fraction:
    """How much of a sewer's measured flow fell on some of its days."""
    assert sewer.flow is not None
    return sewer.flow * share_on(days, whole, sewer.readings)


@dataclass(frozen=True)
class HauledLoad:
    """A truckload of wastewater."""

    axles: int
    settleable_solids: Decimal | None = None
    """In mL/L, where it was measured."""
    label: str = "Load"
    day: date | None = None
    """It is priced at that day's rate. With none, a change of rates splits it by days."""

    def __post_init__(self) -> None:
        solids = self.settleable_solids
        if solids is not None and not isinstance(solids, Decimal):
            with located("settleable solids"):
                object.__setattr__(self, "settleable_solids", as_decimal(ratio(solids, "mL/L")))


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

    def __post_init__(self) -> None:
        _keep_in_cubic_metres(self, "volume", "volume")
        object.__setattr__(self, "facts", fact_texts(self.facts))
        if self.assumed_means != {}:
            object.__setattr__(self, "assumed_means", standard_means(self.assumed_means))


def standard_account(account: Account) -> Account:
    """The account with its results in the standard units, as a database's are already."""
    require(account, Account, "a surcharge.Account")
    sewers = [
        replace(sewer, results=standard_results(sewer.results))
        for sewer in listed(account.sewers, Sewer, "a list of surcharge.Sewer")
    ]
    return replace(account, sewers=sewers)
