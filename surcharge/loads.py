"""The mass that a concentration makes in a volume: exactly, or by a tariff's own constant."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache

from lab import InputError
from lab.common.numbers import plain
from lab.display_units import DisplayUnits
from lab.units import Dimension
from surcharge.rates import parse_rate, size_of

_TOLERANCE = Fraction(5, 100)
"""Room for a bylaw's rounding, such as 8.3 for 8.345. The wrong gallon is a sixth out."""


def exact_load(strength: Fraction, volume: Fraction, units: DisplayUnits) -> tuple[Fraction, str]:
    """The kilograms that so many mg/L make in so many m³, and the arithmetic for the reader.

    >>> exact_load(Fraction(500), Fraction(1000), DisplayUnits())
    (Fraction(500, 1), '1,000 m³ ÷ 1,000 = 500 kg')
    """
    kilograms = strength * volume / 1000
    return (
        kilograms,
        f"{units.volume_words(volume)} {_factor(units)} = {units.mass_words(kilograms)}",
    )


@cache  # Speed: saves 0.1 ms for each bill.
def _factor(units: DisplayUnits) -> str:
    """From mg/L times a volume to a mass, written whichever way round keeps its digits."""
    factor = units.converted(units.standard(1, Dimension.VOLUME) / 1000, Dimension.MASS)
    if factor >= 1:
        return f"× {plain(factor, 6, commas=True)}"
    return f"÷ {plain(1 / factor, 6, commas=True)}"


@dataclass(frozen=True)
class Constant:
    """A tariff's own mass for 1 mg/L in a volume, such as 8.34 lb in a million US gallons."""

    figure: Decimal
    per: str
    cubic_metres: Fraction
    mass_unit: str
    kilograms: Fraction

    def load(self, strength: Fraction, volume: Fraction) -> tuple[Fraction, str]:
        """As `exact_load`, but by this constant and in its units."""
        volumes = volume / self.cubic_metres
        mass = strength * volumes * Fraction(self.figure)
        product = f"{plain(volumes, 6, commas=True)} {self.per} × {self.figure}"
        return mass * self.kilograms, f"{product} = {plain(mass, 6, commas=True)} {self.mass_unit}"

    def doubts(self) -> Iterator[str]:
        true = self.cubic_metres / 1000 / self.kilograms
        if abs(Fraction(self.figure) - true) > true * _TOLERANCE:
            yield (
                f"1 mg/L is {plain(true)} {self.mass_unit} per {self.per}, not {self.figure}; "
                'check the figure and its units, as in "8.34 lb/million US gal"'
            )


def parse_constant(text: object) -> Constant:
    """Read "8.34 lb/million US gal", or "8.34 lb per million US gal"."""
    found = re.fullmatch(r"\s*([\d.]+)\s*([A-Za-z][A-Za-z ]*?)\s*(?:/|per\b)(.+)", str(text))
    if not found:
        raise InputError(f'"{text}" is not a mass per volume, such as "8.34 lb/million US gal"')
    figure, mass_unit, per = found.groups()
    each = parse_rate(f"{figure}/{per}", Dimension.VOLUME)
    return Constant(
        figure=each.amount,
        per=each.per,
        cubic_metres=each.size,
        mass_unit=mass_unit,
        kilograms=size_of(mass_unit, Dimension.MASS),
    )
