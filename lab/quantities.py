"""The one way in, and the one way out, for a figure with its unit.

pint is imported only when a quantity is asked for, or a unit is outside the table of spellings.
"""

import re
import sys
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from lab.common.magnitudes import exact, is_number
from lab.common.numbers import Number, as_decimal
from lab.common.problems import InputError, wrong_type
from lab.units import EXPECTED, POSSIBLE, Dimension, Unit, is_unit, measure, unit

if TYPE_CHECKING:
    import pint

AnyQuantity: TypeAlias = "pint.Quantity[Any]"
Amount: TypeAlias = "Number | float | str | pint.Quantity[Any]"
"""A quantity, text with a unit, or a number in the standard unit."""

_BARE_GALLON = re.compile(r"(?i)(?<![a-z_])(?P<prefix>[km]?)gal(?:lon)?s?\b")
"""As in `lb/gal`, which pint would take for the US gallon. Not as in `lb/imperial_gallon`."""
_PREFIXES = {"": [""], "k": ["kilo"], "m": ["mega", "kilo"]}
"""What the letter before a gallon may stand for, as pint spells it."""
_PER_ML = ("mg/ML", "ug/ML", "µg/ML")
"""Per millilitre to a lab that is careless of capitals, and per megalitre to pint."""


def _registry() -> Any:
    from lab.registry import ureg

    return ureg


def is_quantity(value: object) -> bool:
    """Whether it is a pint quantity, of any registry."""
    pint = sys.modules.get("pint")  # Until pint is imported, nobody can have made one.
    return pint is not None and isinstance(value, pint.Quantity)


def quantity(number: Number, units: str) -> AnyQuantity:
    """An exact quantity, in units as pint spells them."""
    made: AnyQuantity = _registry().Quantity(number, str(units))
    return made


def ours(foreign: object) -> Any:
    """A quantity or a unit of any registry, as an exact quantity."""
    from lab.registry import adopted

    return adopted(foreign)


def has_dimension(given: Any, dimension: Dimension) -> bool:
    """Whether one of our quantities measures this. Of pure numbers, 7 is a pH but 7% is not."""
    if dimension is Dimension.PH:
        return dict(given.unit_items()).keys() <= {"pH"}
    if dimension is Dimension.SETTLED_VOLUME:  # A volume in a volume, and no other pure number.
        sizes = [quantity(1, name) for name, _ in given.unit_items()]
        return bool(sizes and given.dimensionless) and all(s.is_compatible_with("L") for s in sizes)
    is_difference = any(name.startswith("delta_") for name, _ in given.unit_items())
    return bool(given.is_compatible_with(dimension.value)) and not is_difference


def in_standard_unit(amount: object, dimension: Dimension) -> Fraction:
    """An `Amount` in its dimension's standard unit, exactly.

    >>> in_standard_unit("1 ML", Dimension.VOLUME), in_standard_unit(0.1, Dimension.VOLUME)
    (Fraction(1000, 1), Fraction(1, 10))
    """
    if isinstance(amount, str):
        return measure(amount, dimension)
    if is_number(amount):
        return exact(amount)
    if not is_quantity(amount):
        raise wrong_type(amount, f'a pint Quantity, a number, or text such as "100 {dimension}"')
    given = ours(amount)
    if not has_dimension(given, dimension):
        raise InputError(f'"{given}" is not {EXPECTED[dimension]}')
    return exact(given.m_as(dimension.value))


def volume(text: "str | AnyQuantity") -> Fraction:
    """Read a volume, such as "1 ML" or a pint quantity, into cubic metres."""
    if not (isinstance(text, str) or is_quantity(text)):
        raise wrong_type(text, 'a volume with its unit: a pint Quantity, or text such as "1 ML"')
    cubic_metres = in_standard_unit(text, Dimension.VOLUME)
    if cubic_metres < 0:
        raise InputError("a volume cannot be negative")
    return cubic_metres


def daily_volume(flow: object) -> Fraction:
    """The cubic metres in one day, from that volume or from a rate such as 2 L/s."""
    if is_quantity(flow) and ours(flow).is_compatible_with("m³/day"):
        return exact(ours(flow).m_as("m³/day"))
    return in_standard_unit(flow, Dimension.VOLUME)


def ratio(amount: object, units: str) -> Fraction:
    """A number, or a quantity without dimensions, in units such as mL/L or percent."""
    if not is_quantity(amount):
        return exact(amount)
    given = ours(amount)
    if not given.dimensionless:
        raise InputError(f'"{given}" cannot be converted to {units}')
    return exact(given.m_as(units))


def one_of(spelling: str) -> Any:
    """One of a unit as pint spells it, such as `K` or `mg/dL`. None if that is not a unit."""
    if _BARE_GALLON.search(spelling):
        return None
    try:
        return quantity(1, spelling)
    except Exception:  # pint's parser raises errors of many kinds.
        return None


@lru_cache(maxsize=1_000)  # Speed: saves 3 ms for each result in a unit of pint's spelling.
def any_unit(spelling: str, dimension: Dimension) -> Unit:
    """A unit as a program gives it: in a lab's spelling, or else in pint's.

    Files are read with `unit` alone, since in a file `K` is potassium.

    >>> any_unit("K", Dimension.TEMPERATURE).convert(Decimal("338.15"))
    Decimal('65')
    """
    if gallon := _BARE_GALLON.search(spelling):
        prefixes = _PREFIXES[gallon["prefix"].lower()]
        meant = (f"{p}{whose}_gallon" for p in prefixes for whose in ("US_liquid", "imperial"))
        raise InputError(
            f'unit "{spelling}" is ambiguous; write {" or ".join(meant)} in place of {gallon[0]}'
        )
    if spelling in _PER_ML:
        raise InputError(f'unit "{spelling}" is ambiguous; write milliliter or megaliter in it')
    if is_unit(spelling, dimension):
        return unit(spelling, dimension)
    one = one_of(spelling)
    if one is None or not has_dimension(one, dimension):
        raise InputError(f'unit "{spelling}" is not {EXPECTED[dimension]}')
    offset = in_standard_unit(_registry().Quantity(0, one.units), dimension)
    return Unit(dimension, scale=in_standard_unit(one, dimension) - offset, offset=offset)


def decimal_of(number: object) -> Decimal:
    """Any kind of number as a decimal. One that is a decimal already keeps its digits."""
    fraction = exact(number)
    return number if isinstance(number, Decimal) else as_decimal(fraction)


def figure_and_unit(value: object) -> tuple[str, str]:
    """A quantity as a lab would write it: in its own unit where the table of spellings has that.

    >>> figure_and_unit(quantity(500, "ug/L")), figure_and_unit(quantity(300, "K"))
    (('500', 'µg/L'), ('26.85', '°C'))
    """
    given = ours(value)
    number, spelling = exact(given.magnitude), f"{given.units:~P}"
    for dimension in POSSIBLE:
        if dimension is Dimension.PH:
            continue
        # The table would take a megagram for a milligram, and a coulomb for a degree Celsius.
        is_known = is_unit(spelling, dimension)
        if has_dimension(given, dimension):
            standard = in_standard_unit(given, dimension)
            is_cubed = spelling.endswith("³")  # In a cell, "5 g/m³" would end in a second figure.
            if is_cubed or not is_known or unit(spelling, dimension).exactly(number) != standard:
                number, spelling = standard, dimension.value
        elif is_known:
            spelling = f"{given.units:D}"
    return f"{as_decimal(number):f}", spelling
