"""The pint registry of the quantities that we hand out. Importing this module imports pint.

It has all of pint's units, in exact fractions. They take about a second to load, so `lab.units`
keeps a small registry of its own for reading files.
"""

import re
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from importlib.resources import files
from math import isclose
from typing import Any

import pint

from lab.common.magnitudes import Magnitude, exact, is_number
from lab.common.numbers import as_decimal
from lab.common.problems import InputError

_DEFINITIONS = (
    "liter = decimeter ** 3 = L = l = litre",
    "ccf = 100 * foot ** 3 = _ = hcf",
    # A litre of wastewater is taken to weigh a kilogram.
    "ppm = milligram / liter",
    "ppb = microgram / liter",
    "pH = 1",
    "TCU = [colour]",
    "NTU = [turbidity] = _ = FNU",
    "CFU = count",
    "MPN = count",
    "fibre = [fibres] = _ = fiber",
    "MFL = 1e6 * fibre / liter",
)
_ALWAYS_OURS = {"ppm": "ppm", "ppb": "ppb", "picohenry": "pH"}
"""Our names for what another registry makes of "ppm", "ppb" and "pH"."""
_CUBED = re.compile(r"\b([cd]?m|ft)3\b")
"""As in `g/m3`, which pint would have as `g/m**3`."""
_PER_100_ML = re.compile(r"/\s*100\s*m[lL]\b")
"""As in `CFU/100 mL`. pint allows no figure in a unit, so it has that as `CFU/dL`."""
_WITHOUT_FLOAT_ERROR = Context(prec=14)


def _adopting(name: str) -> Any:
    """One of pint's operators, taking its other operand from any registry."""

    def method(self: Any, other: Any) -> Any:
        if isinstance(other, pint.Quantity | pint.Unit):
            other = adopted(other)
        operation: Callable[[Any], Any] = getattr(super(ExactQuantity, self), name)
        return operation(other)

    return method


class ExactQuantity(pint.UnitRegistry.Quantity):  # type: ignore[type-arg]
    """A pint quantity whose magnitude is exact, whatever kind of number it was made from."""

    def __new__(cls, value: Any, units: Any = None) -> Any:
        if isinstance(value, pint.Quantity):
            value = adopted(value)
        elif is_number(value):
            value = Magnitude(exact(value))
        return super().__new__(cls, value, units)

    __eq__ = _adopting("__eq__")
    __lt__ = _adopting("__lt__")
    __le__ = _adopting("__le__")
    __gt__ = _adopting("__gt__")
    __ge__ = _adopting("__ge__")
    __add__ = _adopting("__add__")
    __sub__ = _adopting("__sub__")
    __mul__ = _adopting("__mul__")
    __truediv__ = _adopting("__truediv__")
    __hash__ = pint.UnitRegistry.Quantity.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        """pint would unpickle it into its own registry of floats."""
        return _unpickled, (self.magnitude, f"{self.units:D}")


class ExactRegistry(pint.UnitRegistry):  # type: ignore[type-arg]
    Quantity = ExactQuantity


def _built() -> Any:
    built: Any = ExactRegistry(None, non_int_type=Magnitude, on_redefinition="ignore")
    built.load_definitions(str(files("pint") / "default_en.txt"))
    built.load_definitions(list(_DEFINITIONS))
    built.preprocessors.append(lambda text: _CUBED.sub(r"\1**3", text))
    built.preprocessors.append(lambda text: _PER_100_ML.sub("/dL", text))
    built.default_system = "mks"
    built.formatter.default_format = "~P"
    return built


ureg = _built()


def _unpickled(magnitude: Any, units: str) -> Any:
    return ureg.Quantity(magnitude, units)


def adopted(foreign: Any) -> Any:
    """A quantity or a unit of any registry, as a quantity of ours. Units go by their names.

    Only one that its owner has defined, such as "tanker", or redefined, has its owner's size.
    """
    if isinstance(foreign, ureg.Quantity):
        return foreign
    if isinstance(foreign, pint.Unit):
        foreign = foreign._REGISTRY.Quantity(1, foreign)
    magnitude = Magnitude(exact(_scalar(foreign.magnitude)))
    units: dict[str, Any] = {}
    for name, power in foreign.unit_items():
        size, parts = _in_our_units(name, foreign._REGISTRY)
        magnitude *= size**power
        for part, times in parts.items():
            units[part] = units.get(part, 0) + Magnitude(exact(power)) * times
    container = ureg.UnitsContainer({name: power for name, power in units.items() if power})
    return ureg.Quantity(magnitude, container)


def _scalar(magnitude: Any) -> Any:
    """Some registries keep even one number in an array, of no dimensions."""
    return magnitude[()] if getattr(magnitude, "shape", None) == () else magnitude


def _in_our_units(name: str, theirs: Any) -> tuple[Magnitude, dict[str, Any]]:
    """One of their units as a multiple of ours, each with its power."""
    if name in _ALWAYS_OURS:
        return Magnitude(1), {_ALWAYS_OURS[name]: 1}
    # Not `get_root_units`, whose answer for a unit that was redefined is the old one.
    in_roots = theirs.Quantity(1, name).to_root_units()
    size, parts = _scalar(in_roots.magnitude), dict(in_roots.unit_items())
    if name in ureg and isclose(size, ureg.Quantity(1, name).to_root_units().magnitude):
        return Magnitude(1), {ureg.get_name(name): 1}
    is_on_a_scale = theirs.Quantity(0, name).to_root_units().magnitude != 0  # As °F is.
    if is_on_a_scale or not all(part in ureg for part in parts):
        raise InputError(f'unit "{name}" is not known; convert the quantity to a standard unit')
    return Magnitude(_meant(size)), parts


def _meant(size: float | Decimal | Fraction) -> Fraction:
    """A unit's size without the error that floats gathered in working it out.

    >>> _meant(12.000000000000004)
    Fraction(12, 1)
    """
    if isinstance(size, Fraction):
        return size
    return Fraction(_WITHOUT_FLOAT_ERROR.plus(as_decimal(exact(size))))
