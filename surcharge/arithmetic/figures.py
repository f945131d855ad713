"""A figure with any unit that is made of those we know, such as "0.05 $/1000 US gal per 100 mg/L".

Each "/" divides by the next unit, and each "per" by everything up to the next "per".
"""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated

from pydantic import PlainValidator

from lab import InputError
from lab.common.numbers import FIGURE, figure, plain
from lab.units import Dimension, is_unit, other_unit, refuse_ambiguous_volume, unit
from surcharge.arithmetic.measures import Measure, base, measure_of, plain_number, powers
from surcharge.currencies import is_hundredth, money
from surcharge.rates import refuse_ambiguous_ton

_WRITTEN = re.compile(
    rf"(?P<minus>[-−])?(?P<before>[^\d\s.,+−-]{{1,4}})?\s*(?P<number>{FIGURE})(?![\d,.])(?P<unit>.*)"
)
"""Such as "-0.5 $/kg" or "$380 per 1000 lb"."""
_COUNTED = re.compile(rf"\s*(?:(?P<count>{FIGURE})\s*)?(?P<name>.*?)\s*")
"""Such as "1000 US gal" or "month"."""
_DAYS_IN = {
    **dict.fromkeys(("s", "second"), Fraction(1, 86_400)),
    **dict.fromkeys(("min", "minute"), Fraction(1, 1_440)),
    **dict.fromkeys(("h", "hour"), Fraction(1, 24)),
    **dict.fromkeys(("d", "day"), Fraction(1)),
    "week": Fraction(7),
}
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_GRAMS_IN_A_KILOGRAM = 1000
_LONGEST = 100


@dataclass(frozen=True)
class FigureUnit:
    """A unit as a tariff writes it."""

    measure: Measure
    size: Fraction = Fraction(1)
    """One of it, in the base units."""
    offset: Fraction = Fraction(0)
    words: str = ""
    """What follows the number. For money, what follows the amount, as "/kg" does."""
    sign: str = ""
    """How its currency is written, if it starts with one."""
    is_conversion: bool = False
    """It gives the mass of 1 mg/L in a volume, as "lb/million US gal per mg/L" does."""

    @property
    def spelling(self) -> str:
        return (self.sign + self.words).strip()

    @property
    def is_condition(self) -> bool:
        return self.measure == base("condition")

    def number(self, value: Fraction) -> Fraction:
        """A figure in the base units, as a number of this one. Cents are given as dollars."""
        return (value - self.offset) / self.size * _worth(self.sign)

    def show(self, value: Fraction, currency: str) -> str:
        number = self.number(value)
        places = 6 if abs(number) >= Fraction(1, 100) else 12
        if self.sign:
            return money(number, currency, places) + self.words
        is_one_time = number == 1 and self.words in (" days", " months")
        return plain(number, places, commas=True) + (self.words[:-1] if is_one_time else self.words)


@dataclass(frozen=True)
class WrittenFigure:
    """A figure in the base units, with the unit in which it was written."""

    text: str
    value: Fraction
    unit: FigureUnit

    @property
    def measure(self) -> Measure:
        return self.unit.measure

    @property
    def is_bare_zero(self) -> bool:
        """A 0 with no unit goes with figures of any unit."""
        return not self.value and not (self.unit.words or self.unit.sign)

    def show(self, currency: str) -> str:
        return self.unit.show(self.value, currency)


def read_figure(written: object) -> WrittenFigure:
    """Read a figure, with or without a unit.

    >>> [read_figure(text).value for text in ("2 $/kg", "$1 per 100 mg/L", "104 °F", "5%")]
    [Fraction(1, 500), Fraction(1, 100), Fraction(40, 1), Fraction(1, 20)]
    """
    text = str(written).strip()
    found = _WRITTEN.fullmatch(text) if len(text) <= _LONGEST else None
    if not found or (found["before"] and not _is_money(found["before"])):
        hint = "; write decimals after a point, and thousands with no mark" if "," in text else ""
        raise InputError(f'"{text[:_LONGEST]}" is not a figure, such as 2.5 or "0.21 $/lb"{hint}')
    number = Fraction(figure(found["number"])) * (-1 if found["minus"] else 1)
    its_unit = read_unit((found["before"] or "") + found["unit"])
    return WrittenFigure(text, number * its_unit.size + its_unit.offset, its_unit)


