"""A bench sheet, from its first reading to a statement."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from lab import InputError, Kind, ReadOptions, Sample
from lab.bench.charts import ChartZone
from lab.bench.rows import BenchRole
from overstrength.access import Role
from overstrength.documents.bench_sheet import bench_sheet_pdf
from overstrength.ledger.bench.readings import TypedCell
from overstrength.ledger.bills.attention import Concern
from overstrength.ledger.planned_samples.records import add_planned
from overstrength.views.bench import (
    changed_since_reported,
    find_sheets,
    preview_sheet,
    sheet_file,
    waiting_for_the_bench,
)
from overstrength.views.imports import preview_import
from overstrength.views.lab_quality import (
    control_charts,
    result_bottles,
    review_quality,
    statement_bottles,
)
from overstrength.views.results import find_results, result_file
from overstrength.workflows import bills, imports, review_requests, settings
from overstrength.workflows.bench import (
    add_bench_rows,
    enter_readings,
    leave_out_rows,
    report_sheet,
    start_sheet,
    upload_sheet,
)
from tests.documents.pdf import words
from tests.planned import tracked
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    HEADER,
    JUNE,
    OFFICER,
    RESULTS,
    TECHNICIAN,
    file,
    history,
    on,
    totals,
)

SAMPLES = [
    Sample(site, f"S{site[-1]}", date(2025, 6, 3), Kind.COMPOSITE) for site in ("MH-1", "MH-2")
]
BLANK, STANDARD, BREWERY, DAIRY = 1, 2, 3, 4
HEADINGS = "site,sample,date,kind,test,role,sample_ml,seed_ml,initial_do,final_do\n"


def enter(db, sheet, heading, texts, actor=TECHNICIAN):
    enter_readings(db, actor, sheet, [TypedCell(n, heading, text) for n, text in texts.items()])


def states(db, sheet):
    return [line.state for line in sheet_file(db, OFFICER, sheet).analyses]


def reported(db, sheet, nth=0):
    result_id = sheet_file(db, OFFICER, sheet).analyses[nth].reported.result_id
    return result_file(db, OFFICER, result_id).line


def report(db, sheet):
    return report_sheet(db, TECHNICIAN, sheet, None, preview_sheet(db, TECHNICIAN, sheet).revisions)


@pytest.fixture
def incubating(db):
    day_0 = on(db, "2025-06-04")
    sheet = start_sheet(day_0, TECHNICIAN, "bod", SAMPLES, ["1"])
    enter(day_0, sheet, "initial_do", dict.fromkeys(range(1, 5), "8.5"))
    return sheet


@pytest.fixture
def sheet(db, incubating):
    """The standard is 4 × 300 ÷ 6 = 200, the brewery 4.5 × 300 = 1,350, and the dairy 2,100."""
    finals = {BLANK: "8.4", STANDARD: "4.5", BREWERY: "4.0", DAIRY: "1.5"}
    enter(on(db, "2025-06-09"), incubating, "final_do", finals)
    return incubating


def test_a_sample_waits_for_its_own_readings_and_the_controls(db, incubating):
    enter(db, incubating, "final_do", {BREWERY: "4.0", STANDARD: "4.5", DAIRY: "l.5"})
    with pytest.raises(InputError, match="no finished result"):
        report(db, incubating)
    enter(db, incubating, "final_do", {BLANK: "8.4"})
    assert states(db, incubating) == ["to report", "in progress"]
    stored = sheet_file(db, OFFICER, incubating).sheet
    assert stored.text(DAIRY, "final_do") == "l.5"
    assert "not a number" in stored.wrong[DAIRY]
    assert report(db, incubating).added == 1
    assert "incubation took 864 hours" in reported(db, incubating).flags[0]  # June 4 to July 10.


def test_a_slip_in_a_first_reading_is_caught_on_the_first_day(db, incubating):
    enter(db, incubating, "initial_do", {BREWERY: "85"})
    stored = sheet_file(db, OFFICER, incubating).sheet
    assert stored.wrong == {BREWERY: "a DO of 85 mg/L is more than water holds"}
    assert stored.unfinished[DAIRY] == "missing Final DO"


def test_reported_results_are_billed_and_keep_their_bottles(db, sheet):
    report(db, sheet)
    line = reported(db, sheet)
    assert (line.result.shown, line.result.analysed.date()) == ("1350", date(2025, 6, 4))
    assert line.flags == ()
    # (700 + 900 + 750 + 850 + 1,350) ÷ 5 = 910: 410 kg × 1.04, a tenth more, and 115.00 to sample.
    assert totals(db)["001"] == "584.04"
    bottles = result_bottles(db, OFFICER, line.id).bottles
    assert [each.row.number for each in bottles] == [BLANK, STANDARD, BREWERY]
    assert find_sheets(db, OFFICER, "s2").rows[0].state == "reported"
    assert "4.5 × 300 ÷ 1 = 1350 mg/L" in words(bench_sheet_pdf(db, OFFICER, sheet))


def test_a_reading_put_right_supersedes_the_result(db, sheet):
    report(db, sheet)
    before = reported(db, sheet)
    enter(db, sheet, "final_do", {BREWERY: "4.5"})
    assert states(db, sheet) == ["changed", "reported"]
    with pytest.raises(InputError, match="confirm"):
        report_sheet(db, TECHNICIAN, sheet)
    report(db, sheet)
    assert reported(db, sheet).result.shown == "1200"
    assert result_file(db, OFFICER, before.id).line.result.withheld == "superseded"
    assert result_bottles(db, OFFICER, before.id).bottles[-1].readings == "8.5 to 4.0 mg/L"
    enter(db, sheet, "final_do", {BREWERY: "4.0"})
    report(db, sheet)
    assert (reported(db, sheet).result.shown, reported(db, sheet).result.withheld) == ("1350", "")


def test_flags_follow_the_last_report_that_is_in_effect(db, sheet):
    enter(db, sheet, "final_do", {BLANK: "8.0"})
    report(db, sheet)
    assert find_results(db, OFFICER, flagged=True).total == 2
    assert "blank failed" in reported(db, sheet, 1).flags[0]
    enter(db, sheet, "final_do", {BLANK: "8.4"})
    again = report(db, sheet)
    assert (again.added, find_results(db, OFFICER, flagged=True).total) == (0, 0)
    imports.withdraw_import(db, TECHNICIAN, again.import_id, "It was 8.0 after all")
    assert "blank failed" in reported(db, sheet, 1).flags[0]
    assert states(db, sheet) == ["changed", "changed"]


def test_reporting_awaits_approval_and_can_be_withdrawn(db, sheet):
    settings.change_settings(db, ADMINISTRATOR, second_approval=True)
    entry = report(db, sheet).import_id
    assert reported(db, sheet).result.withheld == "awaiting approval"
    assert sheet_file(db, OFFICER, sheet).state == "awaiting approval"
    imports.withdraw_import(db, TECHNICIAN, entry, "Too soon")
    opened = sheet_file(db, OFFICER, sheet)
    assert opened.state == "withdrawn"
    assert opened.analyses[0].reported.withheld == "withdrawn: Too soon"
    enter(db, sheet, "final_do", {DAIRY: "2.5"})
    assert states(db, sheet) == ["withdrawn", "to report"]
    imports.approve_import(db, OFFICER, report(db, sheet).import_id)
    assert reported(db, sheet).result.withheld == ""


def test_what_is_reported_is_what_was_seen(db, sheet):
    seen = sheet_file(db, TECHNICIAN, sheet).sheet.last_entry
    enter(db, sheet, "final_do", {DAIRY: "2.5"})
    with pytest.raises(InputError, match="just changed"):
        report_sheet(db, TECHNICIAN, sheet, seen)


def test_of_two_people_in_one_cell_the_later_is_told_and_both_are_kept(db, sheet):
    told = []
    enter_readings(
        replace(db, tell=told.append),
        TECHNICIAN,
        sheet,
        [TypedCell(DAIRY, "final_do", "1.6", seen="")],
    )
    assert "had just entered 1.5" in told[0]
    history = sheet_file(db, OFFICER, sheet).sheet.history[DAIRY, "final_do"]
    assert [entry.text for entry in history] == ["1.5", "1.6"]


def test_a_row_left_out_after_reporting_is_not_forgotten(db, sheet):
    report(db, sheet)
    leave_out_rows(db, TECHNICIAN, sheet, [DAIRY], "Wrong bottle")
    assert sheet_file(db, OFFICER, sheet).state == "changed"
    assert "now gives no result" in doubts(db)[0][1]


def doubts(db):
    run = bills.draft_bills(db, OFFICER, JUNE)
    return [(e.code, a.text) for e in run for a in e.attention if a.concern is Concern.IN_DOUBT]


def test_a_result_whose_readings_have_changed_is_not_billed_in_silence(db, sheet):
    report(db, sheet)
    told = []
    enter(replace(db, tell=told.append), sheet, "final_do", {BREWERY: "4.5"})
    ((account, text),) = doubts(db)
    assert account == "001"
    for message in (text, *told, *reported(db, sheet).flags):
        assert "now gives 1200 mg/L" in message  # 4.0 × 300
    assert len(told) == find_results(db, OFFICER, flagged=True).total == 1
    again = report(db, sheet)
    assert doubts(db) == []
    imports.withdraw_import(db, TECHNICIAN, again.import_id, "Wrong sheet")
    assert doubts(db) == [(account, text)]
    enter(db, sheet, "final_do", {BREWERY: "4.0"})
    enter(db, sheet, "bottle", {BREWERY: "17"})
    assert changed_since_reported(db, OFFICER) == []
    enter(db, sheet, "final_do", {BLANK: "8.0"})
    assert [account for account, _ in doubts(db)] == ["001", "002"]


def test_a_bill_is_held_back_once_if_a_reading_changed_after_its_draft(db, sheet):
    report(db, sheet)
    assert doubts(db) == []
    enter(db, sheet, "final_do", {BREWERY: "4.5"})
    assert [entry.status for entry in bills.issue_bills(db, OFFICER, JUNE)] == ["held", "issued"]
    assert bills.issue_bills(db, OFFICER, JUNE)[0].status == "issued"
    assert "S1 was reported as 1350 mg/L" in words(bench_sheet_pdf(db, OFFICER, sheet))


def test_one_number_is_one_sample(db, sheet):
    other_day = SAMPLES[0]._replace(date=date(2025, 6, 2))
    with pytest.raises(InputError, match="on the sheet already"):
        add_bench_rows(db, TECHNICIAN, sheet, BenchRole.SAMPLE, [other_day])


def test_a_customer_traces_their_own_sample_and_no_other(db, sheet):
    report(db, sheet)
    bills.issue_bills(db, OFFICER, JUNE)
    enter(db, sheet, "final_do", {BREWERY: "4.5"})
    report(db, sheet)
    (trace,) = statement_bottles(db, BREWER, "B-000001")
    assert trace.worked.estimate.shown == "1350"
    assert "S2" not in repr(trace)
    review = review_requests.request_review(db, BREWER, ["B-000001"], "Too high")
    (quality,) = review_quality(db, BREWER, review)
    assert (quality.results, quality.from_the_bench) == (5, 1)
    assert quality.controls[0].scatter.mean * 198 == 200 * 100
    for view, what in ((statement_bottles, "B-000001"), (review_quality, review)):
        with pytest.raises(InputError, match="there is no"):
            view(db, DAIRYMAN, what)


def test_an_unfinished_file_becomes_a_sheet_once(db):
    upload = file(HEADINGS + "mh-1,S9,2025-06-10,composite,BOD,sample,1,0,8.5,\n")
    (sheet,) = upload_sheet(db, TECHNICIAN, upload)
    opened = sheet_file(db, OFFICER, sheet)
    assert (opened.state, opened.sheet.text(2, "site"), len(opened.files)) == (
        "in progress",
        "MH-1",
        1,
    )
    with pytest.raises(InputError, match="is bench sheet 1 already"):
        upload_sheet(db, TECHNICIAN, upload)
    with pytest.raises(InputError, match='no site "MH-9"'):
        upload_sheet(db, TECHNICIAN, file(upload.data.decode().replace("mh-1", "MH-9")))


BATCH = HEADINGS + (
    ",,,,BOD,blank,0,0,8.5,8.0\n"
    ",,,,BOD,standard,6,0,8.5,4.5\n"
    "mh-1,S1,2025-06-03,composite,BOD,sample,1,0,8.5,4.0\n"
    "MH-2,S2,2025-06-03,composite,BOD,sample,1,0,8.5,1.5\n"
)


def drop(db, *contents, skip_bad_rows=False):
    uploads = [file(content, f"{n}.csv") for n, content in enumerate(contents)]
    options = ReadOptions(skip_bad_rows=skip_bad_rows)
    return imports.import_results(db, TECHNICIAN, uploads, options, supersede=True)


def test_a_sheet_dropped_on_the_importer_keeps_its_bottles_and_is_charted_once(db):
    drop(db, RESULTS, BATCH)
    line = reported(db, 1)
    assert (line.result.shown, line.result.remarks, len(line.flags)) == ("1350", "", 1)
    assert [each.row.number for each in result_bottles(db, OFFICER, line.id).bottles] == [2, 3, 4]
    assert drop(db, BATCH).import_id is None
    drop(db, BATCH.replace("8.5,8.0", "8.5,8.4").replace("8.5,1.5", "8.5,2.5"))
    assert (reported(db, 2).id, reported(db, 2).flags) == (line.id, ())
    assert reported(db, 2, nth=1).result.shown == "1800"  # 6.0 × 300
    (blank,) = control_charts(db, OFFICER, "bod")[BenchRole.BLANK]
    assert (blank.sheet_id, blank.control.passed) == (2, True)
    leave_out_rows(db, TECHNICIAN, 1, [0], "Sent again")
    assert (sheet_file(db, OFFICER, 1).state, doubts(db)) == ("abandoned", [])


def test_the_preview_of_a_sheet_counts_its_flags_and_the_readings_that_it_uses(db):
    upload = file(BATCH + "MH-1,S3,2025-06-03,composite,BOD,sample,1,0,8.5,\n")
    preview = preview_import(db, TECHNICIAN, [upload], ReadOptions(skip_bad_rows=True))
    assert [flag.result.sample.id for flag in preview.to_check] == ["S1", "S2"]  # The blank failed.
    assert str(preview.reading.figures) == "19 figures: 16 details, 3 skipped"


def test_a_sheet_imported_half_done_is_finished_on_the_bench(db):
    drop(db, BATCH + "MH-1,S1,2025-06-03,composite,BOD,sample,0.5,0,8.5,\n", skip_bad_rows=True)
    assert (sheet_file(db, OFFICER, 1).state, doubts(db)) == ("in progress", [])
    enter(db, 1, "final_do", {6: "6.0"})
    assert "now gives 1425 mg/L" in doubts(db)[0][1]  # (1,350 + 2.5 × 600) ÷ 2
    report(db, 1)
    assert states(db, 1) == ["reported", "reported"]


def test_sheets_of_one_name_and_the_report_of_one_can_come_together(db):
    other = BATCH.replace(",S", ",T").replace("06-03", "06-12")
    results = file(HEADER + "MH-1,S1,2025-06-03,composite,BOD,1350,mg/L", "report.csv")
    imports.import_results(db, TECHNICIAN, [results, file(BATCH), file(other)])
    assert states(db, 1) == states(db, 2) == ["reported", "reported"]
    assert [reported(db, sheet).result.sample.id for sheet in (1, 2)] == ["S1", "T1"]


def test_a_file_that_is_on_the_bench_already_makes_no_second_sheet(db):
    upload_sheet(db, TECHNICIAN, file(BATCH))
    drop(db, BATCH)
    assert [each.state for each in find_sheets(db, OFFICER).rows] == ["reported"]


def test_a_chart_judges_each_control_by_those_before_it(db):
    # Ten standards of 195 and 205 have a mean of 200, and a deviation of 5.27. 225 is 4.7 away.
    # One of 325 fails the method, and so does not widen the limits.
    finals = [*["4.6", "4.4"] * 5, "2.0", "4.0"]
    rows = "".join(f",,,,BOD,standard,6,0,8.5,{final}\n" for final in finals)
    upload_sheet(db, TECHNICIAN, file(HEADINGS + rows))
    points = control_charts(db, OFFICER, "bod")[BenchRole.STANDARD]
    assert [point.zone for point in points] == [*[ChartZone.UNJUDGED] * 10, *[ChartZone.ACTION] * 2]
    assert points[-1].control.passed


def test_a_planned_sample_goes_from_waiting_to_reported_by_its_number(db):
    with db.work(TECHNICIAN, Role.TECHNICIAN) as work:
        planned = add_planned(work, 1, date(2025, 7, 9), Kind.GRAB, ["tss"])
        work.change(planned, ended=datetime(2025, 7, 9, 8, 30))
        work.audit("planned a sample", planned.number)
    assert [each.id for each in waiting_for_the_bench(db, TECHNICIAN, "tss")] == ["PS25-0001"]
    upload = file("sample,test,sample_ml,tare_g,dried_g,analyst\nps250001,TSS,50,0.118,0.1432,tech")
    (sheet,) = upload_sheet(db, TECHNICIAN, upload)
    assert waiting_for_the_bench(db, TECHNICIAN, "tss") == []
    assert tracked(db, "PS25-0001").state == "at the lab"
    entry = report(db, sheet).import_id
    result = reported(db, sheet).result
    assert (result.sample.site, result.sample.end) == ("MH-1", datetime(2025, 7, 9, 8, 30))
    assert (result.shown, result.analyst) == ("504", "tech")  # 25.2 mg in 50 mL
    assert waiting_for_the_bench(db, TECHNICIAN, "tss") == []
    assert list(history(db)[-1].items())[-1] == ("analyst", "tech")
    imports.withdraw_import(db, TECHNICIAN, entry, "The oven was too hot")
    assert [each.id for each in waiting_for_the_bench(db, TECHNICIAN, "tss")] == ["PS25-0001"]
