"""Reading the figures of a limit, each with its unit."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from lab import ANALYTES, InputError
from lab.bases import basis_factor, split_basis
from lab.common.magnitudes import exact
from lab.common.numbers import as_decimal
from lab.quantities import is_quantity, ours
from lab.units import Dimension, measure, unit
from limits.kinds import Bound

KG_PER_M3 = Fraction(1, 1000)
"""The mass in a cubic metre at 1 mg/L."""

STRICT_SIGNS = {"max": "<", "min": ">"}
_PER_DAY = re.compile(r"(?i)(.*?)\s*(?:/|\bper |\ba )\s*(?:d|day)\s*")  # 25 lb/day, 2 kg per day


class StrictFigure(Decimal):
    """A figure that was written after `<` or `>`. A value that equals it does not comply."""

    __slots__ = ()


def read_figure(written: object, bound: Bound, in_unit: Callable[[object], Fraction]) -> Decimal:
    """A figure in the standard unit, which `in_unit` gives for text or a pint quantity.

    >>> read_figure("< 500 g/d", "max", mass_per_day)
    Decimal('0.5')
    """
    if is_quantity(written):
        return as_decimal(in_unit(written))
    text, strict = _without_sign(str(written), bound)  # A bare number lacks its unit.
    figure = as_decimal(in_unit(text))
    return StrictFigure(figure) if strict else figure


def _without_sign(text: str, bound: Bound) -> tuple[str, bool]:
    """The text after any `<` or `>`, and whether it had one."""
    text, sign = text.strip(), STRICT_SIGNS[bound]
    rest = text.removeprefix(sign)
    if rest.startswith(("<", ">", "=", "≤", "≥")):
        raise InputError(
            f'"{text}" should be the figure alone, or have {sign} before it if a value that '
            "equals the figure does not comply"
        )
    return rest, rest != text


def mass_per_day(written: object) -> Fraction:
    """In kilograms."""
    return _per_day(written, Dimension.MASS, 'a mass per day, such as "5 kg/d" or "12 lb/d"')


def volume_per_day(written: object) -> Fraction:
    """In cubic metres."""
    expected = 'a volume per day, such as "50 m3/d", "25,000 US gal/d" or "2 million US gal/d"'
    return _per_day(written, Dimension.VOLUME, expected)


def _per_day(written: object, dimension: Dimension, expected: str) -> Fraction:
    if is_quantity(written) and ours(written).is_compatible_with(f"{dimension}/day"):
        return exact(ours(written).m_as(f"{dimension}/day"))
    if not (found := _PER_DAY.fullmatch(str(written))):
        raise InputError(f'"{written}" is not {expected}')
    return measure(found[1], dimension)


def where_it_belongs(written: str) -> str:
    """A hint for a figure that is no concentration, such as "500 lb/day" or "1 mg/L as NH3"."""
    if _PER_DAY.fullmatch(written):
        return "; a mass per day goes under daily_load or monthly_load"
    if basis := split_basis(written, in_unit=True)[1]:
        return f'; give basis = "{basis}" apart from the figure'
    return ""


def read_constant(written: object) -> Fraction:
    """A bylaw's own mass for 1 mg/L, in kilograms per cubic metre.

    >>> read_constant("1 kg/ML")
    Fraction(1, 1000)
    """
    mass, per, volume = str(written).partition("/")
    if not per:
        raise InputError(f'"{written}" is not a mass per volume, such as "8.34 lb/million US gal"')
    constant = measure(mass, Dimension.MASS) / unit(volume.strip(), Dimension.VOLUME).scale
    if abs(constant / KG_PER_M3 - 1) > Fraction(1, 100):
        raise InputError(
            f'"{written}" is not within 1% of the mass of 1 mg/L, which is about '
            '"8.34 lb/million US gal"'
        )
    return constant


def basis_named(written: str, analyte: str) -> str:
    """A basis as the catalogue spells it, if the analyte can be counted that way.

    >>> basis_named("h2s", "sulphide"), basis_named("as NH3", "ammonia")
    ('H2S', 'NH3')
    """
    if analyte not in ANALYTES:
        raise InputError("only an analyte of the catalogue can be counted on another basis")
    rest, basis = split_basis(f"as {written.removeprefix('as ')}")
    if rest or not basis:
        raise InputError(f'"{written}" is not a basis, such as N, NH3, P, PO4, S or H2S')
    basis_factor(analyte, basis)
    return basis
