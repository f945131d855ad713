"""The first release kept these invented results under the lab's names. They are sealed as such."""

from contextlib import closing
from pathlib import Path

import pytest

import lab
from overstrength.views import exports
from overstrength.views.accounts import usual_analytes
from overstrength.views.audit import verify
from overstrength.views.loose_ends import all_loose_ends
from overstrength.views.results import find_results, result_file
from overstrength.workflows import backups, imports, results
from overstrength.workflows.upgrading import open_records
from tests.utility import (
    ADMINISTRATOR,
    OFFICER,
    TECHNICIAN,
    add_results,
    file,
    history,
    on,
    records,
)

FIXTURE = Path(__file__).parent.parent / "fixtures" / "format-0001-labs-names.db"
STORED = """
    MH-1,A,2025-05-01,composite,o-Xylene,900,ug/L
    MH-1,A,2025-05-01,composite,Conductivity,1.2,mS/cm
    MH-1,A,2025-05-01,composite,Chrysene,4,
    MH-1,A,2025-05-01,composite,Colour,90,ADMI
"""


@pytest.fixture
def old(location):
    backups.restore(location, ADMINISTRATOR, FIXTURE)
    with closing(on(open_records(location), "2027-01-10")) as db:
        yield db
        assert verify(db, OFFICER).faults == ()


def line_of(db, analyte):
    (line,) = find_results(db, TECHNICIAN, analyte=analyte).rows
    return line


def test_they_are_read_as_the_catalogues_and_stay_as_they_were_stored(old):
    assert line_of(old, "o_xylene").result.shown == "0.9"
    assert line_of(old, "conductivity").result.shown == "1200"
    assert "o_xylene" in usual_analytes(old, TECHNICIAN, "MH-1")
    assert [(row["analyte"], row["unit"]) for row in history(old)][4] == ("o-Xylene", "ug/L")


def test_they_are_checked(old):
    (finding,) = records(exports.export_findings(old, OFFICER))
    # 900 µg/L of one xylene is above the 0.5 mg/L that s.24.8 allows for all of them.
    assert (finding["analyte"], str(finding["value"])) == ("xylenes", "0.9")


def test_those_in_no_usable_unit_are_loose_ends(old):
    (loose_end,) = (each for each in all_loose_ends(old, OFFICER) if each.kind == "unused_results")
    assert '2 results for "Chrysene", "Colour". The unit is missing' in loose_end.message
    assert line_of(old, "chrysene").reach.why_not == "it has no unit"


def test_the_same_report_again_adds_nothing(old):
    report = add_results(old, STORED)
    assert (report.added, report.unchanged) == (0, 4)


def test_a_report_that_gives_the_missing_unit_supersedes(old):
    report = add_results(old, "MH-1,A,2025-05-01,composite,Chrysene,4,ug/L", supersede=True)
    assert [(each.before, each.after) for each in report.revisions] == [("4", "0.004 mg/L")]
    standing = {row["analyte"]: row["standing"] for row in history(old)}
    assert (standing["Chrysene"], standing["chrysene"]) == ("superseded", "")


def test_one_is_corrected_with_its_history(old):
    new_id = results.correct_result(
        old, TECHNICIAN, line_of(old, "o_xylene").id, "0.09", "", "Typo"
    )
    changes = result_file(old, TECHNICIAN, new_id).history
    assert [change.line.result.shown for change in changes] == ["0.9", "0.09"]
    results.correct_result(old, TECHNICIAN, line_of(old, "chrysene").id, "4", "ug/L", "Its unit")
    assert history(old)[-1]["analyte"] == "chrysene"


def test_a_profile_still_maps_or_leaves_out_a_name_that_the_catalogue_now_has(old):
    profile = lab.parse_profile('[analytes]\nTurbidity = "ignore"\no-Xylene = "xylenes"', "")
    rows = "date,analyte,value,unit\n2025-06-20,Turbidity,7,NTU\n2025-06-20,o-Xylene,1,ug/L"
    options = lab.ReadOptions(site="MH-1", profile=profile)
    report = imports.import_results(old, TECHNICIAN, [file(rows)], options)
    assert [result.analyte for result in report.reading.results] == ["xylenes"]
