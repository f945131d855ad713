"""Exact units, behind a table of the ways in which labs spell them.

A lab's text never reaches pint, which would read `MG/L` as megagauss and `C` as coulombs.
"""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from lab.common.numbers import FIGURE, as_decimal, figure
from lab.common.problems import InputError
from lab.multipliers import split_exponent
from lab.vocabulary import data

if TYPE_CHECKING:
    import pint


class Dimension(StrEnum):
    """What a unit measures. The value is the unit that the product keeps it in."""

    CONCENTRATION = "mg/L"
    TEMPERATURE = "°C"
    PH = "pH"
    VOLUME = "m³"
    MASS = "kg"
    CONDUCTIVITY = "µS/cm"
    COLOUR = "TCU"
    TURBIDITY = "NTU"
    SETTLED_VOLUME = "mL/L"
    BACTERIA = "count/100 mL"
    FIBRES = "MFL"


EXPECTED = {
    Dimension.CONCENTRATION: "a concentration in water (expected mg/L, µg/L, g/m3, ppm, ...)",
    Dimension.TEMPERATURE: "a temperature (expected °C or °F)",
    Dimension.PH: "a unit of pH (expected pH, SU or none)",
    Dimension.VOLUME: "a volume (expected m3, L, ML, ccf, US gal, US kgal, imperial gal, ...)",
    Dimension.MASS: "a mass (expected kg, lb or t)",
    Dimension.CONDUCTIVITY: "a conductivity (expected µS/cm, mS/cm, mS/m, µmhos/cm, ...)",
    Dimension.COLOUR: "a colour on the platinum-cobalt scale (expected TCU, CU, Pt-Co, ...)",
    Dimension.TURBIDITY: "a turbidity (expected NTU or FNU)",
    Dimension.SETTLED_VOLUME: "a settled volume (expected mL/L)",
    Dimension.BACTERIA: "a count of bacteria (expected CFU/100 mL, MPN/100 mL, CFU/mL, ...)",
    Dimension.FIBRES: "a count of fibres (expected MFL or fibres/L)",
}
POSSIBLE = {
    Dimension.CONCENTRATION: (0, 1_000_000),
    Dimension.PH: (0, 14),
    Dimension.TEMPERATURE: (-20, 150),
    Dimension.CONDUCTIVITY: (0, 10**7),
    Dimension.COLOUR: (0, 10**7),
    Dimension.TURBIDITY: (0, 10**7),
    Dimension.SETTLED_VOLUME: (0, 1_000),
    Dimension.BACTERIA: (0, 10**14),
    Dimension.FIBRES: (0, 10**9),
}
"""The dimensions that results have, each with the least and the most that wastewater can have."""
_TOLD_APART = {Dimension.CONCENTRATION, Dimension.TEMPERATURE, Dimension.PH}
_TABLE = data("units")
_MANY: dict[int | None, str] = {0: "", 2: "hundred ", 3: "thousand ", 6: "million "}


@dataclass(frozen=True)
class Unit:
    """How to get from a unit to the one that its dimension is kept in."""

    dimension: Dimension
    scale: Fraction
    offset: Fraction

    def exactly(self, value: Decimal | Fraction) -> Fraction:
        return Fraction(value) * self.scale + self.offset

    def convert(self, value: Decimal) -> Decimal:
        """Convert a measured value. One already in the right unit keeps its digits."""
        return value if self._is_standard else as_decimal(self.exactly(value))

    @cached_property
    def _is_standard(self) -> bool:
        # Speed: comparing fractions once saves 7 ms in a file of 200,000 rows.
        return self.scale == 1 and not self.offset


def _folded(spelling: str) -> str:
    """A spelling as the table compares it. A µ that was lost in decoding counts as one.

    >>> _folded("µg per L"), _folded("mg_per_l"), _folded("g/m^3"), _folded("˚C")
    ('ug/l', 'mg/l', 'g/m3', '°c')
    """
    text = unicodedata.normalize("NFKC", re.sub("[º˚⁰◦]", "°", spelling)).casefold()
    text = re.sub("[μ\ufffd]", "u", re.sub("[ _]per[ _]", "/", text))
    return re.sub(r"[\s.^*_]", "", text)


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint  # Slow to import, and a file in mg/L never needs it.

    # Fractions, because Decimals round factors such as the 5/9 of Fahrenheit on the way.
    registry: pint.UnitRegistry[Any] = pint.UnitRegistry(None, non_int_type=Fraction)
    registry.load_definitions(_TABLE["definitions"])
    return registry


@cache
def _spellings(dimension: Dimension) -> dict[str, str]:
    return {
        _folded(spelling): expression
        for expression, spellings in _TABLE[dimension.name.lower()].items()
        for spelling in spellings
    }


def is_unit(spelling: str, dimension: Dimension) -> bool:
    """Whether the table has this spelling for this dimension."""
    return _folded(spelling) in _spellings(dimension)


