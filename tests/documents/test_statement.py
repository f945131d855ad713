import pytest

from lab import InputError
from overstrength.access import NotAllowedError
from overstrength.documents import statement_pdf
from overstrength.workflows import accounts, adjustments, bills, settings, volumes
from overstrength.workflows.accounts import AccountDetails
from overstrength.workflows.results import correct_result
from overstrength.workflows.volumes import VolumeEntry
from tests.documents.pdf import missing, pages, words
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    DAIRYMAN,
    JUNE,
    OFFICER,
    TECHNICIAN,
    add_results,
    result_id,
)


def statement_of_a_new_account(db, tariff, results="", **facts):
    """June's statement for 100 m³ at MH-3."""
    accounts.save_account(db, OFFICER, AccountDetails("003", "New", tariff, ["MH-3"], facts))
    volumes.record_volume(db, OFFICER, VolumeEntry("003", "2025-06", "100 m3"))
    if results:
        add_results(db, results)
    (entry,) = bills.issue_bills(db, OFFICER, JUNE, ["003"], acknowledge_expired=True)
    return statement_pdf(db, OFFICER, entry.number)


def test_a_customer_can_check_the_bill_from_the_statement_alone(billed):
    assert not missing(
        statement_pdf(billed, BREWER, "B-000001"),
        "Invented Water 1 Example Road",
        "Invented Brewery Number: B-000001 Account: 001 Issued: July 10, 2025",
        "Amount for June 2025",
        "BOD averaged 800 mg/L, and the overstrength surcharge starts above 500 mg/L",
        "2025-05-08 12 900",
        "Mean 800",
        "(800 − 500) mg/L × 1,000 m³ ÷ 1,000 = 300 kg 300 kg × $1.04 Schedule D-1 s.2.3 $312.00",
        "$312.00 × 10% Schedule D-1 s.1 $31.20",
        "Total $343.20",
        "Part of your discharge is not assessed",
        "You may ask for a review (Schedule A s.45)",
    )


def test_samples_that_were_left_out_come_with_the_reason(db):
    add_results(db, "MH-1,G1,2025-05-30,grab,BOD,1900,mg/L")
    bills.issue_bills(db, OFFICER, JUNE)
    assert "2025-05-30 G1 BOD 1900 a grab sample" in words(statement_pdf(db, OFFICER, "B-000001"))


def test_an_unassessed_bill_shows_no_amount_at_all(db):
    results = "MH-3,1,2025-05-01,composite,BOD,900,mg/L"
    text = words(statement_of_a_new_account(db, "epcor-15816", results))
    assert "Not assessed" in text and "1 of 4 composites" in text
    assert "$" not in text


def test_expired_and_base_rates_are_declared_and_a_review_says_what_it_needs(db):
    assert not missing(
        statement_of_a_new_account(db, "epcor-15816"),
        "These are the base rates of Schedule 1",
        "Issued at expired rates",
        "review (Supplementary s.4)",
        "accuracy and precision",
    )


def test_a_whole_bill_has_every_line_and_the_last_day_to_appeal(db):
    settings.change_settings(db, ADMINISTRATOR, whole_bill=True)
    pdf = statement_of_a_new_account(db, "sun-peaks-6", sfeu="1")
    assert not missing(
        pdf,
        "Wastewater bill",
        "Basic charge $18.79 Usage charge $310.00",
        "Total $328.79",
        "(s.11.8) within 30 days, that is by August 9, 2025",
    )
    assert "billed separately" not in words(pdf)


@pytest.mark.parametrize(
    ("value", "headline", "mean", "totals"),
    [
        ("500", "Credit for June 2025", "700", "$343.20 $228.80 -$114.40"),
        ("1300", "Further charge for June 2025", "900", "$343.20 $457.60 $114.40"),
    ],
)
def test_an_adjustment_shows_before_and_after_and_why(billed, value, headline, mean, totals):
    correct_result(billed, TECHNICIAN, result_id(billed, "12"), value, "", "Typo")
    (adjustment,) = adjustments.issue_adjustments(billed, OFFICER, "A result was mistyped.")
    assert not missing(
        statement_pdf(billed, BREWER, adjustment.number),
        headline,
        "This adjusts B-000001",
        "A result was mistyped.",
        f"Total {totals}",
        f"Mean BOD at MH-1 800 mg/L {mean} mg/L",
    )
    original = statement_pdf(billed, BREWER, "B-000001")
    assert not missing(original, "Total $343.20", f"since been adjusted: see {adjustment.number}")


def test_a_long_table_runs_over_numbered_pages_under_its_header(db):
    rows = (f"MH-1,S{n},2025-04-{n % 30 + 1:02},composite,BOD,800,mg/L" for n in range(150))
    add_results(db, "\n".join(rows))
    bills.issue_bills(db, OFFICER, JUNE)
    pdf = statement_pdf(db, OFFICER, "B-000001")
    sheets = pages(pdf)
    assert not missing(pdf, *(f" S{n} 800" for n in range(150)))
    assert sum("Date Sample BOD" in page for page in sheets) >= 4
    for number, page in enumerate(sheets, start=1):
        assert page.endswith(f"B-000001 Page {number} of {len(sheets)}")


def test_a_long_mean_is_never_broken_across_lines(db):
    strengths = {"BOD": 1000, "COD": 2000, "TSS": 1100, "TKN": 100, "TP": 20, "Oil and grease": 300}
    results = "\n".join(
        f"MH-3,{day},2025-05-{day:02},composite,{analyte},{value + (day == 1)},mg/L"
        for day in range(1, 28, 4)
        for analyte, value in strengths.items()
    )
    means = "Mean 1,000.14 2,000.14 300.14 20.14 1,100.14 100.14"
    assert means in words(statement_of_a_new_account(db, "epcor-15816", results))


def test_only_its_own_customer_and_officers_get_a_statement(billed):
    with pytest.raises(InputError, match="there is no bill"):
        statement_pdf(billed, DAIRYMAN, "B-000001")
    with pytest.raises(NotAllowedError):
        statement_pdf(billed, TECHNICIAN, "B-000001")
