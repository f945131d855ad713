"""What a lab says of a result, and how long its sample waited, from the import onwards."""

from datetime import date

import pytest

from lab import InputError
from overstrength.views.exceedances import find_exceedances
from overstrength.views.exports import export_results
from overstrength.views.holding_times import list_holding_times
from overstrength.views.results import doubts_behind, find_results
from overstrength.workflows import imports, results, samples
from overstrength.workflows.holding_times import set_holding_times
from tests.utility import ADMINISTRATOR, OFFICER, TECHNICIAN, add_results, file, records

HEADER = "site,sample,date,kind,analyte,value,unit,flag,comments,date analysed\n"
THREE_DAYS_OLD = "MH-1,J1,2025-06-02,composite,BOD,800,mg/L,,,2025-06-05"
LATE = "BOD was sampled on 2025-06-02 and analysed on 2025-06-05, past its 48 hours"


def add(db, *rows):
    return imports.import_results(db, TECHNICIAN, [file(HEADER + "\n".join(rows))])


def doubts(db):
    lines = find_results(db, TECHNICIAN, flagged=True).rows
    return [doubt for line in lines if not line.result.withheld for doubt in line.doubts]


def test_remarks_are_stored_exported_and_outlive_a_correction(db):
    assert "remarks" not in export_results(db, TECHNICIAN).header
    add(db, "MH-1,J1,2025-06-02,composite,BOD,800,mg/L,H,grab taken instead,")
    said = 'flagged "H" (past its holding time); grab taken instead'
    assert [row["remarks"] for row in records(export_results(db, TECHNICIAN))] == [""] * 8 + [said]
    results.correct_result(db, TECHNICIAN, 9, "810", "", "a slip")
    assert doubts(db) == [f"the lab says: {said}"]


def test_a_later_report_of_the_same_value_adds_its_remark_until_it_is_withdrawn(db):
    report = add(db, "MH-1,11,2025-05-01,composite,BOD,700,mg/L,,bottle was warm,")
    assert (report.added, doubts(db)) == (0, ["the lab says: bottle was warm"])
    imports.withdraw_import(db, TECHNICIAN, report.import_id, "another client's report")
    assert doubts(db) == []


def test_an_exceedance_has_the_doubts_about_its_own_results(db):
    add(
        db,
        "MH-1,J1,2025-06-02,grab,Zinc,90,mg/L,B,,",
        "MH-1,J1,2025-06-02,grab,TSS,90,mg/L,H,,",
        "MH-1,J2,2025-06-03,grab,Zinc,0.1,mg/L,H,,",
    )
    (exceedance,) = find_exceedances(db, OFFICER, analyte="zinc").rows
    (line,) = doubts_behind(db, OFFICER, exceedance.id)
    assert line.result.remarks == 'flagged "B" (also found in the blank)'


def test_stored_flags_follow_the_utilitys_holding_times(db):
    add(db, THREE_DAYS_OLD)
    assert doubts(db) == [LATE]
    set_holding_times(db, ADMINISTRATOR, {"BOD": "4 days"})
    assert list_holding_times(db, TECHNICIAN)[0] == ("bod", "BOD", "4 days", "48 hours", True)
    assert add(db, THREE_DAYS_OLD.replace("J1", "J2").replace("800", "810")).flags == ()
    assert doubts(db) == []
    set_holding_times(db, ADMINISTRATOR, {"bod": "usual"})
    assert doubts(db) == [LATE, LATE]


def test_a_late_flag_follows_corrections_of_the_result_and_of_the_date(db):
    add(db, THREE_DAYS_OLD)
    results.correct_result(db, TECHNICIAN, 9, "810", "", "a slip")
    (line,) = (each for each in find_results(db, TECHNICIAN, "J1").rows if each.id == 10)
    assert line.flags == (LATE,)
    samples.correct_sample(db, TECHNICIAN, line.sample_id, "a slip", day=date(2025, 6, 4))
    assert doubts(db) == []


def test_every_bad_holding_time_is_named_and_none_is_saved(empty):
    with pytest.raises(InputError) as error:
        set_holding_times(empty, ADMINISTRATOR, {"cod": "7 days", "bod": "4", "zink": "1 day"})
    assert 'BOD: "4" is not a holding time' in str(error.value)
    assert "did you mean zinc" in str(error.value)
    assert not any(line.own for line in list_holding_times(empty, ADMINISTRATOR))


@pytest.mark.parametrize("spelling", ["MH-1.", "\uff2d\uff28-1"])
def test_a_site_is_found_despite_a_stop_or_wide_letters(db, spelling):
    add_results(db, f"{spelling},J1,2025-06-02,composite,BOD,800,mg/L")
    assert find_results(db, TECHNICIAN, "J1").rows[0].result.sample.site == "MH-1"


def test_a_new_site_that_is_spelt_nearly_as_another_is_warned_of(town):
    assert not any("spelt nearly" in warning for warning in town.terms("B", "mh-1"))
    assert any('"MH-1." is spelt nearly as "MH-1"' in each for each in town.terms("C", "MH-1."))
