"""Quantities in and out, and results that were built by hand."""

import pickle
import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache

import numpy as np
import pint
import pytest

import lab
from lab import InputError, Result
from lab.standard import standard_results
from tests.build import result, sample

BOTTLE = sample("2025-06-02", "S-7")
Q = pint.Quantity


@cache
def registry_of(number):
    return pint.UnitRegistry(non_int_type=number)


def standard(analyte, value, **details):
    return standard_results([Result(BOTTLE, analyte, value, **details)])[0]


@pytest.mark.parametrize(
    ("analyte", "value", "unit", "expected"),
    [
        ("zinc", 500, "µg/L", "0.5"),
        ("zinc", "500", "ppb", "0.5"),
        ("bod", 2.5, "g/L", "2500"),
        ("bod", 0.1, "mg/L", "0.1"),
        ("bod", np.float32(0.1), "ppm", "0.1"),
        ("bod", np.int64(30), "mg/dL", "300"),
        ("bod", Fraction(1, 4), "gram / liter", "250"),
        ("bod", Decimal(300_000), "mg/m3", "300"),
        ("bod", "2.5 g/L", "mg/L", "2500"),
        ("bod", 2.5, pint.Unit("g/L"), "2500"),
        ("bod", Q(300.0, "g/m**3"), "mg/L", "300"),
        ("bod", Q(300, "ppm"), "mg/L", "300"),
        ("bod", Q(2.5, "g/L"), "g/L", "2500"),
        ("bod", Q(0.0001, "Mg/L"), "mg/L", "1e5"),
        ("ammonia", Decimal("18.039"), "mg/L as NH4", "14.007"),
        ("temperature", 149, "°F", "65"),
        ("temperature", 338.15, "K", "65"),
        ("temperature", Q(149.0, "degF"), "mg/L", "65"),
        ("temperature", Q(338.15, "K"), "mg/L", "65"),
        ("temperature", Decimal(65), "mg/L", "65"),
        ("ph", 7.1, "mg/L", "7.1"),
        ("ph", 7.1, "", "7.1"),
        ("ph", Q(7.1, ""), "mg/L", "7.1"),
        ("ph", Q(7.1, "pH"), "mg/L", "7.1"),
    ],
)
def test_a_result_in_any_unit_is_converted_exactly(analyte, value, unit, expected):
    converted = standard(analyte, value, unit=unit).value
    assert (type(converted), converted) == (Decimal, Decimal(expected))
    assert Result(BOTTLE, analyte, value, unit=unit).quantity.magnitude == Fraction(expected)


def test_text_may_hold_a_qualifier_and_what_was_given_is_kept():
    below = standard("zinc", "<5", unit="µg/L")
    assert (below.shown, below.unit) == ("<0.005", "mg/L")
    assert (below.typed_value, below.typed_unit) == ("<5", "µg/L")
    assert standard("zinc", "ND").shown == "ND"
    assert Result(BOTTLE, "zinc", None, "<").quantity is None


@pytest.mark.parametrize(
    ("analyte", "value", "unit", "cause"),
    [
        ("zinc", Decimal(5), "mg/kg", "not a concentration"),
        ("zinc", None, "°F", "not a concentration"),
        ("zinc", 5, "%", "not a concentration"),
        ("zinc", 5, "", "not a concentration"),
        ("zinc", 5, "((", "not a concentration"),
        ("zinc", 5, None, "expected a unit"),
        ("ph", 7, "g/L", "not a unit of pH"),
        ("ph", Q(7, "percent"), "mg/L", "not a unit of pH"),
        ("temperature", Q(5, "mg/L"), "mg/L", "not a temperature"),
        ("temperature", Q(5, "delta_degC"), "mg/L", "not a temperature"),
        ("zinc", float("nan"), "mg/L", "not a finite number"),
        ("zinc", Decimal("NaN"), "mg/L", "not a finite number"),
        ("zinc", Q(np.array([1.0, 2.0]), "mg/L"), "mg/L", "expected one number"),
        ("zinc", True, "mg/L", "but got bool"),
        ("zinc", "lots", "mg/L", "not a number"),
        ("zinc", Q(5, "ug/L"), "g/L", "given as both"),
    ],
)
def test_anything_else_is_refused_with_its_sample(analyte, value, unit, cause):
    with pytest.raises(InputError, match=f'sample "S-7" at MH-1: .*{cause}'):
        standard(analyte, value, unit=unit)


def test_results_that_need_no_change_are_the_same_objects():
    given = [result(BOTTLE, "ph", 7), result(BOTTLE, "Turbidity", 4, unit="NTU")]
    assert list(map(id, standard_results(given))) == list(map(id, given))


@pytest.mark.parametrize("number", [float, Decimal, Fraction])
def test_any_registry_is_exact(number):
    theirs = registry_of(number).Quantity
    assert lab.volume(theirs(number("1.1"), "ML")) == 1100
    assert lab.volume(theirs(number(1000), "gallon")) == Fraction("3.785411784")
    assert standard("bod", theirs(number(300), "g/m**3")).value == 300
    assert standard("temperature", theirs(number(149), "degF")).value == 65


def test_a_unit_that_the_caller_defined_has_the_callers_size():
    theirs = pint.UnitRegistry()
    theirs.define("tanker = 12000 * liter")
    theirs.define("ccf = 3 * meter ** 3")
    assert lab.volume(2 * theirs.tanker) == 24
    assert lab.volume(2 * theirs.ccf) == 6


