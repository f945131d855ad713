"""CAS numbers in files, and analytes that are not a mass in a volume."""

from datetime import date

import pytest

import lab
from tests.lab.sheets import found, one, read, refusal, skipped

BOTTLE = lab.Sample("MH-1", "A", date(2025, 5, 1))
MEASURES = [
    ("Specific conductance", "1.2", "mS/cm", "conductivity 1200 µS/cm"),
    ("Colour, true", "45", "mg/L Pt-Co", "colour 45 TCU"),
    ("Turbidity", "7", "FNU", "turbidity 7 NTU"),
    ("Flash point", ">392", "°F", "flash_point >200 °C"),
    ("Flash point", "-40", "°C", "flash_point -40 °C"),
    ("E. coli", "3", "CFU/mL", "e_coli 300 count/100 mL"),
    ("Fecal coliforms", "2400000", "MPN/100mL", "faecal_coliforms 2400000 count/100 mL"),
    ("Settleable solids", "<0.1", "mL/L/hr", "settleable_solids <0.1 mL/L"),
    ("2,3,7,8-TCDD", "4", "pg/L", "tcdd_2_3_7_8 0.000000004 mg/L"),
]


def shown(result):
    return f"{result.analyte} {result.shown} {result.unit}"


@pytest.mark.parametrize(("name", "value", "unit", "expected"), MEASURES)
def test_it_is_the_same_whichever_way_it_comes_in(name, value, unit, expected):
    (result,) = read(one(name, value, unit)).results
    ways = [
        result,
        read(f'site,date,"{name} ({unit})"\nMH-1,2025-05-01,{value}').results[0],
        lab.enter(BOTTLE, name, value, unit),
        lab.read(lab.to_frame([result])).results[0],
        lab.read(lab.to_frame([lab.Result(BOTTLE, result.analyte, value, unit=unit)])).results[0],
        lab.enter(BOTTLE, name, result.quantity)._replace(qualifier=result.qualifier),
    ]
    assert list(map(shown, ways)) == [expected] * 6


def test_each_has_its_own_possible_range():
    assert "impossible" in refusal(one("Temperature", "200", "°C"))
    assert "expected -150 to 500 °C" in refusal(one("Flash point", "900", "°C"))
    assert "impossible" in refusal(one("Settleable solids", "1200", "mL/L"))


@pytest.mark.parametrize(
    ("name", "unit", "objection"),
    [("Turbidity", "", "it has no unit"), ("Colour", "ADMI", 'unit "ADMI" is not a colour'),
     ("Settleable solids", "mg/L", "not a settled volume"), ("PFOS", "ppt", 'unit "ppt" is not')],
)  # fmt: skip
def test_in_a_unit_of_no_use_it_is_kept_under_the_labs_name_and_reported(name, unit, objection):
    reading = read(one(name, "8", unit))
    (unknown,) = reading.unknown
    assert (unknown.name, unknown.suggestions) == (name, ())
    assert objection in unknown.objection
    for results in (reading.results, lab.read(lab.to_frame(reading)).results):
        assert list(map(shown, results)) == [f"{name} 8 {unit}"]


def test_a_key_that_was_chosen_needs_its_unit():
    assert "has no unit" in refusal(one("Cond", "8", ""), profile='analytes.Cond = "conductivity"')
    with pytest.raises(lab.InputError, match="not a conductivity"):
        lab.enter(BOTTLE, "conductivity", "8", "mg/L")


def test_words_for_a_value_are_listed_and_a_profile_can_explain_them():
    sheet = "site,date,BOD (mg/L),E. coli (CFU/100mL)\nMH-1,2025-05-01,800,TNTC"
    assert skipped(read(sheet)) == {"E. coli in words, which cannot be checked against a limit": 1}
    assert found(sheet, profile='values.TNTC = ">2000"') == ["bod 800", "e_coli >2000"]


@pytest.mark.parametrize(
    ("name", "cas", "analyte"),
    [
        ("79-01-6", "", "trichloroethylene"),
        ("Benzene (CAS 71-43-2)", "", "benzene"),
        ("Trilene", "79-01-6", "trichloroethylene"),
        ("Benzene, 1,4-dichloro-", "106-46-7", "dichlorobenzene_1_4"),
        ("Zink, dissolved", "7440-66-6", "zinc_dissolved"),
        ("BOD", "BOD5", "bod"),
        ("m,p-Xylene", "108-38-3", "m_p_xylene"),
        ("Free cyanide", "57-12-5", "cyanide_free"),
        ("Ferrous iron", "7439-89-6", "Ferrous iron"),
        ("1,1,2-Trichlorethan", "71-55-6", "1,1,2-Trichlorethan"),
    ],
)
def test_cas_numbers(name, cas, analyte):
    assert found(one(name, "8", CAS_RN=cas)) == [f"{analyte} 8"]


def test_a_cas_column_serves_alone_and_in_a_cross_tab():
    assert found("site,date,CAS,value,unit\nA,2025-05-01,71-43-2,8,mg/L") == ["benzene 8"]
    sheet = """
        Sample date,,,2025-05-01
        Analyte,CAS No.,Unit,MH-1
        BOD,,mg/L,800
        Trilene,79-01-6,mg/L,8
    """
    assert found(sheet) == ["bod 800", "trichloroethylene 8"]


@pytest.mark.parametrize("cas", ["106-46-7", "2199-69-1"])
def test_a_name_and_a_number_that_disagree_are_refused_until_a_profile_decides(cas):
    sheet = one("1,2-Dichlorobenzene", "8", CAS=cas)
    assert f"row 2: the name says 1,2-Dichlorobenzene, but the CAS number {cas}" in refusal(sheet)
    profile = 'analytes."1,2-Dichlorobenzene" = "dichlorobenzene_1_2"'
    assert found(sheet, profile=profile) == ["dichlorobenzene_1_2 8"]


def test_sulphide_named_with_h2s_is_counted_as_that():
    # 34.076 g of H2S holds 32.06 g of sulphur.
    assert found(one("Sulphide (H2S)", "34.076")) == ["sulphide 32.06"]
