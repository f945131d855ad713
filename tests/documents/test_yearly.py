"""The report for the first half of 2025, made on July 10."""

from datetime import date
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from lab import InputError
from overstrength.ledger.account_duties import DutyTerms
from overstrength.ledger.self_monitoring.drafts import CERTIFICATION, Certification, ReportDraft
from overstrength.views.yearly import public_list, yearly_report
from overstrength.workflows import adjustments, checkups, exceedances, noncompliance, results
from overstrength.workflows.account_duties import excuse_duty, set_account_duty
from overstrength.workflows.actions import ActionEntry, record_action
from overstrength.workflows.frequencies import set_frequency
from overstrength.workflows.permit_records import PermitDetails, issue_permit
from overstrength.workflows.self_monitoring import submit_report
from surcharge import Period
from tests.command import run
from tests.documents.pdf import missing, words
from tests.utility import BREWER, OFFICER, TECHNICIAN, result_id

HALF = Period.parse("2025-01..2025-06")


def chapters(db, period=HALF):
    return {each.title: each.rows for each in yearly_report(db, OFFICER, period).chapters}


@pytest.fixture
def year(billed):
    db = billed
    term = (date(2025, 1, 1), date(2027, 12, 31))
    issue_permit(db, OFFICER, "002", PermitDetails("P-7", *term, "Significant"))
    set_frequency(db, OFFICER, "MH-1", ["bod"], "twice a month", starts=date(2025, 5, 1))
    set_account_duty(db, OFFICER, "002", DutyTerms("inspection", "quarterly", starts=term[0]))
    for day in (date(2025, 2, 3), date(2025, 3, 3)):
        checkups.record_inspection(
            db, OFFICER, "002", checkups.CheckupDetails(day, "Us"), "satisfactory"
        )
    record_action(db, OFFICER, ActionEntry("002", "call", note="Rang", day=date(2025, 6, 2)))
    noncompliance.make_finding(db, OFFICER, "002", date(2025, 6, 3), "=1+1 <b>Bypassed</b>")
    return db


def test_work_is_counted_against_what_was_required(year):
    found = chapters(year)
    assert found["Done against required"][:2] == [
        # May's four samples meet its two, and June has none. The dairy's four were not required.
        ["Sampling by the utility", 8, 4, 2, 0, 2, 0, 0],
        ["Inspection", 2, 2, 1, 0, 1, 0, 0],  # Both were in the first quarter.
    ]
    june_30 = date(2025, 6, 30)
    assert found["Not done"] == [
        ["Invented Dairy", "Inspection", 1, june_30, june_30],
        ["MH-1", "Sampling by the utility, BOD", 2, june_30, june_30],
    ]
    assert [row[:3] for row in found["Users and permits"]] == [
        ["Invented Dairy", "002", "P-7"],
        ["Invented Brewery", "001", "None"],
    ]
    assert ["Call", 1] in found["Actions and penalties"]


def test_the_report_opens_with_its_main_figures(year):
    assert dict(chapters(year)["In brief"]) == {
        "Businesses with an account": 2,
        "Of those, with a permit": 1,
        "Samples, inspections, reports and maintenance required": 6,  # 4 samples, 2 inspections.
        "Of those, not done": 3,
        "Results that broke a limit": 4,
        "Notices served": 0,
        "Businesses in significant non-compliance": 1,
        "Billed (CAD)": Decimal("666.60"),
    }


def test_a_report_counts_while_it_waits_and_an_excused_one_is_shown_as_such(db):
    terms = DutyTerms("report", "monthly", starts=date(2025, 5, 1))
    duty = set_account_duty(db, OFFICER, "001", terms)
    excuse_duty(db, OFFICER, duty, date(2025, 6, 30), "The plant was shut")
    june = ReportDraft("001", Period.parse("2025-06"), no_discharge=True)
    submit_report(db, BREWER, june, Certification("The signatory", "Manager", CERTIFICATION))
    found = chapters(db, Period.parse("2025-01..2025-07"))
    assert ["Self-monitoring report", 1, 2, 1, 0, 0, 1, 0] in found["Done against required"]
    assert found["Not done"] == []


def test_an_empty_list_does_not_pass_for_a_clean_record(db):
    assert "were not tested" in public_list(db, OFFICER, HALF).chapters[0].method
    with pytest.raises(InputError, match="2052 is still to come"):
        public_list(db, OFFICER, Period.parse("2052"))


def test_dismissed_exceedances_and_other_years_are_left_out(year):
    exceedances.move_exceedance(year, OFFICER, 1, "dismissed", "The lab's mistake")
    exceedances.move_exceedance(year, OFFICER, 2, "resolved", "Mended")
    ((analyte, _, *counts),) = chapters(year)["Exceedances"]
    assert (analyte, counts) == ("BOD", [3, 1, 1])  # Of the dairy's four results of 2,500.
    earlier = chapters(year, Period.parse("2024"))
    assert not any(earlier[name] for name in ("Exceedances", "Loads", "Revenue", "Not done"))


def test_loads_and_revenue_are_those_of_the_bills_as_adjusted(billed):
    # 800 mg/L in 1,000 m³, and 2,500 mg/L in 100 m³. The bills are 343.20 and 323.40.
    assert chapters(billed)["Loads"] == [["BOD", Decimal("1050.0"), 2]]
    assert chapters(billed)["Revenue"][-1] == ["Total", "CAD", Decimal("666.60")]
    results.correct_result(billed, TECHNICIAN, result_id(billed, "12"), "500", "mg/L", "A slip")
    adjustments.issue_adjustments(billed, OFFICER, "A corrected result")
    # The mean falls by 100 mg/L, which is 100 kg at 1.04 and 10%.
    assert chapters(billed)["Loads"] == [["BOD", Decimal("950.0"), 2]]
    assert chapters(billed)["Revenue"][-1] == ["Total", "CAD", Decimal("552.20")]


def test_both_files_hold_the_report_with_peoples_text_as_text(year, tmp_path):
    for name in ("year.pdf", "year.xlsx"):
        made = run("yearly-report --period 2025 -o {} --db {}", tmp_path / name, year.file)
        assert made.status == 0, made.err
    pdf = (tmp_path / "year.pdf").read_bytes()
    assert missing(pdf, "=1+1 <b>Bypassed</b>", "BOD 1,050.0 2", "Total CAD 666.60") == []
    book = CalamineWorkbook.from_path(tmp_path / "year.xlsx")
    assert book.get_sheet_by_name("Loads").to_python()[1] == ["BOD", 1050, 2]
    listed = book.get_sheet_by_name("Significant non-compliance").to_python()
    assert listed[1][2] == "=1+1 <b>Bypassed</b>"

    refused = run("yearly-report --period 2025 -o {} --db {}", tmp_path / "year.doc", year.file)
    assert (refused.status, "a .pdf or an .xlsx" in refused.err) == (2, True)


def test_the_public_list_names_only_those_on_it_and_no_account_or_amount(year, tmp_path):
    run("public-list --period 2025-01..2025-06 -o {} --db {}", tmp_path / "list.pdf", year.file)
    said = words((tmp_path / "list.pdf").read_bytes())
    assert "Invented Dairy" in said
    assert not any(private in said for private in ("Brewery", "002", "323.40"))
    assert public_list(year, OFFICER, Period.parse("2024")).chapters[0].rows == []
