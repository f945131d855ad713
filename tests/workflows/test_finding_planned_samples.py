"""Imported results find their planned sample by our number."""

from datetime import date, datetime

import pytest

from lab import InputError, Kind, Sample
from overstrength.views.imports import preview_import
from overstrength.views.planned_samples import find_awaited
from overstrength.views.results import find_results
from overstrength.workflows.custody import close_samples
from overstrength.workflows.imports import withdraw_import
from overstrength.workflows.results import correct_result, void_result
from overstrength.workflows.samples import correct_sample, merge_samples
from tests.planned import OVERNIGHT, collect, collected, plan, receive, report, tracked
from tests.utility import HEADER, OFFICER, TECHNICIAN, add_results, file, result_id

NUMBER = "PS25-0001"
AS_COLLECTED = Sample(
    "MH-1",
    NUMBER,
    date(2025, 7, 9),
    Kind.COMPOSITE,
    OVERNIGHT.started,
    OVERNIGHT.ended,
    120,
    "Sampler",
)


def lines(db):
    return find_results(db, OFFICER, NUMBER).rows


def waiting(db):
    return [line.planned.missing for line in find_awaited(db, OFFICER).rows]


def only(analyte, value=800):
    return f"sample,analyte,value,unit\n{NUMBER},{analyte},{value},mg/L\n"


@pytest.mark.parametrize(
    ("content", "labs_number"),
    [
        (only("BOD"), ""),
        ("Sample ID,BOD (mg/L)\n ps25 0001 ,800\n", ""),
        ("Lab ID,Client ID,Parameter,Result,Units\nL-1,ps250001,BOD,800,mg/L\n", "L-1"),
        ("Lab ID,Client ID,Sampled,BOD (mg/L)\nL-1,PS25-0001,2025-07-08,800\n", "L-1"),
        ("Client ID,Received,Parameter,Result,Units\nPS25-0001,2025-07-10,BOD,800,mg/L\n", ""),
        ("Parameter,Units,PS25-0001\nBOD,mg/L,800\n", ""),
        ("Location,Date,BOD (mg/L)\nPS25-0001,2025-07-09,800\n", ""),
        (HEADER + "mh-1,PS25-0001,2025-07-09,composite,BOD,800,mg/L\n", ""),
    ],
)
def test_our_number_alone_gives_the_site_kind_and_times(db, content, labs_number):
    collected(db)
    imported = report(db, content)
    (line,) = lines(db)
    assert (line.result.sample, line.result.sample.client_id) == (AS_COLLECTED, labs_number)
    assert (imported.warnings, imported.tally.billed) == ((), 1)
    assert [match.still_missing for match in imported.matches] == [("tss",)]


def test_it_waits_again_once_its_result_is_withdrawn_or_voided(db):
    collected(db)
    first = report(db, only("BOD"))
    report(db, only("TSS"), "solids.csv")
    assert (waiting(db), len({line.sample_id for line in lines(db)})) == ([], 1)
    withdraw_import(db, TECHNICIAN, first.import_id, "the wrong file")
    assert waiting(db) == [("bod",)]
    void_result(db, TECHNICIAN, result_id(db, NUMBER), "filter torn")
    assert waiting(db) == [("bod", "tss")]
    report(db, only("BOD"))
    assert waiting(db) == [("tss",)]


@pytest.mark.parametrize(
    ("row", "cause", "by_the_file"),
    [
        ("MH-2,PS25-0001,2025-07-09,composite", "from MH-1 by the plan", {"site": "MH-2"}),
        ("MH-1,PS25-0001,2025-07-02,composite", "on 2025-07-02 here", {"date": date(2025, 7, 2)}),
        ("MH-1,PS25-0001,2025-07-09,grab", "a composite by the plan", {"kind": Kind.GRAB}),
    ],
)
def test_a_conflict_is_settled_only_by_a_person(db, row, cause, by_the_file):
    collected(db)
    content = f"{HEADER}{row},BOD,800,mg/L\n"
    (conflict,) = preview_import(db, TECHNICIAN, [file(content)]).conflicts
    assert cause in str(conflict)
    with pytest.raises(InputError, match=f"(?s)row 2: .*{cause}.*--go-by"):
        report(db, content)
    imported = report(db, content, go_by="plan")
    assert (lines(db)[0].result.sample, cause in imported.warnings[0]) == (AS_COLLECTED, True)
    withdraw_import(db, TECHNICIAN, imported.import_id, "the lab was right")
    report(db, content, go_by="file")
    (sample,) = (line.result.sample for line in lines(db) if not line.result.withheld)
    assert sample._asdict().items() >= by_the_file.items()
    assert ("bod" in tracked(db, NUMBER).missing) == ("site" in by_the_file)


def test_a_cancelled_unknown_or_future_sample_is_refused(db):
    with pytest.raises(InputError, match="there is no planned sample PS25-0001"):
        report(db, only("BOD"))
    close_samples(db, OFFICER, [plan(db)], "closed for the summer")
    with pytest.raises(InputError, match="was cancelled"):
        report(db, only("BOD"))
    later = plan(db, day=date(2025, 7, 20))
    with pytest.raises(InputError, match="not collected"):
        report(db, only("BOD").replace(NUMBER, later))


