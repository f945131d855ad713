"""One bottle counts once, whatever it is called."""

from datetime import date

import pytest

from lab import InputError, Kind
from overstrength.views.bills import draft_bill
from overstrength.views.exceedances import exceedance_file
from overstrength.views.results import find_results, find_twins
from overstrength.workflows import (
    bills,
    exceedances,
    imports,
    results,
    review_requests,
    reviews,
    volumes,
)
from overstrength.workflows.imports import withdraw_import
from overstrength.workflows.samples import correct_sample, merge_samples
from surcharge import Period
from tests.command import run
from tests.utility import (
    BREWER,
    HEADER,
    JUNE,
    OFFICER,
    TECHNICIAN,
    add_results,
    file,
    history,
    on,
    totals,
)

LAB = "Site,Lab ID,Client Sample ID,Date Sampled,Sample Type,Parameter,Result,Units\n"
OURS = file(HEADER + "MH-1,T-7,2025-06-02,composite,BOD,640,mg/L", "ours.csv")
THEIRS = file(
    LAB + "MH-1,L-451,T-7,2025-06-02,,BOD,640,mg/L\nMH-1,L-451,T-7,2025-06-02,,TSS,90,mg/L",
    "theirs.csv",
)
TWIN = "MH-1,L-1,2025-05-01,composite,BOD,1100,mg/L\nMH-1,L-1,2025-05-01,composite,TSS,90,mg/L"


def counting(db, day):
    rows = (row for row in history(db) if row["site"] == "MH-1" and not row["standing"])
    return sorted(
        f"{row['sample']} {row['kind']} {row['analyte']} {row['value']}"
        for row in rows
        if str(row["date"]) == day
    )


def pairs(db):
    return [(each.first.sample.id, each.second.sample.id) for each in find_twins(db, TECHNICIAN)]


@pytest.mark.parametrize(
    ("arrivals", "name"),
    [([[OURS], [THEIRS]], "T-7"), ([[THEIRS], [OURS]], "L-451"), ([[OURS, THEIRS]], "L-451")],
)
def test_the_labs_number_and_ours_are_one_bottle(db, arrivals, name):
    for uploads in arrivals:
        imports.import_results(db, TECHNICIAN, uploads)
    assert counting(db, "2025-06-02") == [f"{name} composite bod 640", f"{name} composite tss 90"]
    assert [find_results(db, TECHNICIAN, each).total for each in ("T-7", "L-451")] == [2, 2]


def test_a_revision_under_the_labs_number_alone_finds_the_bottle(db):
    for upload in (OURS, THEIRS):
        imports.import_results(db, TECHNICIAN, [upload])
    with pytest.raises(InputError, match="is stored as 640 mg/L, and is 650 mg/L"):
        add_results(db, "MH-1,L-451,2025-06-02,composite,BOD,650,mg/L")


def test_a_grab_under_the_composites_field_number_is_another_bottle(db):
    report = file(LAB + "MH-1,L-1,11,2025-05-01,grab,TSS,90,mg/L")
    imports.import_results(db, TECHNICIAN, [report])
    assert counting(db, "2025-05-01") == ["11 composite bod 700", "L-1 grab tss 90"]


@pytest.mark.parametrize("together", [True, False])
def test_a_client_id_is_kept_when_it_is_all_that_a_second_report_adds(db, together):
    first = file(LAB + "mh-1,L-1,,2025-05-02,composite,BOD,700,mg/L", "first.csv")
    second = file(LAB + "MH-1,L-1,T-9,2025-05-02,composite,TSS,90,mg/L", "second.csv")
    for files in [[first, second]] if together else [[first], [second]]:
        imports.import_results(db, TECHNICIAN, files)
    add_results(db, "MH-1,T-9,2025-05-02,composite,BOD,700,mg/L")
    assert counting(db, "2025-05-02") == ["L-1 composite bod 700", "L-1 composite tss 90"]


def test_two_lab_numbers_with_one_client_id_are_one_bottle_only_if_it_was_split(db):
    rows = [("L-1", "BOD,700"), ("L-2", "TSS,90"), ("L-3", "BOD,720")]
    report = "".join(f"MH-1,{n},11,2025-05-01,composite,{value},mg/L\n" for n, value in rows)
    imports.import_results(db, TECHNICIAN, [file(LAB + report)])
    assert pairs(db) == [("11", "L-3")]
    assert "11 composite tss 90" in counting(db, "2025-05-01")


