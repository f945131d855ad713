"""A limit's figures in the units that a utility shows, such as °F and pounds a day."""

from decimal import Decimal

from lab.common.numbers import Number, plain
from lab.display_units import DisplayUnits
from lab.units import Dimension
from limits.kinds import FLOW_UNIT, LOAD_UNIT


def in_shown_unit(figure: Number, unit: str, units: DisplayUnits) -> tuple[Decimal, str]:
    """A figure in its standard unit, as it is shown, and the unit that it is then in.

    >>> in_shown_unit(60, "°C", DisplayUnits(temperature="°F"))
    (Decimal('140'), '°F')
    """
    if unit == LOAD_UNIT:
        figure, unit = units.converted(figure, Dimension.MASS), f"{units.mass}/d"
    elif unit == FLOW_UNIT:
        figure, unit = units.converted(figure, Dimension.VOLUME), f"{units.volume}/d"
    elif unit == Dimension.TEMPERATURE:
        figure, unit = units.converted(figure, Dimension.TEMPERATURE), units.temperature
    # 150 °F is kept as 65.55...56 °C, to 24 places. Fewer give the 150 back.
    return Decimal(plain(figure, 18)), unit
