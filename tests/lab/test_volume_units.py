"""Billing systems' units, and that the advice on each keeps its size."""

import re
from fractions import Fraction

import pytest

import lab
from lab import InputError
from lab.volume_units import Gallon, volume_unit

US_GALLON = Fraction("0.003785411784")  # 231 cubic inches.
IMPERIAL_GALLON = Fraction("0.00454609")
CUBIC_FOOT = Fraction("0.3048") ** 3
GALLONS = {
    "gal": 1,
    "GALS": 1,
    "HGAL": 100,
    "kgal": 1000,
    "K Gal": 1000,
    "TGAL": 1000,
    "gal x1000": 1000,
    "thousand gallons": 1000,
    "thousands of gallons": 1000,
    "MG": 10**6,
    "million gallons": 10**6,
}


@pytest.mark.parametrize(("spelling", "gallons"), [*GALLONS.items(), ("1,000 gal", 1000)])
def test_gallons_of_either_kind(spelling, gallons):
    assert volume_unit(spelling, Gallon.US).scale == gallons * US_GALLON
    assert volume_unit(spelling, Gallon.IMPERIAL).scale == gallons * IMPERIAL_GALLON


@pytest.mark.parametrize(
    ("spelling", "cubic_metres"),
    [
        ("CCF", 100 * CUBIC_FOOT),
        ("HCF", 100 * CUBIC_FOOT),
        ("100 cu ft", 100 * CUBIC_FOOT),
        ("MCF", 1000 * CUBIC_FOOT),
        ("x1000 m3", 1000),
        ("imp gal", IMPERIAL_GALLON),
    ],
)
def test_a_unit_that_leaves_no_doubt_ignores_the_setting(spelling, cubic_metres):
    assert volume_unit(spelling, Gallon.US).scale == cubic_metres


@pytest.mark.parametrize(("spelling", "gallons"), GALLONS.items())
def test_following_the_advice_on_a_gallon_keeps_the_size_of_the_unit(spelling, gallons):
    with pytest.raises(InputError) as refusal:
        lab.volume(f"500 {spelling}")
    advised = re.search(r'write "(.+?)" or "(.+?)"', str(refusal.value)).groups()
    volumes = [lab.volume(f"500 {unit}") for unit in advised]
    assert volumes == [500 * gallons * US_GALLON, 500 * gallons * IMPERIAL_GALLON]


def test_the_advice_on_mgal_does_not_choose_its_size():
    with pytest.raises(InputError, match='"thousand US gal", "million US gal"'):
        lab.volume("500 MGAL")