@pytest.mark.parametrize("given", [Q(1, "kg"), Q(-1, "L"), Q(float("inf"), "L"), 1000, None])
def test_what_is_not_a_volume_is_refused(given):
    with pytest.raises(InputError):
        lab.volume(given)


def test_our_quantities_convert_print_and_compare():
    zinc = result(BOTTLE, "zinc", "0.1").quantity
    assert [str(zinc), str(zinc.to("µg/L")), f"{zinc:.2f~P}"] == [
        "0.1 mg/L",
        "100 µg/L",
        "0.10 mg/L",
    ]
    assert zinc == Q(0.1, "g/m**3")
    assert zinc.m_as("ppb") == zinc.m_as("mg/m3") == 100
    assert zinc > Q(99, "ug/L")
    assert (zinc * Q(3000.0, "m**3")).to("kg").magnitude == Fraction(3, 10)
    assert str(lab.ureg.Quantity(Fraction(2, 3), "m**3")) == "0.666666667 m³"
    assert pickle.loads(pickle.dumps(zinc)) + zinc == lab.ureg("0.2 mg/L")
    with pytest.raises(pint.DimensionalityError, match="Cannot convert"):
        zinc.to("m**3")


def test_an_analyte_outside_the_catalogue_has_a_quantity_where_pint_knows_its_unit():
    assert Result(BOTTLE, "Caffeine", 5, unit="UG/L").quantity == Q(0.005, "mg/L")
    assert Result(BOTTLE, "Conductance", 5, unit="mS/cm").quantity == Q(0.5, "S/m")
    with pytest.raises(InputError, match="JTU"):
        _ = Result(BOTTLE, "Cloudiness", 5, unit="JTU").quantity


@pytest.mark.parametrize("flow", [Q(86.4, "kL"), Q(1, "L/s"), "86400 L", 86.4])
def test_a_samples_flow_is_a_days_volume_or_a_rate(flow):
    bottle = BOTTLE._replace(flow=flow, date=datetime(2025, 6, 2, 9))
    (found,) = standard_results([result(bottle, "bod", 1)])
    assert found.sample == BOTTLE._replace(flow=Decimal("86.4"))


def test_flags_compare_results_in_one_unit():
    def codes(*results, **others):
        return [flag.code for flag in lab.quality_flags(results, today=date(2026, 1, 1), **others)]

    cod = result(BOTTLE, "cod", 900)
    assert codes(Result(BOTTLE, "bod", 2.5, unit="g/L"), cod) == ["part_above_whole"]
    assert codes(result(BOTTLE, "bod", 800_000, unit="µg/L"), cod) == []
    assert codes(cod, history={("MH-1", "cod"): [Q(0.9, "g/L")] * 20}) == []
    assert codes(cod, history={("MH-1", "cod"): [Q(0.9, "mg/L")] * 20}) == ["unusual_value"]


def test_a_quantity_or_a_number_can_be_entered():
    assert lab.enter(BOTTLE, "zinc", Q(500, "ug/L")).value == Decimal("0.5")
    assert lab.enter(BOTTLE, "zinc", 1.125, "mg/L").value == Decimal("1.125")
    assert lab.enter(BOTTLE, "temperature", Q(338.15, "K")).value == 65
    with pytest.raises(InputError, match="given as both"):
        lab.enter(BOTTLE, "zinc", Q(500, "ug/L"), "mg/L")
    with pytest.raises(InputError, match="coulomb"):
        lab.enter(BOTTLE, "temperature", Q(20, "C"))


def test_aliquots_take_quantities_and_floats():
    flows = [Q(1, "L/s"), Q(10.8, "m**3/h")]  # 1 and 3 L/s.
    assert lab.aliquots(flows, Q(1, "L"), step=Q(5, "mL")) == [250, 750]
    assert lab.aliquots(np.array([1.0, 2.0]), 0.3, step=0.1) == [Decimal("0.1"), Decimal("0.2")]
    with pytest.raises(InputError, match="all be volumes"):
        lab.aliquots([Q(1, "L/s"), Q(1, "L")], 1000)


def test_importing_the_library_imports_neither_pandas_nor_pint():
    code = "import sys, lab, limits, surcharge; print({'pandas', 'pint'} & set(sys.modules))"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert printed == "set()\n"


def test_a_unit_that_the_caller_redefined_has_the_new_size():
    british = pint.UnitRegistry(on_redefinition="ignore")
    british.define("gallon = 4.54609 liter = gal")
    assert lab.volume(british.Quantity(1000, "gallon")) == Fraction("4.54609")


@pytest.mark.parametrize(
    ("analyte", "value", "unit", "cause"),
    [
        ("bod", Decimal(-999), "mg/L", "-999 is impossible"),
        ("bod", 2, "kg/L", "2000000 is impossible"),
        ("ph", Decimal(17), "pH", "expected 0 to 14"),
        ("bod", 5, "lb/gal", "US_liquid_gallon or imperial_gallon"),
        ("bod", 5, "mg/ML", "milliliter or megaliter"),
    ],
)
def test_an_impossible_value_or_an_ambiguous_unit_is_refused(analyte, value, unit, cause):
    with pytest.raises(InputError, match=cause):
        standard_results([Result(sample("2025-06-02"), analyte, value, unit=unit)])