def dimension_in(spelling: str) -> Dimension | None:
    """What a result in this unit measures, if the table has it.

    >>> dimension_in("ppb").name, dimension_in("mS/m").name, dimension_in("Bq/L")
    ('CONCENTRATION', 'CONDUCTIVITY', None)
    """
    return next((dimension for dimension in POSSIBLE if is_unit(spelling, dimension)), None)


def same_spelling(one: str, other: str) -> bool:
    """Whether two units that are outside the table are written alike.

    `mBq/L` and `MBq/L` are not, so a first letter that may be milli or mega keeps its case.

    >>> same_spelling("Bq/L", "bq per l"), same_spelling("mBq/L", "MBq/L")
    (True, False)
    """
    prefixes = {one.strip()[:1], other.strip()[:1]}
    return _folded(one) == _folded(other) and prefixes != {"m", "M"}


@cache
def _other_spellings() -> dict[str, str]:
    sorts = {spelling: sort for sort, all_ in _TABLE["other"].items() for spelling in all_}
    for dimension in POSSIBLE.keys() - _TOLD_APART:
        sorts |= dict.fromkeys(_spellings(dimension), "other measure")
    words = map(_folded, _TABLE["only_beside_their_analyte"])
    return {_folded(spelling): sorts[spelling] for spelling in sorts.keys() - set(words)}


def other_unit(spelling: str) -> str:
    """What a unit that is no concentration, temperature or pH measures, such as "load".

    It is empty for any other text.
    """
    return _other_spellings().get(_folded(spelling), "")


@cache  # Speed: saves 0.5 ms on each call, such as for each row in a list of volumes.
def unit(spelling: str, dimension: Dimension) -> Unit:
    """Look a spelling up, and refuse one that is ambiguous or measures something else."""
    if dimension is Dimension.VOLUME:
        refuse_ambiguous_volume(spelling.strip())
    expression = _spellings(dimension).get(_folded(spelling))
    if expression is None:
        raise InputError(f'unit "{spelling}" is not {EXPECTED[dimension]}')
    target = _spellings(dimension)[_folded(dimension.value)]
    if expression == target:
        return Unit(dimension, Fraction(1), Fraction(0))
    zero, one = (_registry().Quantity(Fraction(n), expression).m_as(target) for n in (0, 1))
    return Unit(dimension, Fraction(one - zero), Fraction(zero))


@cache  # Speed: it is asked for each row in a list of volumes.
def is_thousand_or_million(spelling: str) -> bool:
    """The M of `MGAL` is mega to a hydrologist, and may be a Roman thousand on a water bill."""
    return _folded(spelling) in ("mgal", "mgals", "mgallons")


def gallons_in(spelling: str) -> int | None:
    """The power of ten of gallons in a unit that does not say whose they are.

    >>> [gallons_in(spelling) for spelling in ("gal", "TGAL", "100 gallons", "US gal", "MGAL")]
    [0, 3, 2, None, None]
    """
    bare, exponent = split_exponent(spelling)
    many = _TABLE["ambiguous_gallons"].get(_folded(bare))
    if many is None or is_thousand_or_million(bare):
        return None
    return exponent + split_exponent(many)[1]


def refuse_ambiguous_volume(spelling: str) -> None:
    """Whatever is offered in a unit's place is as large as the unit."""
    if is_thousand_or_million(spelling):
        raise InputError(
            f'unit "{spelling}" is ambiguous: billing systems use it for a thousand gallons and '
            'for a million, so write the one that you mean: "thousand US gal", "million US gal", '
            '"thousand imperial gal" or "million imperial gal"'
        )
    if (many := _MANY.get(gallons_in(spelling))) is not None:
        raise InputError(
            f'unit "{spelling}" is ambiguous: an imperial gallon is a fifth more than a US '
            f'gallon, so write "{many}US gal" or "{many}imperial gal" in place of "{spelling}"'
        )
    if spelling in ("ml", "mL"):
        raise InputError(
            f'unit "{spelling}" means millilitres; if you mean megalitres, write "ML", and if not, '
            "convert the figure to litres"
        )


def measure(text: str, dimension: Dimension) -> Fraction:
    """Read a figure with its unit, such as "1,000 US gal", into the dimension's own unit.

    >>> measure("1,500 ug/L", Dimension.CONCENTRATION)
    Fraction(3, 2)
    """
    example = f"100 {dimension}"
    number, spelling = figure_with_unit(text, example)
    if not (spelling or dimension is Dimension.PH):
        raise _not_a_figure(text, example)
    return unit(spelling, dimension).exactly(number)


def figure_with_unit(text: str, example: str) -> tuple[Decimal, str]:
    """A figure of zero or more, and whatever unit follows it."""
    found = re.fullmatch(rf"\s*({FIGURE})\s*([^\d\s,.].*?)?\s*", text)
    if not found:
        raise _not_a_figure(text, example)
    return figure(found[1]), found[2] or ""


def _not_a_figure(text: str, example: str) -> InputError:
    return InputError(f'"{text}" is not a number of zero or more with a unit, such as "{example}"')
