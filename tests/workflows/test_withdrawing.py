"""What stands follows from the standing imports and corrections, in any order of withdrawal."""

from contextlib import closing
from datetime import date
from itertools import permutations
from shutil import copyfile
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lab import InputError, Kind, ReadOptions
from overstrength.access import Role
from overstrength.ledger.results.loading import load
from overstrength.store.database import open_database
from overstrength.views.audit import verify
from overstrength.views.imports import import_file, preview_import
from overstrength.workflows import accounts, imports
from overstrength.workflows.imports import approve_import, withdraw_import
from overstrength.workflows.results import correct_result
from overstrength.workflows.samples import correct_sample
from overstrength.workflows.settings import change_settings
from tests.utility import (
    ACCOUNTS,
    ADMINISTRATOR,
    HEADER,
    OFFICER,
    RESULTS,
    TECHNICIAN,
    add_results,
    file,
    history,
    on,
    result_id,
    totals,
)

BOTTLE = "MH-1,11,2025-05-01"
RUNNING_SHEET = [file(RESULTS + "MH-1,15,2025-05-29,composite,BOD,800,mg/L", "running.csv")]


def counting(db, label="11"):
    rows = (row for row in history(db) if row["sample"] == label and not row["standing"])
    return [(row["kind"], str(row["value"])) for row in rows]


def withdraw(db, import_id, actor=TECHNICIAN):
    return withdraw_import(db, actor, import_id, "A mistake")


def revise(db, kind, value):
    return add_results(db, f"{BOTTLE},{kind},BOD,{value},mg/L", supersede=True)


def what_stands(db):
    with db.snapshot(TECHNICIAN, Role.TECHNICIAN) as snapshot:
        results = load(snapshot).results
    return sorted(repr((r.sample, r.analyte, r.value)) for r in results if not r.withheld)


@pytest.fixture(scope="module")
def no_results(tmp_path_factory):
    path = tmp_path_factory.mktemp("accounts") / "accounts.db"
    with closing(open_database(path, create=True)) as db:
        accounts.import_accounts(db, ADMINISTRATOR, file(ACCOUNTS))
    return path


SAMPLES = st.tuples(
    st.sampled_from(["composite", "grab", ""]),
    st.sampled_from(["", "40", "50"]),
    st.dictionaries(st.sampled_from(["BOD", "TSS"]), st.sampled_from([700, 800]), min_size=1),
)
REPORTS = st.dictionaries(st.sampled_from([1, 2]), SAMPLES, min_size=1)


def enter(db, number, report):
    """Its remarks make each file differ from the others."""
    rows = [
        f"MH-1,S{day},2025-05-0{day},{kind},{analyte},{value},mg/L,{flow},report {number}\n"
        for day, (kind, flow, values) in report.items()
        for analyte, value in values.items()
    ]
    upload = file(f"{HEADER.strip()},flow m3/d,comments\n{''.join(rows)}")
    return imports.import_results(db, TECHNICIAN, [upload], supersede=True).import_id


@settings(max_examples=25)
@given(st.lists(REPORTS, min_size=2, max_size=5), st.booleans(), st.data())
def test_any_order_gives_what_the_standing_imports_alone_give(no_results, reports, waits, data):
    numbers = range(len(reports))
    approvals = data.draw(st.permutations(numbers))
    withdrawals = data.draw(st.lists(st.sampled_from(numbers), min_size=1, unique=True))
    with (
        TemporaryDirectory() as folder,
        closing(on(open_database(copyfile(no_results, f"{folder}/a.db")), "2025-07-10")) as db,
        closing(on(open_database(copyfile(no_results, f"{folder}/b.db")), "2025-07-10")) as alone,
    ):
        change_settings(db, ADMINISTRATOR, second_approval=waits)
        import_ids = [enter(db, n, reports[n]) for n in numbers]
        for n in approvals if waits else ():
            approve_import(db, OFFICER, import_ids[n])
        for n in withdrawals:
            if (outcome := withdraw(db, import_ids[n])).pending:
                approve_import(db, OFFICER, outcome.import_id)
        for n in sorted(set(numbers) - set(withdrawals)):
            enter(alone, n, reports[n])
        assert what_stands(db) == what_stands(alone)
        assert verify(db, ADMINISTRATOR).faults == ()