@pytest.mark.parametrize(
    ("one", "other", "are_twins"),
    [
        ("A,2025-06-02,composite,BOD,640", "B,2025-06-02,composite,BOD,650", True),
        ("A,2025-06-02,composite,BOD,640", "B,2025-06-02,,BOD,650", True),
        ("A,2025-06-02,composite,BOD,640", "A,2025-06-03,composite,BOD,640", True),
        ("A,2025-06-02,grab,BOD,640", "B,2025-06-02,grab,BOD,640", True),
        ("A,2025-06-02,grab,BOD,640", "B,2025-06-02,grab,BOD,650", False),
        ("A,2025-06-02 09:00,grab,BOD,640", "B,2025-06-02 14:00,grab,BOD,640", False),
        ("A,2025-06-02,composite,BOD,640", "B,2025-06-02,grab,BOD,640", False),
        ("A,2025-06-02,composite,BOD,640", "B,2025-06-02,composite,TSS,640", False),
        ("A,2025-06-02,composite,BOD,640", "B,2025-06-03,composite,BOD,640", False),
        ("A,2025-06-02,composite,BOD,640", "A,2025-06-09,composite,BOD,640", False),
    ],
)
def test_which_samples_are_probably_twins(db, one, other, are_twins):
    for row in (one, other):
        add_results(db, f"MH-1,{row},mg/L")
    assert bool(pairs(db)) == are_twins


def test_merged_samples_count_once_until_the_merge_is_withdrawn(db):
    add_results(db, TWIN)
    apart = counting(db, "2025-05-01"), totals(db)
    outcome = merge_samples(db, TECHNICIAN, 9, 1, "The custody form says so")
    assert "the other's 1100 mg/L is set aside" in outcome.notes[0]
    assert counting(db, "2025-05-01") == ["11 composite bod 700", "11 composite tss 90"]
    assert (totals(db)["001"], pairs(db)) == ("343.20", [])
    withdraw_import(db, TECHNICIAN, outcome.import_id, "Two after all")
    assert (counting(db, "2025-05-01"), totals(db)) == apart
    assert pairs(db) == [("11", "L-1")]


@pytest.fixture
def merged(db):
    add_results(db, TWIN)
    merge_samples(db, TECHNICIAN, 9, 1, "One bottle")
    return db


def test_the_other_sample_stands_when_the_kept_ones_import_is_withdrawn(merged):
    withdraw_import(merged, TECHNICIAN, 1, "A draft")
    assert counting(merged, "2025-05-01") == ["L-1 composite bod 1100", "L-1 composite tss 90"]


def test_a_merged_bottle_is_revised_under_either_name_and_repeated_to_no_effect(merged):
    repeated = add_results(merged, TWIN + "\n\n")
    assert "is stored as 700 mg/L, and is 1100 mg/L" in repeated.warnings[0]
    revised = add_results(merged, "MH-1,L-1,2025-05-01,grab,BOD,950,mg/L", supersede=True)
    assert [each.before for each in revised.revisions] == ["composite", "700 mg/L"]
    assert counting(merged, "2025-05-01") == ["11 grab bod 950", "11 grab tss 90"]


def test_voiding_a_merged_bottles_result_does_not_bring_its_duplicate_back(merged):
    results.void_result(merged, TECHNICIAN, 1, "Bottle broke")
    assert counting(merged, "2025-05-01") == ["11 composite tss 90"]


def test_correcting_either_of_merged_samples_corrects_the_bottle(merged):
    correct_sample(merged, TECHNICIAN, 9, "Misread", day=date(2025, 5, 2))
    assert counting(merged, "2025-05-02") == ["11 composite bod 700", "11 composite tss 90"]


def test_a_reviews_exclusion_follows_a_sample_into_the_merged_bottle(db):
    add_results(db, TWIN)
    bills.issue_bills(db, OFFICER, JUNE)
    review = review_requests.request_review(db, BREWER, ["B-000001"], "A bad bottle")
    reviews.start_review(db, OFFICER, review)
    reviews.choose_sample(db, OFFICER, review, 9, counts=False, reason="Left in the sun")
    reviews.recalculate(db, OFFICER, review, "Agreed")
    merge_samples(db, TECHNICIAN, 9, 1, "One bottle")
    volumes.import_volumes(db, OFFICER, file("account,period,volume,unit\n001,2025-07,1000,m3"))
    july = bills.draft_bills(on(db, "2025-08-10"), OFFICER, Period.parse("2025-07"))
    assert july[0].bill.means[0].missing == "3 of 4 composites"


