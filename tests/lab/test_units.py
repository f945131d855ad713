from decimal import Decimal
from fractions import Fraction

import pytest

from lab import InputError, volume
from lab.common.numbers import plain, rounded
from lab.units import Dimension, unit


@pytest.mark.parametrize(
    ("value", "spelling"),
    [("300", "MG/L"), ("300", "g/m**3"), ("300", "ppm"), ("0.3", "g/L"), ("300000", "µg/L"),
     ("300000", "μg/l"), ("300000", "ppb"), ("300000000", "NG/L"), ("300", "g/m³")],
)  # fmt: skip
def test_concentrations_convert_exactly(value, spelling):
    assert unit(spelling, Dimension.CONCENTRATION).convert(Decimal(value)) == 300


def test_every_whole_celsius_comes_back_from_fahrenheit():
    fahrenheit = unit("DEG F", Dimension.TEMPERATURE)
    for celsius in range(101):
        assert fahrenheit.convert(Decimal(celsius) * 9 / 5 + 32) == celsius


@pytest.mark.parametrize(
    ("text", "cubic_metres"),
    [("1,000 m3", "1000"), ("1 ML", "1000"), ("500L", "0.5"), ("1000 US gal", "3.785411784"),
     ("1000 imperial gallons", "4.54609"), ("1 ccf", "2.8316846592"), ("2 m³", "2"),
     ("1 million US gal", "3785.411784")],
)  # fmt: skip
def test_volumes_convert_exactly(text, cubic_metres):
    assert volume(text) == Fraction(cubic_metres)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1000 gal", "imperial"), ("5 mL", "megalitres"), ("1000", "with a unit"),
     ("-5 m3", "zero or more"), ("1,5 m3", "not a number"), ("5 kg", "not a volume")],
)  # fmt: skip
def test_a_doubtful_volume_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        volume(text)


@pytest.mark.parametrize(
    ("number", "cents"),
    [("17.305", "17.31"), ("17.304999", "17.30"), ("-0.005", "-0.01"), ("2/3", "0.67")],
)
def test_half_a_cent_rounds_away_from_zero(number, cents):
    assert str(rounded(Fraction(number), 2)) == cents


def test_numbers_are_written_without_exponents():
    assert [plain(Decimal(n)) for n in ("1E+3", "5E-7", "0")] == ["1000", "0.0000005", "0"]
