"""A bill and its workings: the one object that the screen, the JSON and the PDF all show."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, PlainSerializer, PlainValidator, TypeAdapter

from lab.analytes import dimension_of
from lab.common.numbers import digits, plain
from lab.common.periods import Period
from lab.display_units import METRIC, DisplayUnits
from lab.quantities import AnyQuantity, quantity
from surcharge.rates import counted_or_measured, kilograms_in

Exact = Annotated[
    Fraction, PlainValidator(Fraction), PlainSerializer(lambda number: plain(number), str)
]
"""Exact in calculations, and written to nine decimals in JSON."""

Digits = Annotated[Decimal, PlainSerializer(digits, str)]


@dataclass(frozen=True, slots=True)
class Used:
    """A sample that is in a mean."""

    sample: str
    date: date
    reported: str
    counted: Digits
    qualified: bool | None = None
    """It counts as other than one plain figure, as `<5` does. Earlier releases did not say."""

    @property
    def is_qualified(self) -> bool:
        """On a bill of an earlier release, the two figures are all that there is to tell by."""
        if self.qualified is None:
            return self.reported != digits(self.counted)
        return self.qualified


@dataclass(frozen=True, slots=True)
class LeftOut:
    """A result that is not in a mean, and why."""

    sample: str
    date: date
    reported: str
    reason: str


@dataclass(frozen=True, slots=True)
class Mean:
    """A site's strength, in the analyte's standard unit. With no `value` it is unassessed."""

    site: str
    analyte: str
    value: Exact | None
    used: tuple[Used, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    missing: str = ""
    """What the samples lack for an established mean, such as "3 of 4 composites"."""
    lower_bound: bool = False
    origin: Literal["samples", "held", "class default", "assumed"] = "samples"
    note: str = ""
    days: Period | None = None
    """The part of the period that it prices, where the site's means differ between parts."""
    own_unit: str | None = None
    """That of an analyte which the tariff defines for itself."""

    @property
    def unit(self) -> str:
        return dimension_of(self.analyte).value if self.own_unit is None else self.own_unit

    @property
    def quantity(self) -> "AnyQuantity | None":
        """The value as an exact pint quantity."""
        return None if self.value is None else quantity(self.value, self.unit)


@dataclass(frozen=True, slots=True)
class Interim:
    """A figure on the way to a step's amount, under a tariff that is written in steps."""

    label: str
    section: str
    arithmetic: str
    answer: str
    """With its unit, as in `200.16 lb/day`."""


@dataclass(frozen=True, slots=True)
class Step:
    """One part of a line: `quantity` × `rate` = `amount`. No amount means unassessed."""

    label: str
    amount: Exact | None
    section: str
    quantity: Exact | None = None
    unit: Annotated[str, AfterValidator(counted_or_measured)] = ""
    """What the rate is for each of: a measure, or a `Counted`. Empty for a share of money."""
    rate: Digits | None = None
    arithmetic: str = ""
    """How the quantity was reached."""
    note: str = ""
    site: str = ""
    analyte: str = ""
    mean: Exact | None = None
    threshold: Exact | None = None
    analytes: tuple[str, ...] = ()
    """Where there can be several: those whose means it used or, with no amount, lacked."""
    leading_up: tuple[Interim, ...] = ()

    def for_part(self, words: str) -> "Step":
        """With some words after its label and its interims', such as the days that it is for."""
        leading_up = tuple(replace(each, label=each.label + words) for each in self.leading_up)
        return replace(self, label=self.label + words, leading_up=leading_up)

    @property
    def rests_on(self) -> tuple[str, ...]:
        """The analytes whose means it used or, with no amount, lacked."""
        return self.analytes or ((self.analyte,) if self.analyte else ())

    @property
    def kilograms(self) -> Fraction | None:
        """The mass above the threshold. None for a step that does not price a mass."""
        each = kilograms_in(self.unit)
        return None if self.quantity is None or each is None else self.quantity * each

    @property
    def load(self) -> "AnyQuantity | None":
        """That mass as an exact pint quantity, whatever unit the rate is for."""
        kilograms = self.kilograms
        return None if kilograms is None else quantity(kilograms, "kg")


@dataclass(frozen=True, slots=True)
class Line:
    """A line of the bill, rounded once from its workings."""

    key: str
    title: str
    amount: Digits
    workings: tuple[Step, ...]
    note: str = ""

    @property
    def assessed(self) -> bool:
        """False when no part of it could be priced, so that its zero is no verdict."""
        return any(step.amount is not None for step in self.workings)


@dataclass(frozen=True, slots=True)
class OmittedLine:
    """A line of the tariff that only the whole bill has, or has in full."""

    key: str
    title: str


@dataclass(frozen=True, slots=True)
class Bill:
    """What an account owes for a period, with everything needed to check it."""

    site: str
    tariff: str
    tariff_title: str
    period: Period
    currency: str
    full: bool
    volume: Exact | None
    """In cubic metres."""
    volume_note: str
    averaging: str
    means: tuple[Mean, ...]
    lines: tuple[Line, ...]
    total: Digits
    unassessed: tuple[str, ...]
    warnings: tuple[str, ...]
    expired: bool
    """Whether some of the period lies past the last date of its rates."""
    units: DisplayUnits = METRIC
    """Those in which it is shown, and in which its workings are worded."""
    omitted: tuple[OmittedLine, ...] = ()
    """What was left out because this is not the whole bill."""

    @property
    def assessed(self) -> bool:
        """False when the total is zero only because nothing could be priced."""
        return not self.unassessed or any(line.assessed for line in self.lines)

    def amounts(self) -> dict[str, Decimal]:
        """The amount of each line, by its key."""
        return {line.key: line.amount for line in self.lines}

    def to_json(self) -> bytes:
        return _adapter().dump_json(self)

    @staticmethod
    def from_json(text: bytes | str) -> "Bill":
        bill: Bill = _adapter().validate_json(text)
        return bill


@cache  # Speed: saves 12 ms for each bill that is written or read.
def _adapter() -> TypeAdapter[Any]:
    return TypeAdapter(Bill)
