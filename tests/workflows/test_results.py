from datetime import date
from decimal import Decimal

import pytest

import lab
from lab import InputError, Kind
from overstrength.ledger.imports import files
from overstrength.store.tables import StoredFile
from overstrength.views import exports
from overstrength.views.imports import preview_import, preview_sample
from overstrength.views.sampling import all_sampling_due, find_sampling_due
from overstrength.workflows import bills, imports, results, settings
from overstrength.workflows.imports import approve_import, withdraw_import
from overstrength.workflows.samples import correct_sample
from tests.build import sample
from tests.utility import (
    ADMINISTRATOR,
    HEADER,
    JUNE,
    OFFICER,
    RESULTS,
    TECHNICIAN,
    add_results,
    file,
    history,
    on,
    records,
    result_id,
    totals,
)


def standings(db, label):
    return [
        (row["qualifier"] + str(row["value"]), row["standing"])
        for row in history(db)
        if row["sample"] == label
    ]


def test_a_preview_shows_what_would_happen_and_stores_nothing(db):
    rows = HEADER + "MH-1,G1,2025-06-02,grab,Zinc,2,mg/L\nMH-9,G2,2025-06-02,grab,Zinc,2,mg/L"
    report = preview_import(db, TECHNICIAN, [file(rows)])
    assert (report.added, list(report.unknown_sites)) == (1, ["MH-9"])
    assert [finding.analyte for finding in report.findings] == ["zinc"]
    assert len(history(db)) == 8


def test_an_unknown_site_is_named_and_nothing_is_stored(db):
    with pytest.raises(
        InputError, match=r'more.csv, row 3: there is no site "MH-11" \(did you mean'
    ):
        add_results(db, "MH-1,A,2025-06-02,grab,BOD,1,mg/L\nMH-11,B,2025-06-02,grab,BOD,1,mg/L")
    assert len(history(db)) == 8


def test_a_site_is_known_in_any_letter_case(db):
    add_results(db, "mh-1,A,2025-06-02,grab,BOD,1,mg/L")
    assert history(db)[-1]["site"] == "MH-1"


@pytest.mark.parametrize(
    "text", [RESULTS, RESULTS.replace(",", ";"), RESULTS.replace("700,mg/L", "0.7,g/L")]
)
def test_the_same_results_twice_add_nothing(db, text):
    report = imports.import_results(db, TECHNICIAN, [file(text, "again.csv")])
    assert (report.added, report.unchanged, len(history(db))) == (0, 8, 8)


def test_the_original_file_is_kept(db):
    with db.snapshot(TECHNICIAN, *TECHNICIAN.roles) as snapshot:
        assert [files.original(stored) for stored in snapshot.all(StoredFile)] == [
            file(RESULTS, "may.csv")
        ]


def test_a_revised_report_shows_what_differs_and_supersedes_on_confirmation(db):
    revised = [file(RESULTS.replace(",700,", ",1100,"), "revised.csv")]
    with pytest.raises(
        InputError, match=r"BOD of sample 11 .* is stored as 700 mg/L, and is 1100 mg/L"
    ):
        imports.import_results(db, TECHNICIAN, revised)
    report = imports.import_results(db, TECHNICIAN, revised, supersede=True)
    assert (report.added, report.unchanged) == (1, 7)
    assert standings(db, "11") == [("700", "superseded"), ("1100", "")]
    assert totals(db)["001"] == "457.60"

    withdraw_import(db, TECHNICIAN, report.import_id, "Another client's report")
    assert standings(db, "11") == [("700", ""), ("1100", "withdrawn")]


def test_a_revised_kind_is_the_same_sample(db):
    add_results(db, "MH-1,11,2025-05-01,grab,BOD,700,mg/L", supersede=True)
    assert [row["kind"] for row in history(db) if row["sample"] == "11"] == ["grab"]


def test_a_correction_needs_a_reason_and_keeps_the_old_value_with_its_qualifier(db):
    add_results(db, "MH-1,G1,2025-06-02,grab,Phenols,<0.5,mg/L")
    old = result_id(db, "G1")
    with pytest.raises(InputError, match="a reason is required"):
        results.correct_result(db, TECHNICIAN, old, "50", "µg/L", " ")
    results.correct_result(db, TECHNICIAN, old, "50", "µg/L", "Rerun undiluted")
    assert standings(db, "G1") == [("<0.5", "corrected"), ("0.05", "")]
    assert records(exports.export_audit(db, OFFICER))[-1]["before"] == '"<0.5 mg/L"'
    with pytest.raises(InputError, match="is corrected"):
        results.void_result(db, TECHNICIAN, old, "Twice")


def test_a_running_sheet_that_repeats_a_corrected_value_does_not_undo_the_correction(db):
    results.correct_result(db, TECHNICIAN, result_id(db, "11"), "770", "", "Typo")
    longer = RESULTS + "MH-1,15,2025-06-03,composite,BOD,800,mg/L"
    assert imports.import_results(db, TECHNICIAN, [file(longer)]).added == 1
    assert standings(db, "11") == [("700", "corrected"), ("770", "")]