def test_what_a_later_file_also_held_stands_with_its_corrections(db):
    correct_result(db, TECHNICIAN, result_id(db, "11"), "770", "", "Typo")
    later = imports.import_results(db, TECHNICIAN, RUNNING_SHEET)
    before = totals(db)
    (note,) = withdraw(db, 1).notes
    assert note.startswith("running.csv (import 3) holds some of these results too")
    assert (counting(db), totals(db)) == ([("composite", "770")], before)

    (note,) = withdraw(db, later.import_id).notes
    assert note == "The change “Typo” (import 2) went with it."
    assert what_stands(db) == []


def test_a_value_that_the_lab_confirmed_outlasts_our_correction(db):
    correct_result(db, TECHNICIAN, result_id(db, "11"), "770", "", "Typo")
    assert add_results(db, f"{BOTTLE},composite,BOD,770,mg/L").revisions == ()
    withdraw(db, 2)
    assert counting(db) == [("composite", "770")]


@pytest.mark.parametrize("order", list(permutations([2, 3, 4])))
def test_corrections_of_a_sample_are_withdrawn_in_any_order(db, order):
    changes = {2: {"kind": Kind.GRAB}, 3: {"day": date(2025, 5, 2)}, 4: {"day": date(2025, 5, 3)}}
    for change in changes.values():
        correct_sample(db, TECHNICIAN, 1, "Misread", **change)
    for import_id in order:
        withdraw(db, import_id)
        del changes[import_id]
        expected = {"kind": "composite", "day": date(2025, 5, 1)}
        for change in changes.values():
            expected |= change
        assert {"kind": history(db)[0]["kind"], "day": history(db)[0]["date"]} == expected


def test_a_corrected_kind_outlasts_the_import_that_it_was_made_after(db):
    revise(db, "grab", 700)
    correct_sample(db, TECHNICIAN, 1, "It ran all day", kind=Kind.COMPOSITE)
    withdraw(db, 1)
    assert counting(db) == [("composite", "700")]


def test_a_samples_corrections_go_with_its_last_import(db):
    correct_sample(db, TECHNICIAN, 1, "Misread", kind=Kind.GRAB)
    withdraw(db, 1)
    imports.import_results(db, TECHNICIAN, [file(RESULTS, "may.csv")])
    assert counting(db) == [("composite", "700")]


@pytest.mark.parametrize(
    ("change", "mention"),
    [
        ({"kind": Kind.GRAB}, "is stored as grab, and is composite here"),
        ({"day": date(2025, 5, 2)}, "is stored as 2025-05-02, and is 2025-05-01 here"),
        ({"site": "MH-2"}, "is stored as MH-2, and is MH-1 here"),
    ],
)
def test_a_running_sheet_neither_undoes_a_samples_correction_nor_doubles_it(db, change, mention):
    correct_sample(db, TECHNICIAN, 1, "Misread", **change)
    corrected = history(db)[0]
    report = imports.import_results(db, TECHNICIAN, RUNNING_SHEET, supersede=True)
    assert (report.added, history(db)[0]) == (1, corrected)
    assert mention in report.warnings[0]


def test_a_name_that_was_wrong_for_one_bottle_can_be_right_for_another(db):
    correct_sample(db, TECHNICIAN, 1, "Misread", site="MH-2")
    add_results(db, f"{BOTTLE},composite,BOD,640,mg/L")
    assert counting(db) == [("composite", "700"), ("composite", "640")]


