"""The unit in which to show a step that names none: the tariff's own, put together."""

from fractions import Fraction

from lab.display_units import DisplayUnits
from lab.units import Dimension
from surcharge.arithmetic.figures import FigureUnit, read_unit
from surcharge.arithmetic.measures import Measure, base, powers

_RAISED = {1: "", 2: "²", 3: "³", 4: "⁴"}


def unit_for(measure: Measure, units: DisplayUnits) -> FigureUnit:
    """Such as lb/day for a load, under a tariff that shows pounds.

    >>> unit_for(read_unit("kg/day").measure, DisplayUnits(mass="lb")).words
    ' lb/day'
    >>> unit_for(read_unit("$/m3 per mg/L").measure, DisplayUnits()).show(Fraction(1), "CAD")
    '$1,000.00/kg'
    """
    if measure == base("temperature"):
        return read_unit(units.temperature)
    parts = _with_concentration(dict(powers(measure)))
    sign = "$" if parts.get("money") == 1 else ""
    if sign:
        del parts["money"]
    size = Fraction(1)
    over: list[str] = []
    under: list[str] = []
    for name, power in parts.items():
        spelling, each = _spelled(name, units)
        size *= each**power
        if "/" in spelling and (power != 1 or len(parts) > 1 or sign):
            spelling = f"({spelling})"
        (over if power > 0 else under).append(spelling + _RAISED[abs(power)])
    words = " " + "·".join(over) if over else ""
    return FigureUnit(measure, size, words="/".join([words, *under]), sign=sign)


def _with_concentration(parts: dict[str, int]) -> dict[str, int]:
    """A mass over a volume is shown as mg/L, and not as kg/m³."""
    if (mass := parts.get("mass")) and parts.get("volume") == -mass:
        del parts["mass"], parts["volume"]
        return {"concentration": mass} | parts
    return parts


def _spelled(name: str, units: DisplayUnits) -> tuple[str, Fraction]:
    """A base unit's spelling, and its size."""
    if name == "degrees":
        return units.temperature, read_unit(f"delta {units.temperature}").size
    if name.upper() in Dimension.__members__:
        spelling = units.name(Dimension[name.upper()])
        return spelling, read_unit(spelling).size
    return name, Fraction(1)
