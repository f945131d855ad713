"""Whoever follows a message on a unit to the letter gets the quantity that they had."""

import re
from decimal import Decimal
from fractions import Fraction

import pytest

import lab
from lab import InputError, Profile, ReadOptions
from lab.quantities import any_unit
from lab.units import Dimension
from surcharge.arithmetic.figures import read_figure
from surcharge.rates import parse_rate
from tests.utility import file

US_GALLON = Fraction("0.003785411784")


def advised(pattern, attempt, *arguments):
    with pytest.raises(InputError) as refusal:
        attempt(*arguments)
    return re.search(pattern, str(refusal.value)).groups()


@pytest.mark.parametrize(("per", "gallons"), [("kgal", 1000), ("1000 gal", 1000), ("MG", 10**6)])
def test_a_rate_for_so_many_gallons(per, gallons):
    rate = f"2 $/{per}"
    pattern = r'write "(.+?)" .* in place of "(.+?)"'
    new, old = advised(pattern, parse_rate, rate, Dimension.VOLUME)
    assert parse_rate(rate.replace(old, new), Dimension.VOLUME).size == gallons * US_GALLON
    new, old = advised(pattern, read_figure, rate)
    assert read_figure(rate.replace(old, new)).value == 2 / (gallons * US_GALLON)


@pytest.mark.parametrize(("unit", "gallons"), [("g/gal", 1), ("g/kgal", 1000), ("g/Mgal", 10**6)])
def test_a_programs_concentration_in_gallons(unit, gallons):
    new, old = advised(r"write (\w+) .* in place of (\w+)", any_unit, unit, Dimension.CONCENTRATION)
    grams_a_cubic_metre = any_unit(unit.replace(old, new), Dimension.CONCENTRATION).scale
    assert grams_a_cubic_metre * gallons * US_GALLON == pytest.approx(1)


def test_nitrate_counted_as_no3_stays_in_the_unit_that_it_was_read_in():
    report = file("site,date,analyte,value\nMH-1,2025-06-02,Nitrate,31000")
    warnings = " ".join(lab.read(report, options=ReadOptions(unit="ug/L")).warnings)
    name, unit = re.search(r'put "(.+?)" = "(.+?)"', warnings).groups()
    options = ReadOptions(unit="ug/L", profile=Profile(units={name: unit}))
    (result,) = lab.read(report, options=options).results
    assert round(result.value) == Decimal(7)  # 31 mg/L × 14 ÷ 62