def read_unit(written: object) -> FigureUnit:
    """Read a unit such as "lb/day", or "$ per m3/day per month"."""
    text = str(written).strip()
    if len(text) > _LONGEST:
        raise InputError(f"a unit cannot be longer than {_LONGEST} characters")
    if text in ("", "%"):
        return FigureUnit(plain_number(), Fraction(1, 100 if text else 1), words=text)
    shown = text.replace("m3", "m³").replace("delta ", "")
    if is_unit(text, Dimension.TEMPERATURE):
        scale = unit(text, Dimension.TEMPERATURE)
        return FigureUnit(base("temperature"), scale.scale, scale.offset, f" {shown}")
    first, *others = re.split(r"(?:^|\s)per\s", text)
    measure, size = _divided(first)
    divisors = [_divided(other) for other in others]
    for divisor, its_size in divisors:
        measure, size = measure / divisor, size / its_size

    leading = first.partition("/")[0].strip()
    if powers(measure).get("money", 0) != _is_money(leading):
        raise InputError(f'money comes first and alone, as in "$/kg", and not as in "{text}"')
    if _is_money(leading):
        return FigureUnit(measure, size, words=shown.removeprefix(leading), sign=leading)
    is_conversion = (
        measure == plain_number()
        and is_unit(leading, Dimension.MASS)
        and measure_of(Dimension.CONCENTRATION) in dict(divisors)
    )
    return FigureUnit(measure, size, words=f" {shown}", is_conversion=is_conversion)


def _divided(text: str) -> tuple[Measure, Fraction]:
    """Such as "$/1000 lb". A unit that we know with its slash, as "100 mg/L", is taken whole."""
    if whole := _counted(text):
        return whole
    first, *others = text.split("/")
    measure, size = _known(first) if first.strip() else (plain_number(), Fraction(1))
    for divisor in map(_known, others):
        measure, size = measure / divisor[0], size / divisor[1]
    return measure, size


def _known(text: str) -> tuple[Measure, Fraction]:
    if found := _counted(text):
        return found
    name = re.sub(rf"^\s*(?:{FIGURE})", "", text).strip()  # "gal" of "1000 gal"
    if name == "mg":
        raise InputError('a concentration needs a "per" of its own, as in "$/m3 per 100 mg/L"')
    refuse_ambiguous_volume(name)
    refuse_ambiguous_ton(name)
    raise InputError(
        f'"{name}" is not a unit that a figure can have (expected $, a mass, a volume, a '
        "concentration, an analyte's unit, or a time)"
    )


def _counted(text: str) -> tuple[Measure, Fraction] | None:
    """One unit, or so many of it."""
    parts = _COUNTED.fullmatch(text)
    if not parts or not (found := _single(parts["name"])):
        return None
    count = Fraction(figure(parts["count"] or "1"))
    if not count:
        raise InputError(f'"{text.strip()}" is a unit of nothing')
    return found[0], count * found[1]


def _single(name: str) -> tuple[Measure, Fraction] | None:
    if _is_money(name):
        return base("money"), _worth(name)
    singular = name if name == "s" else name.lower().removesuffix("s")
    if singular in _DAYS_IN:
        return base("day"), _DAYS_IN[singular]
    if singular in _MONTHS_IN:
        return base("month"), Fraction(_MONTHS_IN[singular])
    degrees = name.removeprefix("delta ")
    if is_unit(degrees, Dimension.TEMPERATURE):
        return base("degrees"), unit(degrees, Dimension.TEMPERATURE).scale
    if is_unit(name, Dimension.PH):  # Labs write pH with no unit, or with a dash.
        return (base("ph"), Fraction(1)) if "ph" in name.lower() else None
    if is_unit(name, Dimension.MASS):
        return base("mass"), unit(name, Dimension.MASS).scale * _GRAMS_IN_A_KILOGRAM
    for dimension in Dimension:
        if is_unit(name, dimension):
            return measure_of(dimension), unit(name, dimension).scale
    return None


def _is_money(sign: str) -> bool:
    """Whether it is a currency's sign or code. The tariff checks that the currency is its own.

    >>> [_is_money(sign) for sign in ("S$", "p", "JPY", "NTU", "MGD", "kg")]
    [True, True, True, False, False, False]
    """
    if is_hundredth(sign) or sign == "円":
        return True
    if re.fullmatch("[A-Z]{3}", sign):
        return not other_unit(sign) and not any(is_unit(sign, each) for each in Dimension)
    return bool(re.fullmatch(r"[A-Z]{0,3}\W", sign)) and unicodedata.category(sign[-1]) == "Sc"


def _worth(sign: str) -> Fraction:
    return Fraction(1, 100 if is_hundredth(sign) else 1)


AnyFigure = Annotated[WrittenFigure, PlainValidator(read_figure)]
AnyUnit = Annotated[FigureUnit, PlainValidator(read_unit)]