@pytest.mark.parametrize("text", [RESULTS, RESULTS.replace(",", ";")])
def test_the_labs_original_is_mentioned_after_our_correction(db, text):
    correct_result(db, TECHNICIAN, result_id(db, "11"), "770", "", "Typo")
    report = imports.import_results(db, TECHNICIAN, [file(text)], supersede=True)
    assert "is stored as 770 mg/L, and is 700 mg/L here" in report.warnings[-1]
    assert counting(db) == [("composite", "770")]


def test_a_lab_that_goes_back_to_a_value_that_we_once_corrected_has_revised_it(db):
    correct_result(db, TECHNICIAN, result_id(db, "11"), "770", "", "Typo")
    revise(db, "composite", 900)
    with pytest.raises(InputError, match="is stored as 900 mg/L, and is 700 mg/L"):
        add_results(db, f"{BOTTLE},composite,BOD,700,mg/L")


def test_the_same_file_again_supersedes_only_on_confirmation(db):
    revise(db, "composite", 900)
    again = imports.import_results(db, TECHNICIAN, [file(RESULTS)])
    assert (again.import_id, again.revisions[0].after) == (None, "700 mg/L")
    assert counting(db) == [("composite", "900")]
    imports.import_results(db, TECHNICIAN, [file(RESULTS)], supersede=True)
    assert counting(db) == [("composite", "700")]


def test_the_same_file_again_can_settle_its_kind_but_not_move_its_dates(db):
    sheet = [file("site,sample,date,analyte,value,unit\nMH-1,K,05/06/2025,BOD,640,mg/L")]
    imports.import_results(db, TECHNICIAN, sheet, ReadOptions(dates="dmy"))
    moved = imports.import_results(db, TECHNICIAN, sheet, ReadOptions(dates="mdy"), supersede=True)
    assert "withdraw that import first" in moved.warnings[0]
    imports.import_results(db, TECHNICIAN, sheet, ReadOptions(dates="dmy", kind=Kind.COMPOSITE))
    assert counting(db, "K") == [("composite", "640")]


def test_only_the_revisions_that_were_shown_are_made(db):
    revised = [file(HEADER + f"{BOTTLE},composite,BOD,720,mg/L")]
    shown = preview_import(db, TECHNICIAN, revised).revisions
    revise(db, "composite", 900)
    with pytest.raises(InputError, match="is stored as 900 mg/L, and is 720 mg/L"):
        imports.import_results(db, TECHNICIAN, revised, supersede=shown)
    assert counting(db) == [("composite", "900")]


def test_under_second_approval_a_withdrawal_waits_and_can_be_turned_down(db):
    change_settings(db, ADMINISTRATOR, second_approval=True)
    request = withdraw(db, 1)
    assert (request.pending, totals(db)["001"]) == (True, "343.20")
    with pytest.raises(InputError, match="someone else"):
        withdraw(db, 1)
    with pytest.raises(InputError, match="its withdrawal is, under the number 2"):
        approve_import(db, OFFICER, 1)
    withdraw(db, request.import_id, OFFICER)
    assert totals(db)["001"] == "343.20"

    approve_import(db, OFFICER, withdraw(db, 1).import_id)
    assert what_stands(db) == []


def test_under_second_approval_a_samples_correction_waits(db):
    change_settings(db, ADMINISTRATOR, second_approval=True)
    outcome = correct_sample(db, OFFICER, 1, "Misread", kind=Kind.GRAB)
    assert counting(db) == [("composite", "700")]
    (revision,) = import_file(db, TECHNICIAN, outcome.import_id).revisions
    assert (revision.before, revision.after) == ("composite", "grab")
    approve_import(db, TECHNICIAN, outcome.import_id)
    assert counting(db) == [("grab", "700")]


def test_a_correction_is_not_lost_while_the_import_that_would_keep_it_awaits_approval(db):
    correct_result(db, TECHNICIAN, result_id(db, "11"), "770", "", "Typo")
    change_settings(db, ADMINISTRATOR, second_approval=True)
    imports.import_results(db, TECHNICIAN, RUNNING_SHEET)
    with pytest.raises(InputError, match="approve or withdraw that import first"):
        withdraw(db, 1)
