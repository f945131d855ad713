"""Units of volume as billing systems write them, such as `CCF`, `100 cf`, `kgal` and `TGAL`."""

from dataclasses import replace
from enum import StrEnum
from fractions import Fraction
from functools import cache

from lab.common.problems import InputError
from lab.multipliers import split_exponent
from lab.units import Dimension, Unit, gallons_in, is_unit, unit

_LARGEST_EXPONENT = 6


class Gallon(StrEnum):
    US = "us"
    IMPERIAL = "imperial"

    @property
    def words(self) -> str:
        return "US" if self is Gallon.US else "imperial"


@cache  # Speed: it is asked for each row in a list of volumes.
def needs_gallon(spelling: str) -> bool:
    """Whether a unit is in gallons, and does not say whose.

    >>> [needs_gallon(spelling) for spelling in ("TGAL", "gal x1000", "US kgal", "CCF")]
    [True, True, False, False]
    """
    return gallons_in(spelling) is not None


@cache  # Speed: it is asked for each row in a list of volumes.
def volume_unit(spelling: str, gallon: Gallon | None = None) -> Unit:
    """A unit of volume, with any multiplier. The gallon is for a unit that names none.

    >>> volume_unit("100 cf") == volume_unit("HCF"), float(volume_unit("kgal", Gallon.US).scale)
    (True, 3.785411784)
    """
    if not spelling:
        raise InputError("the volume has no unit")
    if gallon and (exponent := gallons_in(spelling)) is not None:
        bare = f"{gallon.words} gal"
    else:
        bare, exponent = split_exponent(spelling)
    if not (0 < exponent <= _LARGEST_EXPONENT and is_unit(bare, Dimension.VOLUME)):
        return unit(spelling if exponent else bare, Dimension.VOLUME)
    one = unit(bare, Dimension.VOLUME)
    return replace(one, scale=one.scale * Fraction(10) ** exponent)


@cache  # Speed: it is asked for each row in a list of volumes.
def unit_objection(spelling: str) -> str:
    """Why a spelling is no unit of volume, whichever the gallon. If it is one, nothing."""
    try:
        volume_unit(spelling, Gallon.US)
    except InputError as error:
        return str(error)
    return ""
