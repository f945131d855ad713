"""Rates: a price, its currency, and what it is for each of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Annotated

from pydantic import PlainValidator

from lab import InputError
from lab.common.numbers import FIGURE, figure
from lab.units import Dimension, unit
from surcharge.currencies import foreign, is_hundredth

_SIGN = r"[^\d\s/.,+−-]{1,10}"
_RATE = re.compile(
    rf"\s*(?P<before>{_SIGN})?\s*(?P<amount>{FIGURE})\s*(?P<after>{_SIGN})??"
    rf"\s*(?:/|per\b)\s*(?P<per>(?:(?P<count>{FIGURE})\s*)?(?P<unit>\D.*?))\s*"
)
"""A price, its currency on either side, and what it is for each of.

>>> _RATE.fullmatch("$380 per 1000 lb").group("before", "amount", "per", "count", "unit")
('$', '380', '1000 lb', '1000', 'lb')
>>> _RATE.fullmatch("30.93 p/m3").group("amount", "after", "per")
('30.93', 'p', 'm3')
"""


class Counted(StrEnum):
    """What a rate can be for each of, other than a mass or a volume."""

    DAY = "day"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"
    AXLE = "axle"

    def noun(self, count: Fraction) -> str:
        return self.value if count == 1 else f"{self.value}s"


_COUNTED = {each.value: each for each in Counted}


def counted_or_measured(per: str) -> "Counted | str":
    """A rate's unit, as a `Counted` where it is one."""
    return _COUNTED.get(per, per)


@dataclass(frozen=True)
class Rate:
    """A price in whole currency units, such as 380 for each "1000 lb"."""

    amount: Decimal
    per: Counted | str
    size: Fraction
    """How many kg or m³ one `per` is. One for what is counted."""
    signs: tuple[str, ...] = ()
    """Its currency, as it was written."""

    @property
    def exact(self) -> Fraction:
        return Fraction(self.amount)

    def doubts(self, currency: str) -> Iterator[str]:
        """Why it cannot be a rate in this currency."""
        return filter(None, (foreign(sign, currency) for sign in self.signs))


def parse_rate(text: object, measures: Dimension | tuple[Counted, ...] | None = None) -> Rate:
    """Read "0.3461 $/kg" or "$380 per 1000 lb". The unit must be one that `measures` allows."""
    example = measures[0] if isinstance(measures, tuple) else measures or "kg"
    found = _RATE.fullmatch(str(text))
    if not found:
        raise InputError(f'"{text}" is not a rate with its unit, such as "1.25 $/{example}"')
    amount = figure(found["amount"])
    signs = tuple(filter(None, found.group("before", "after")))
    if any(map(is_hundredth, signs)):
        amount = amount.scaleb(-2)
    per = counted_or_measured(found["per"].replace("m3", "m³"))
    size = Fraction(figure(found["count"] or "1"))
    if isinstance(measures, Dimension):
        size *= size_of(found["unit"], measures)
    elif measures and per not in measures:
        raise InputError(f'"{text}" should be a rate per {" or ".join(measures)}')
    if not size:
        raise InputError(f'"{text}" is a rate per nothing')
    return Rate(amount, per, size, signs)


def size_of(spelling: str, dimension: Dimension) -> Fraction:
    """How many kg or m³ a unit is."""
    if dimension is Dimension.MASS:
        refuse_ambiguous_ton(spelling)
    return unit(spelling, dimension).scale


def refuse_ambiguous_ton(spelling: str) -> None:
    if spelling.casefold() in ("ton", "tons"):
        raise InputError(
            f'unit "{spelling}" is ambiguous; write "short ton" (2,000 lb), "long ton" '
            '(2,240 lb) or "tonne" (1,000 kg)'
        )


def kilograms_in(per: str) -> Fraction | None:
    """The mass that a rate is for each of, such as "1000 lb". None for "m³" or "month"."""
    try:
        return parse_rate(f"1/{per}", Dimension.MASS).size
    except InputError:
        return None


_TIMES = (Counted.MONTH, Counted.YEAR, Counted.QUARTER, Counted.DAY)

PerMass = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, Dimension.MASS))]
PerVolume = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, Dimension.VOLUME))]
PerTime = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, _TIMES))]
PerDay = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, (Counted.DAY,)))]
PerAxle = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, (Counted.AXLE,)))]