def test_an_uncollected_sample_is_told_and_its_collection_can_follow(db):
    plan(db, day=date(2025, 7, 7))
    imported = report(db, f"sample,date,BOD (mg/L)\n{NUMBER},2025-07-08,800\n")
    assert "never recorded; its results are dated 2025-07-08" in imported.warnings[0]
    report(db, only("TSS"), "solids.csv")
    assert {line.result.sample.date for line in lines(db)} == {date(2025, 7, 8)}
    collect(db, NUMBER)
    assert [line.result.sample for line in lines(db)] == [AS_COLLECTED] * 2


def test_results_follow_a_corrected_or_merged_sample(db):
    collected(db, "bod", "tss", "cod")
    report(db, only("BOD"))
    sample_id = lines(db)[0].sample_id
    correct_sample(db, TECHNICIAN, sample_id, "the other manhole", site="MH-2")
    report(db, only("TSS"), "solids.csv")
    assert {(line.sample_id, line.result.sample.site) for line in lines(db)} == {
        (sample_id, "MH-2")
    }
    add_results(db, "MH-2,L-9,2025-07-09,composite,COD,1500,mg/L\n")
    other = find_results(db, OFFICER, "L-9").rows[0].sample_id
    merge_samples(db, TECHNICIAN, sample_id, other, "one bottle")
    assert (tracked(db, NUMBER).state, waiting(db)) == ("reported", [])


@pytest.mark.parametrize(
    "content",
    [
        "Sample,Analyte,Result,Unit,Analyst,Date analysed\nPS25-0001,BOD,800,mg/L,A1,2025-07-10\n",
        "Sample,Analysis date,BOD (mg/L),Analyzed by\nPS25-0001,2025-07-10,800,A1\n",
    ],
)
def test_the_analyst_and_the_day_stay_with_a_result(db, content):
    collected(db)
    report(db, content)
    correct_result(db, TECHNICIAN, result_id(db, NUMBER), "810", "", "misread")
    analyses = [(line.result.analyst, line.result.analysed) for line in lines(db)]
    assert analyses == [("A1", datetime(2025, 7, 10))] * 2


@pytest.mark.parametrize(
    ("row", "told"),
    [
        ("MH-1,PS25-0010,2025-07-09,composite,BOD", "PS25-0010 is kept apart from PS25-0001"),
        ("MH-1,L-7,2025-07-09,composite,BOD", "L-7 is kept apart from PS25-0001"),
        ("MH-1,PS25-OO1,2025-07-02,composite,BOD", '"PS25-OO1" looks like one of our numbers'),
        ("MH-1,PS25-0001,2025-07-09,composite,COD", "planned for BOD, TSS, but has only COD"),
        ("MH-1,L-7,2025-07-09,grab,BOD", ""),
        ("MH-1,L-7,2025-07-09,composite,COD", ""),
        ("MH-2,L-7,2025-07-09,composite,BOD", ""),
    ],
)
def test_a_number_that_may_be_mistyped_is_told(db, row, told):
    collected(db)
    warnings = report(db, f"{HEADER}{row},800,mg/L\n").warnings
    assert [told in each for each in warnings] == ([True] if told else [])


def test_what_does_not_fit_the_sample_is_told_before_it_is_stored(db):
    receive(db, collected(db), seal_intact=False)
    header = "Client ID,Lab ID,Parameter,Result,Units,Date analysed\n"
    report(db, f"{header}{NUMBER},L-1,BOD,800,mg/L,2025-07-10\n")
    other = file(f"{header}{NUMBER},L-2,BOD,300,mg/L,2025-07-03\n")
    seal, early, again = preview_import(db, TECHNICIAN, [other]).warnings
    assert "seal was broken" in seal
    assert "collected on 2025-07-09, but analysed on 2025-07-03" in early
    assert "reported already as the lab's L-1, but is L-2" in again


def test_a_mistyped_number_is_put_right_by_entering_the_results_again(db):
    collected(db, "bod")
    header = "Client ID,Lab ID,Site,Date,Type,BOD (mg/L)\n"
    mistyped = report(db, f"{header}PS25-0010,L-1,MH-1,2025-07-09,composite,800\n")
    sample_id = find_results(db, OFFICER, "L-1").rows[0].sample_id
    with pytest.raises(InputError, match="PS25-0001 is a planned sample"):
        correct_sample(db, TECHNICIAN, sample_id, "a slip", label="ps25 0001")
    withdraw_import(db, TECHNICIAN, mistyped.import_id, "a slip")
    report(db, f"{header}{NUMBER},L-1,MH-1,2025-07-09,composite,800\n")
    standing = [line.result.sample for line in lines(db) if not line.result.withheld]
    assert (standing, waiting(db)) == ([AS_COLLECTED], [])


def test_a_test_that_comes_back_as_all_of_its_parts_is_reported(db):
    collected(db, "oil_grease")
    mineral = report(db, only("Mineral oil and grease", 10))
    assert waiting(db) == [("oil_grease",)]
    animal = f"{NUMBER},Animal and vegetable oil and grease,90,mg/L\n"
    both = report(db, only("Mineral oil and grease", 10) + animal, "both.csv")
    assert (mineral.matches[0].still_missing, both.matches[0].still_missing) == (
        ("oil_grease",),
        (),
    )
    assert "only as its parts" in both.warnings[0]
    assert (waiting(db), tracked(db, NUMBER).state) == ([], "reported")
    withdraw_import(db, TECHNICIAN, both.import_id, "Another sample's")
    assert waiting(db) == [("oil_grease",)]
