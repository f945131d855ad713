"""The units that people see. Figures are kept in m³, kg and °C, and converted only to be shown."""

from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator

from lab.common.numbers import Number, plain
from lab.common.problems import InputError
from lab.common.rule_files import Rule
from lab.units import Dimension, unit

VOLUME_UNITS = (
    *("m³", "L", "kL", "ML", "ft³", "ccf"),
    *("US gal", "thousand US gal", "million US gal"),
    *("imperial gal", "thousand imperial gal", "million imperial gal"),
)


def _one_of(dimension: Dimension, *names: str) -> AfterValidator:
    """Take any spelling of these units, and keep its name: "lbs" is "lb"."""

    def named(spelling: str) -> str:
        if spelling in names:
            return spelling
        meant = unit(spelling, dimension)
        for name in names:
            if unit(name, dimension) == meant:
                return name
        raise InputError(f'"{spelling}" should be one of {", ".join(names)}')

    return AfterValidator(named)


class DisplayUnits(Rule):
    """A utility's units for volume, mass and temperature. Anything else is shown as it is kept.

    >>> american = DisplayUnits(volume="US gallons", mass="lb", temperature="F")
    >>> american.words(65, Dimension.TEMPERATURE), american.mass_words(Fraction("453.59237"))
    ('149 °F', '1,000 lb')
    """

    volume: Annotated[str, _one_of(Dimension.VOLUME, *VOLUME_UNITS)] = "m³"
    mass: Annotated[str, _one_of(Dimension.MASS, "kg", "lb")] = "kg"
    temperature: Annotated[str, _one_of(Dimension.TEMPERATURE, "°C", "°F")] = "°C"

    def name(self, dimension: Dimension) -> str:
        """The unit in which this is shown, such as `US gal`."""
        match dimension:
            case Dimension.VOLUME:
                return self.volume
            case Dimension.MASS:
                return self.mass
            case Dimension.TEMPERATURE:
                return self.temperature
            case _:
                return dimension.value

    def converted(self, kept: Number, dimension: Dimension) -> Fraction:
        """A figure in the standard unit, exactly in the one that is shown."""
        if (name := self.name(dimension)) == dimension.value:
            return Fraction(kept)
        shown = unit(name, dimension)
        return (Fraction(kept) - shown.offset) / shown.scale

    def standard(self, seen: Number, dimension: Dimension) -> Fraction:
        """The other way: a figure that someone gave in the shown unit, as it is kept."""
        if (name := self.name(dimension)) == dimension.value:
            return Fraction(seen)
        return unit(name, dimension).exactly(Fraction(seen))

    def figure(self, kept: Number, dimension: Dimension, places: int = 6) -> str:
        """`11,600`. A large unit, such as a million gallons, gets more decimals to lose nothing."""
        if self.name(dimension) == dimension:  # Speed: saves 7% of the calls in pricing a bill.
            return plain(kept, places, commas=True)
        if dimension is Dimension.VOLUME:
            size = self.standard(1, dimension)
            while size >= 10:
                size, places = size / 10, places + 1
        return plain(self.converted(kept, dimension), places, commas=True)

    def words(self, kept: Number, dimension: Dimension, places: int = 6) -> str:
        """`11,600 US gal`."""
        return f"{self.figure(kept, dimension, places)} {self.name(dimension)}"

    def volume_words(self, cubic_metres: Number, places: int = 6) -> str:
        return self.words(cubic_metres, Dimension.VOLUME, places)

    def mass_words(self, kilograms: Number, places: int = 6) -> str:
        return self.words(kilograms, Dimension.MASS, places)


METRIC = DisplayUnits.model_construct()
"""The units of a tariff that names none."""
