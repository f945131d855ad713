"""What the commands and the notice say, under an invented US town's limits."""

from datetime import date

import pytest

import lab
from overstrength.documents import notice_pdf
from overstrength.views import exceedances
from overstrength.views.loose_ends import all_loose_ends
from overstrength.workflows import imports, permits, results
from tests.command import run
from tests.documents.pdf import words
from tests.utility import OFFICER, TECHNICIAN, file, history, on
from tests.workflows.test_kinds_of_limit import LIMITS, add, queue, set_up_town

PERMIT = """
[[permit]]
site = "{}"
analyte = "lead"
max = "5 mg/L"
from = 2025-01-01
to = 2025-12-31
section = "Permit 7"
"""


@pytest.fixture
def town(empty):
    return set_up_town(empty)


@pytest.mark.parametrize(
    ("row", "given", "was", "now", "warning"),
    [
        # 149 × 1.8 + 32 = 300.2
        ("Temperature,150,°F", "149", "150 °F", "300.2 °F (entered as 149 °C)", "entered in °F"),
        ("Temperature,60,°C", "50", "140 °F", "122 °F", "is shown in °F"),
        ("Temperature,150,°F", "149 --unit °F", "150 °F", "149 °F", ""),
        ("Zinc,400,ug/L", "500", "0.4 mg/L (entered as 400 ug/L)", "500 mg/L", "entered in ug/L"),
        ("Zinc,400,ug/L", '"500 ug/L"', "0.4 mg/L", "0.5 mg/L (entered as 500 ug/L)", ""),
        ("Zinc,4,ppm", '"<5"', "4 mg/L", "<5 mg/L", ""),
    ],
)
def test_a_correction_says_how_it_was_read(town, location, row, given, was, now, warning):
    add(town, row)
    name = row.partition(",")[0]
    outcome = run(f"result correct 1 {given} --reason Typo --db {{}}", location)
    assert f"Was: {name} {was}" in outcome.out
    assert f"Now: {name} {now}" in outcome.out
    assert warning in outcome.err
    assert ("No unit was given" in outcome.err) == bool(warning)


def test_a_correction_with_two_units_is_refused(town):
    add(town, "Zinc,400,ug/L")
    with pytest.raises(lab.InputError, match="given as both"):
        results.correct_result(town, TECHNICIAN, 1, "500 ug/L", "mg/L", "Typo")
    assert len(history(town)) == 1


def test_a_months_load_shows_each_days_working(town):
    june = date(2025, 6, 1), date(2025, 6, 30)
    figures = {"daily_load": "2000 lb/d", "monthly_load": "600 lb/d"}
    permits.grant_permit(town, OFFICER, "A", "bod", figures, *june, "P-1")
    rows = """site,sample,date,kind,analyte,value,unit,Flow (US gal/d)
A,S0,2025-05-31,composite,BOD,10,mg/L,100000
A,S1,2025-06-02,composite,BOD,1000,mg/L,100000
A,S2,2025-06-09,composite,BOD,1001,mg/L,130000
A,S3,2025-06-16,composite,BOD,3000,mg/L,"""
    imports.import_results(town, TECHNICIAN, [file(rows)])
    july = on(town, "2025-07-02")
    # 1,000 × 0.1 × 8.34 = 834, and 1,001 × 0.13 × 8.34 = 1,085.2842. Their mean is 959.6421.
    assert exceedances.exceedance_file(july, OFFICER, 1).working.rows == [
        ["2025-06-02", "S1", "BOD", "1,000 mg/L", "100,000 US gal/d", "834 lb/d"],
        ["2025-06-09", "S2", "BOD", "1,001 mg/L", "130,000 US gal/d", "1,085.3 lb/d"],
    ]
    notice = words(notice_pdf(july, OFFICER, 1))
    expected = ("959.64 lb/d", "130,000 US gal/d", "June 2025")
    assert [each for each in expected if each not in notice] == []
    assert "June 30" not in notice


def test_a_load_is_not_rounded_onto_its_limit(town):
    add(town, "BOD,599.521,mg/L")  # × 0.1 × 8.34
    assert queue(town) == ["BOD 500.000514 lb/d is above the daily load limit of 500 lb/d (s.1)"]


def test_notes_and_the_findings_table_are_in_the_tariffs_units(town, location):
    add(town, "Temperature,151,°F")
    table = run("export findings --db {}", location).out
    assert "151 °F below 150" in " ".join(table.split())
    assert (
        run("export findings --format json --db {}", location).json["findings"][0]["unit"] == "°C"
    )
    second = results.correct_result(town, TECHNICIAN, 1, "152 °F", "", "Typo")
    results.void_result(town, TECHNICIAN, second, "Wrong site")
    assert [note.text for note in exceedances.exceedance_file(town, OFFICER, 1).notes] == [
        "Rechecked: 151 °F is now 152 °F (exceeds).",
        "Cleared: 152 °F no longer stands as a finding.",
    ]


def test_a_missing_flow_is_asked_for_in_the_tariffs_unit(town):
    add(town, "BOD,1000,mg/L", flow="")
    (loose_end,) = (each for each in all_loose_ends(town, OFFICER) if "flow" in each.message)
    assert "Flow (US gal/d)" in loose_end.remedy


@pytest.mark.parametrize(("site", "warned"), [("mh-1", 1), ("MH 1", 1), ("MH-1", 0), ("MH-2", 0)])
def test_check_warns_of_a_permit_that_misspells_a_site(tmp_path, site, warned):
    limits, lab_file = tmp_path / "limits.toml", tmp_path / "results.csv"
    limits.write_text(LIMITS + PERMIT.format(site), encoding="utf-8")
    lab_file.write_text("site,date,analyte,value,unit\nMH-1,2025-06-02,Lead,1,mg/L")
    outcome = run("check {} --limits {}", lab_file, limits)
    assert (outcome.status, outcome.err.count('not applied to "MH-1"')) == (0, warned)


@pytest.mark.parametrize(("site", "warned"), [("a", 1), ("A", 0)])
def test_storing_warns_of_a_permit_for_no_site(town, location, tmp_path, site, warned):
    limits = tmp_path / "limits.toml"
    limits.write_text(LIMITS + PERMIT.format(site), encoding="utf-8")
    outcome = run("tariff add {} --db {}", limits, location)
    assert (outcome.status, outcome.err.count('no site "a" (did you mean A?)')) == (0, warned)


def test_show_has_the_maximum_the_tests_and_the_constant(tmp_path):
    limits = tmp_path / "limits.toml"
    limits.write_text(LIMITS.replace("amount = 100", "amount = 100, maximum = 1000"), "utf-8")
    tables = run("tariff show {} --format json", limits).json["tables"]
    assert tables["Penalties"][0]["Penalty"] == "100 (at most 1,000)"
    chronic, review, *_ = (row["Fails when"] for row in tables["Significant non-compliance"])
    assert chronic == "66% or more of the measurements in 6 months exceed the limit."
    assert review.startswith("33% or more of the measurements in 6 months reach 1.2 times")
    assert tables["Other terms"][0]["Value"] == "1 mg/L is 8.34 lb/million US gal"


def test_flow_needs_no_definition():
    said = run("analytes flow").err
    assert ("built into limit files" in said, "define its own" in said) == (True, False)
