from fractions import Fraction

import pytest

from lab import InputError, volume
from lab.display_units import METRIC, DisplayUnits
from lab.units import Dimension
from tests.build import tariff_with

AMERICAN = DisplayUnits(volume="US gal", mass="lb", temperature="°F")
FIXED = 'charges.c = { kind = "fixed", title = "Service", section = "s.1", rate = "1 $/month" }'


def test_figures_are_converted_exactly_both_ways():
    assert AMERICAN.converted(volume("11600 US gal"), Dimension.VOLUME) == 11600
    assert AMERICAN.standard(150, Dimension.TEMPERATURE) == Fraction(590, 9)  # (150 − 32) × 5/9
    assert AMERICAN.words(Fraction(590, 9), Dimension.TEMPERATURE) == "150 °F"
    assert AMERICAN.words(300, Dimension.CONCENTRATION) == "300 mg/L"
    assert METRIC.volume_words(Fraction(2000, 3), 2) == "666.67 m³"


def test_a_large_unit_keeps_the_digits_of_a_small_volume():
    units = DisplayUnits(volume="million US gallons")
    assert units.volume_words(volume("11600 US gal"), 1) == "0.0116 million US gal"


def test_a_tariff_names_its_units_in_any_spelling():
    heading = 'units = { volume = "US gallons", mass = "lbs", temperature = "deg F" }'
    assert tariff_with(FIXED, heading).units == AMERICAN
    assert tariff_with(FIXED).units == METRIC


@pytest.mark.parametrize(
    ("units", "cause"),
    [
        ('volume = "gallons"', "units.volume: .* ambiguous"),
        ('mass = "L"', "units.mass: .* not a mass"),
        ('weight = "lb"', "units.weight: unknown key"),
    ],
)
def test_a_unit_that_cannot_be_shown_is_refused(units, cause):
    with pytest.raises(InputError, match=cause):
        tariff_with(FIXED, f"units = {{ {units} }}")