def test_a_voided_result_is_left_out_with_its_reason(db):
    results.void_result(db, TECHNICIAN, result_id(db, "11"), "Bottle broke")
    (entry, _) = bills.draft_bills(db, OFFICER, JUNE)
    assert entry.bill.means[0].missing == "3 of 4 composites"
    assert [item.reason for item in entry.bill.means[0].left_out] == ["voided"]


def test_withdrawing_an_import_takes_its_corrections_along_and_lets_it_be_imported_again(db):
    results.correct_result(db, TECHNICIAN, result_id(db, "11"), "770", "", "Typo")
    results.correct_result(db, TECHNICIAN, result_id(db, "11"), "707", "", "Another typo")
    withdraw_import(db, OFFICER, 1, "Wrong month")
    assert exports.export_results(db, TECHNICIAN).rows == []
    assert exports.export_findings(db, TECHNICIAN).rows == []
    assert imports.import_results(db, TECHNICIAN, [file(RESULTS, "may.csv")]).added == 8
    assert totals(db) == {"001": "343.20", "002": "323.40"}


def test_a_sample_can_be_moved_to_another_day(db):
    sample_id = history(db)[0]["sample_id"]
    correct_sample(db, TECHNICIAN, sample_id, "Misdated", day=date(2025, 6, 3))
    assert totals(db)["001"] == "458.20"  # A day of sampling now falls in June.


def test_a_typed_sample_keeps_its_custody_details_and_its_flags(db):
    bottle = sample("2025-06-02", "T1", kind=Kind.GRAB, collector="Crew 2", lab="Works lab")
    typed = [lab.enter(bottle, "bod", "900", "mg/L"), lab.enter(bottle, "cod", "400", "mg/L")]
    assert preview_sample(db, TECHNICIAN, typed).flags
    imports.log_sample(db, TECHNICIAN, typed)
    row = history(db)[-1]
    assert (row["value"], row["collector"], row["lab"], row["entered_by"]) == (
        Decimal(400),
        "Crew 2",
        "Works lab",
        "technician",
    )


def test_with_second_approval_a_result_counts_only_once_someone_else_agrees(db):
    settings.change_settings(db, ADMINISTRATOR, second_approval=True)
    report = add_results(db, "MH-1,15,2025-05-29,composite,BOD,2300,mg/L")
    assert (report.pending, totals(db)["001"]) == (True, "343.20")
    assert len(exports.export_findings(db, OFFICER).rows) == 4
    with pytest.raises(InputError, match="someone else"):
        approve_import(db, TECHNICIAN, report.import_id)
    approve_import(db, OFFICER, report.import_id)
    assert totals(db)["001"] == "723.80"  # The mean is 1,100: 520 + 138, and 10%.
    assert len(exports.export_findings(db, OFFICER).rows) == 5


def test_sampling_needs(db):
    found = find_sampling_due(db, TECHNICIAN, search="h-1")
    sites, count = found.rows, found.total
    needs = {need.analyte: (need.missing, need.lapses_on) for need in sites[0].needs}
    assert count == 1
    assert needs["bod"] == ("", date(2026, 5, 1))
    assert needs["tss"] == ("0 of 4 composites", None)


def test_a_site_with_every_mean_is_due_only_as_they_near_their_end(db):
    days = ("05-01", "05-08", "05-15", "05-22")
    add_results(
        db,
        "".join(
            f"MH-1,1{n},2025-{day},composite,{name},9,mg/L\n"
            for n, day in enumerate(days, 1)
            for name in ("TSS", "Oil and grease")
        ),
    )
    due = [
        [site.site for site in all_sampling_due(on(db, day), OFFICER, 60)]
        for day in ("2026-03-01", "2026-03-02")
    ]
    assert due == [["MH-2"], ["MH-2", "MH-1"]]


def test_a_revised_kind_waits_for_approval_and_is_undone_with_its_import(db):
    settings.change_settings(db, ADMINISTRATOR, second_approval=True)
    report = add_results(db, "MH-1,11,2025-05-01,grab,BOD,700,mg/L", supersede=True)
    assert totals(db)["001"] == "343.20"
    approve_import(db, OFFICER, report.import_id)
    assert totals(db)["001"] == "0.00"
    request = withdraw_import(db, OFFICER, report.import_id, "It was a composite")
    approve_import(db, TECHNICIAN, request.import_id)
    assert totals(db)["001"] == "343.20"


def test_a_new_value_for_a_voided_result_needs_confirming(db):
    results.void_result(db, TECHNICIAN, result_id(db, "11"), "Bottle broke")
    with pytest.raises(InputError, match="is stored as voided, and is 701 mg/L"):
        add_results(db, "MH-1,11,2025-05-01,composite,BOD,701,mg/L")


def test_a_report_and_its_revision_are_not_averaged_together(db):
    row = HEADER + "MH-1,15,2025-05-29,composite,BOD,"
    with pytest.raises(InputError, match="import the earlier report first"):
        imports.import_results(
            db, TECHNICIAN, [file(row + "1000,mg/L"), file(row + "100,mg/L", "b.csv")]
        )


def test_a_stored_bottle_under_another_id_is_warned_of(db):
    (warning,) = add_results(db, "MH-1,,2025-05-01,composite,BOD,700,mg/L").warnings
    assert "as stored sample 11" in warning