def test_a_correction_cannot_make_two_samples_alike(db):
    add_results(db, "MH-1,11,2025-05-02,grab,BOD,700,mg/L")
    with pytest.raises(InputError, match="sample merge 9 --into 1"):
        correct_sample(db, TECHNICIAN, 9, "Misread", day=date(2025, 5, 1), kind=Kind.COMPOSITE)


def test_the_commands_that_the_advice_names_settle_twins(db, location):
    add_results(db, TWIN)
    (pair,) = find_twins(db, TECHNICIAN)
    merge, distinct = str(pair).replace("...", "Checked").split("`")[1::2]
    for import_id, command in enumerate((merge, distinct), start=3):
        assert len(run("sample twins --format json --db {}", location).json["twins"]) == 1
        assert run(command.removeprefix("overstrength") + " --db {}", location).status == 0
        assert run("sample twins --format json --db {}", location).json == {"twins": []}
        run(f"import withdraw {import_id} --reason Unsure --db {{}}", location)


def test_a_sample_is_corrected_from_the_command_line(db, location):
    command = "sample correct 5 --kind grab --date 2025-05-03 --site MH-1 --reason Label --db {}"
    assert "import withdraw 2" in run(command, location).out
    assert counting(db, "2025-05-03") == ["21 grab bod 2500"]
    refused = run("sample correct 5 --kind spot --reason Label --db {}", location)
    assert (refused.status, refused.err) == (2, '--kind: "spot" is neither composite nor grab\n')


@pytest.mark.parametrize(
    "report",
    [
        "MH-1,L-451,T-7,2025-06-03,composite,TSS,90,mg/L",
        "MH-1,L-451,T-7,2025-06-09,composite,BOD,640,mg/L",
        "MH-2,L-451,T-7,2025-06-02,composite,TSS,90,mg/L",
        "MH-2,T-7,,2025-06-02,composite,BOD,640,mg/L",
    ],
)
def test_our_bottle_under_another_day_or_site_is_flagged_until_it_is_merged(db, report):
    imports.import_results(db, TECHNICIAN, [OURS])
    assert imports.import_results(db, TECHNICIAN, [file(LAB + report)]).warnings
    (pair,) = find_twins(db, TECHNICIAN)
    assert draft_bill(db, OFFICER, "001", JUNE).attention[0].concern == "possible twins"
    merge_samples(db, TECHNICIAN, pair.second.id, pair.first.id, "One custody form")
    assert pairs(db) == []
    assert totals(db)["002"] == "323.40"


def test_one_number_at_two_sites_with_other_values_is_two_bottles(db):
    imports.import_results(db, TECHNICIAN, [OURS])
    assert not add_results(db, "MH-2,T-7,2025-06-02,composite,BOD,999,mg/L").warnings
    assert pairs(db) == []


def test_the_suggested_merge_keeps_a_reissued_report(db):
    imports.import_results(db, TECHNICIAN, [OURS])
    add_results(db, "MH-1,T-7,2025-06-03,composite,BOD,900,mg/L")
    (pair,) = find_twins(db, TECHNICIAN)
    assert f"merge {pair.first.id} --into {pair.second.id}" in str(pair)


def test_a_merged_samples_notice_and_penalty_stay(db):
    add_results(db, "MH-2,L-9,2025-05-01,composite,BOD,2500,mg/L")
    exceedances.move_exceedance(db, OFFICER, 5, "notified")
    exceedances.levy_penalty(db, OFFICER, 5)
    (pair,) = find_twins(db, TECHNICIAN)
    merge = merge_samples(db, TECHNICIAN, pair.second.id, pair.first.id, "One bottle")

    def followed_up():
        files = [exceedance_file(db, OFFICER, n) for n in (1, 5)]
        return [(each.record.state, len(each.levied)) for each in files]

    assert followed_up() == [("cleared", 0), ("notified", 1)]
    withdraw_import(db, TECHNICIAN, merge.import_id, "Two after all")
    assert followed_up() == [("open", 0), ("notified", 1)]


def test_a_running_sheet_goes_in_without_undoing_the_labs_revision(db):
    imports.import_results(db, TECHNICIAN, [OURS])
    revised = file(LAB + "MH-1,L-451,T-7,2025-06-02,composite,BOD,900,mg/L")
    imports.import_results(db, TECHNICIAN, [revised], supersede=True)
    rows = "MH-1,T-7,2025-06-02,composite,BOD,640,mg/L\nMH-1,T-8,2025-06-09,composite,BOD,650,mg/L"
    report = add_results(db, rows)
    assert (report.added, counting(db, "2025-06-02")) == (1, ["T-7 composite bod 900"])
    assert "is stored as 900 mg/L, and is 640 mg/L here" in report.warnings[0]
