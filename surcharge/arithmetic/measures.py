"""What a figure measures, as a pint unit. pint is imported only when a tariff has steps.

Figures are worked in these base units, so that no step converts anything: money, grams, m³, days
and months. A gram in a m³ is 1 mg/L. Months differ in length, so days never convert to them.
"""

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

from lab.units import Dimension

if TYPE_CHECKING:
    import pint

    Measure: TypeAlias = pint.Unit
else:
    Measure = object  # pydantic reads annotations, and must not need pint to do so.

_WORDS = {
    "money": "money",
    "mass": "a mass",
    "volume": "a volume",
    "day": "a number of days",
    "month": "a number of months",
    "temperature": "a temperature",
    "degrees": "a difference in temperature",
    "ph": "a pH",
    "condition": "a condition",
}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(None)


@cache
def base(name: str) -> Measure:
    """A measure that is made of no others, such as "money"."""
    _registry().define(f"{name} = [{name}]")
    measure: Measure = _registry().Unit(name)
    return measure


def plain_number() -> Measure:
    measure: Measure = _registry().Unit("")
    return measure


def measure_of(dimension: Dimension) -> Measure:
    """That of an analyte, a volume or a mass."""
    if dimension is Dimension.CONCENTRATION:
        concentration: Measure = base("mass") / base("volume")
        return concentration
    return base(dimension.name.lower())


def powers(measure: Measure) -> Mapping[str, int]:
    """Such as `{"money": 1, "mass": -1}` for a price per kilogram."""
    dimensions: Any = measure.dimensionality
    return {name.strip("[]"): int(power) for name, power in dimensions.items()}


def in_words(measure: Measure) -> str:
    """For a message.

    >>> in_words(base("money") / base("mass")), in_words(base("mass") / base("volume"))
    ('money ÷ mass', 'a concentration')
    """
    if measure == measure_of(Dimension.CONCENTRATION):
        return "a concentration"
    parts = powers(measure)
    if not parts:
        return "a plain number"
    over = [name for name, power in parts.items() for _ in range(power)]
    under = [name for name, power in parts.items() for _ in range(-power)]
    if len(over) == 1 and not under:
        return _WORDS.get(over[0], over[0].replace("_", " "))
    return " ÷ ".join([" × ".join(over) or "1", *under])
