"""Money, and rates with their units."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Annotated

from pydantic import PlainValidator

from lab import InputError
from lab.common.numbers import FIGURE, Number, figure, rounded
from lab.units import Dimension, unit

_SYMBOLS = dict.fromkeys(("CAD", "USD", "AUD", "NZD"), "$") | {"EUR": "€", "GBP": "£"}
_RATE = re.compile(
    rf"\s*(?P<before>[$€£])?\s*(?P<amount>{FIGURE})\s*(?P<after>[$€£¢]|cents?|[A-Z]{{3}})?"
    rf"\s*(?:/|per\b)\s*(?P<per>(?:(?P<count>{FIGURE})\s*)?(?P<unit>\D.*?))\s*"
)
"""A price, its currency on either side, and what it is for each of.

>>> _RATE.fullmatch("$380 per 1000 lb").group("amount", "per", "count", "unit")
('380', '1000 lb', '1000', 'lb')
>>> _RATE.fullmatch("34.61 ¢/kg").group("amount", "after", "per")
('34.61', '¢', 'kg')
"""


def cents(amount: Number) -> Decimal:
    """Round half up to the cent."""
    return rounded(amount, 2)


def money(amount: Number, currency: str, places: int = 2) -> str:
    """`$1,234.50`. Decimals past the cents are shown only where they are not zero."""
    whole, _, decimals = f"{rounded(amount, places):,f}".removeprefix("-").partition(".")
    figures = f"{whole}.{decimals.rstrip('0'):0<2}"
    sign = "-" if amount < 0 else ""
    symbol = _SYMBOLS.get(currency)
    return f"{sign}{symbol}{figures}" if symbol else f"{sign}{figures} {currency}"


@dataclass(frozen=True)
class Rate:
    """A price in whole currency units, such as 380 for each "1000 lb"."""

    amount: Decimal
    per: str
    size: Fraction
    """How many kg or m³ one `per` is. One for a month, a year, a day or an axle."""

    @cached_property
    def exact(self) -> Fraction:
        return Fraction(self.amount)


def parse_rate(text: object, measures: Dimension | tuple[str, ...] | None = None) -> Rate:
    """Read "0.3461 $/kg" or "$380 per 1000 lb". The unit must be one that `measures` allows."""
    example = measures[0] if isinstance(measures, tuple) else measures or "kg"
    found = _RATE.fullmatch(str(text))
    if not found:
        raise InputError(f'"{text}" is not a rate with its unit, such as "1.25 $/{example}"')
    amount = figure(found["amount"])
    if found["after"] in ("¢", "cent", "cents"):
        amount = amount.scaleb(-2)
    size = Fraction(figure(found["count"] or "1"))
    if isinstance(measures, Dimension):
        size *= unit(found["unit"], measures).scale
    elif measures and found["per"] not in measures:
        raise InputError(f'"{text}" should be a rate per {" or ".join(measures)}')
    if not size:
        raise InputError(f'"{text}" is a rate per nothing')
    return Rate(amount, found["per"].replace("m3", "m³"), size)


def kilograms_in(per: str) -> Fraction | None:
    """The mass that a rate is for each of, such as "1000 lb". None for "m³" or "month"."""
    try:
        return parse_rate(f"1/{per}", Dimension.MASS).size
    except InputError:
        return None


PerMass = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, Dimension.MASS))]
PerVolume = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, Dimension.VOLUME))]
PerTime = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, ("month", "year")))]
PerDay = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, ("day",)))]
PerAxle = Annotated[Rate, PlainValidator(lambda text: parse_rate(text, ("axle",)))]
