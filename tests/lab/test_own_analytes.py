"""Analytes that a rule file defines for itself."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

import lab
from lab.common.problems import refuse
from lab.common.rule_fields import AnalyteKey
from lab.common.rule_files import Rule, RuleFile, validate
from lab.own_analytes import read_own_analytes
from tests.lab.sheets import read, text

FILE = """
    [analytes.radium]
    name = "Radium-226"
    names = ["Ra-226"]
    unit = "Bq/L"

    [analytes.caffeine]
    name = "Caffeine"
    cas = "58-08-2"
    unit = "µg/L"

    [analytes.sar]
    name = "Sodium adsorption ratio"
    unit = ""

    [analytes.solvents]
    name = "Listed solvents"
    members = ["btex", "caffeine"]
"""
BOTTLE = lab.Sample("MH-1", "A", date(2025, 5, 1))


def own_analytes(*texts):
    problems = []
    own = read_own_analytes([RuleFile("city.toml", text(each)) for each in texts], problems)
    refuse(problems)
    return own


def adopted(own, name, value, unit):
    (result,) = own.adopt([lab.enter(BOTTLE, name, value, unit)])
    assert list(own.adopt([result])) == [result]
    return result.withheld or f"{result.analyte}: {result.shown} {result.unit}".strip()


@pytest.mark.parametrize(
    ("name", "value", "unit", "outcome"),
    [
        ("RA 226, total", "0.4", "bq/l", "Radium-226: 0.4 Bq/L"),
        ("caffeine", "<250", "ng/L", "Caffeine: <0.00025 mg/L"),
        ("58-08-2", "5", "ppb", "Caffeine: 0.005 mg/L"),
        ("Caffeine", "ND", "", "Caffeine: ND mg/L"),
        ("SAR", "12", "-", "Sodium adsorption ratio: 12"),
        ("Radium-228", "1", "Bq/L", "Radium-228: 1 Bq/L"),
        ("Caffeine, dissolved", "1", "mg/L", "Caffeine, dissolved: 1 mg/L"),
        ("Ra-226 (58-08-2)", "1", "mg/L", "Ra-226 (58-08-2): 1 mg/L"),
        ("Ra-226", "9", "pCi/L",
         'unit "pCi/L" is given for Radium-226 (expected Bq/L, and no other)'),
        ("Caffeine", "9", "", "no unit is given for Caffeine (expected µg/L)"),
        ("Caffeine", "-9", "mg/L", "Caffeine cannot be below zero"),
        ("Caffeine", "9", "mg/L as N", "Caffeine counted as N cannot be converted to µg/L"),
    ],
)  # fmt: skip
def test_a_result_is_adopted_left_alone_or_withheld(name, value, unit, outcome):
    assert adopted(own_analytes(FILE), name, value, unit) == outcome


def test_figures_units_and_members():
    own = own_analytes(FILE)
    assert own.figure("Radium-226", "0.5 Bq/L") == Fraction(1, 2)
    assert own.figure("Caffeine", lab.ureg.Quantity(5, "ug/L")) == Fraction(5, 1000)
    assert own.figure("Sodium adsorption ratio", "9") == 9
    assert own.figure("temperature", "149 °F") == 65
    assert [own.unit_of(each) for each in ("Radium-226", "Caffeine", "ph")] == [
        "Bq/L",
        "mg/L",
        "pH",
    ]
    assert own.members_of("Listed solvents") == ("btex", "Caffeine")
    with pytest.raises(lab.InputError, match="expected Bq/L"):
        own.figure("Radium-226", "5 mg/L")


class Charged(Rule):
    analytes: tuple[AnalyteKey, ...]


def test_a_field_takes_a_files_own_keys_only_in_that_file():
    file, table = RuleFile("city.toml", ""), {"analytes": ["radium", "Caffeine", "bod"]}
    charged = validate(Charged, table, file, context=own_analytes(FILE))
    assert charged.analytes == ("Radium-226", "Caffeine", "bod")
    with pytest.raises(lab.InputError, match='"radium" is not in the analyte catalogue'):
        validate(Charged, table, file)
    with pytest.raises(lab.InputError, match=r"did you mean radium\?"):
        validate(Charged, {"analytes": ["ra_226"]}, file, context=own_analytes(FILE))


@pytest.mark.parametrize(
    "entry",
    ['mine]\nname = "Perfluorooctanoic acid"', 'mine]\nname = "C8"\ncas = "335-67-1"',
     'pfoa]\nname = "C8"'],
)  # fmt: skip
def test_one_that_the_catalogue_has_come_to_have_goes_by_its_key(entry):
    own = own_analytes(f'[analytes.{entry}\nnames = ["Acid 8"]\nunit = "ng/L"')
    ((key, definition),) = own.defined.items()
    assert own.resolve(key) == own.resolve(definition.name) == "pfoa"
    for name in ("PFOA", "Acid 8"):
        assert adopted(own, name, "70", "ng/L") == "pfoa: 0.00007 mg/L"


def test_a_file_can_list_the_members_of_one_of_the_catalogues_groups():
    own = own_analytes('[analytes.pahs]\nname = "Total PAHs"\nmembers = ["pyrene", "chrysene"]')
    assert own.members_of("pahs") == ("pyrene", "chrysene")


def test_on_another_scale_it_is_not_the_catalogues():
    own = own_analytes('[analytes.colour]\nname = "Colour"\nunit = "ADMI"')
    (result,) = own.adopt([lab.Result(BOTTLE, "Colour", Decimal(90), unit="ADMI")])
    assert (result.analyte, result.withheld) == (own.resolve("colour"), "") == ("Colour", "")


def test_a_file_adds_to_the_definitions_that_it_extends():
    own = own_analytes(FILE, '[analytes.radium]\nnames = ["Radium"]')
    assert adopted(own, "Radium", "1", "Bq/L") == "Radium-226: 1 Bq/L"


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ('name = "X"\ncas = "58-08-3"', 'analytes.x.cas: "58-08-3" is not a CAS number'),
        ('name = "X"\nunit = "kg/d"', 'analytes.x.unit: "kg/d" is a load'),
        ('name = "Total"', 'analytes.x.name: "Total" has no word'),
        ('name = "Ra 226"', "analytes.radium and analytes.x are both called"),
        ('name = "X"\nmembers = ["x"]', "analytes.x.members: a group cannot be a member of itself"),
        ('name = "X"\nmembers = ["radium"]', "is in Bq/L, so it cannot be added to a sum in mg/L"),
        ('name = "X"\nmembers = ["fog"]', r"did you mean oil_grease\?"),
    ],
)
def test_mistakes_are_refused_with_their_place(entry, message):
    with pytest.raises(lab.InputError, match=message):
        own_analytes(f"{text(FILE)}\n[analytes.x]\n{entry}")


def test_a_headings_last_bracket_may_be_an_own_unit():
    own = own_analytes('[analytes.mi]\nname = "Equitox"\nunit = "equitox/m3"')
    table = "Site,Date,pH,Equitox (equitox/m3),Equitox (kequitox/m3)\nA,2025-05-01,7,12,3"
    _, ours, other = own.adopt(read(table).results)
    assert (ours.analyte, ours.value, ours.unit, ours.withheld) == ("Equitox", 12, "equitox/m3", "")
    assert other.analyte == "Equitox (kequitox/m3)"
