from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lab
from tests.lab.sheets import found, one, placed, read, refusal, skipped, xlsx

GERMAN = """
    Wo;Datum;Art;Stoff;Result;Messwert
    Schacht 1;01.05.2025;MP;BSB5;x;1.250
    Schacht 1;01.05.2025;MP;Zink;x;n.n.
    Schacht 1;01.05.2025;MP;Farbe;x;3
    Labor;01.05.2025;MP;BSB5;x;2
"""
PROFILE = """
    format = 1
    dates = "dmy"
    decimal = ","
    unit = "mg/L"
    skip = ["labor"]
    columns = { wo = "site", Datum = "date", Art = "kind", Stoff = "analyte", Messwert = "value" }
    analytes = { BSB5 = "bod", Zink = "zinc", Farbe = "ignore" }
    sites = { "Schacht 1" = "MH-1" }
    kinds = { MP = "composite" }
    values = { "n.n." = "ND" }
"""


def test_a_profile_settles_a_table_that_detection_cannot():
    assert "--profile" in refusal(GERMAN)
    assert placed(GERMAN, profile=PROFILE) == [
        "MH-1 2025-05-01 bod 1250",
        "MH-1 2025-05-01 zinc ND",
    ]
    reading = read(GERMAN, profile=PROFILE)
    assert reading.results[0].sample.kind == "composite"
    assert skipped(reading) == {"left out by the profile": 2}


def test_an_option_overrules_the_profile():
    assert placed(GERMAN, profile=PROFILE, dates="mdy")[0] == "MH-1 2025-01-05 bod 1250"


def test_a_profile_names_a_wide_tables_analytes_and_units():
    profile = 'analytes = { Z1 = "zinc" }\nunits = { Z1 = "ug/L" }\ncolumns = { pH = "ignore" }'
    assert found("site,date,Z1,pH\nA,2025-05-01,150,7", profile=profile) == ["zinc 0.15"]


def test_a_mapped_name_still_heeds_its_fraction():
    profile = 'analytes = { Zink = "zinc" }'
    assert found(one("Zink", "1", fraction="D"), profile=profile) == ["zinc_dissolved 1"]
    under_heading = one("Zink", "1", method="Dissolved metals")
    assert found(under_heading, profile=profile) == ["zinc_dissolved 1"]


def test_a_profile_chooses_sheets():
    rows = [["site", "date", "pH"], ["A", "2025-05-01", 7]]
    assert found(xlsx(May=rows, Copy=rows), profile='sheets = ["may"]') == ["ph 7"]


def test_every_mistake_in_a_profile_is_named():
    with pytest.raises(lab.InputError) as error:
        lab.parse_profile('date = "dmy"\ncolumns = { a = "sight" }\nanalytes = { b = "zink" }', "p")
    assert {problem.place for problem in error.value.problems} == {
        "p, date",
        "p, columns.a",
        "p, analytes.b",
    }
    assert "did you mean zinc" in str(error.value)


@given(
    st.builds(
        lab.Profile,
        site=st.text(),
        kind=st.sampled_from([None, *lab.Kind]),
        skip=st.lists(st.text()),
        columns=st.dictionaries(st.text(), st.sampled_from(list(lab.COLUMN_ROLES))),
        sites=st.dictionaries(st.text(), st.text()),
    )
)
def test_a_profile_survives_being_saved(profile):
    assert lab.parse_profile(lab.profile_text(profile), "saved") == profile


def test_the_manual_shows_every_field_and_role():
    manual = (Path(__file__).parents[2] / "docs" / "importing.md").read_text(encoding="utf-8")
    example = manual.split("```toml")[1].split("```")[0]
    assert lab.parse_profile(example, "manual").model_fields_set == set(lab.Profile.model_fields)
    assert [role for role in lab.COLUMN_ROLES if f"`{role}`" not in manual] == []
