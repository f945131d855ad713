from datetime import date

import pytest

from lab import InputError
from overstrength.access import NotAllowedError
from overstrength.documents import notice_pdf
from overstrength.views import exports
from overstrength.workflows import accounts, exceedances, permits, results
from overstrength.workflows.accounts import AccountDetails
from tests.documents.pdf import missing, pages, words
from tests.utility import BREWER, OFFICER, TECHNICIAN, add_results, records, result_id


def exceedance(db, sample):
    findings = records(exports.export_findings(db, OFFICER))
    return next(finding["id"] for finding in findings if finding["sample"] == sample)


def test_a_notice_gives_the_result_the_limit_and_what_follows_but_no_notes(db):
    third = exceedance(db, "23")
    exceedances.move_exceedance(db, OFFICER, third, "notified", "Evasive.", date(2025, 8, 9))
    pdf = notice_pdf(db, OFFICER, third)
    assert not missing(
        pdf,
        "Notice of exceedance Invented Dairy",
        "BOD 2500 mg/L is above the limit of 2000 mg/L (Schedule A s.24.13)",
        "Sample 23 (composite) Collected May 15, 2025",
        "Earlier exceedances 2 ",
        "(s.71.2, s.79). The specified penalty: $7,500.00",
        "No penalty has been levied",
        "A new sample is due by August 9, 2025",
    )
    assert "Evasive" not in words(pdf)


def test_an_indeterminate_result_is_not_worded_as_a_violation(db):
    add_results(db, "MH-1,C1,2025-06-05,grab,Cadmium,<0.1,mg/L")
    text = words(notice_pdf(db, OFFICER, exceedance(db, "C1")))
    assert "<0.1 mg/L" in text and "at most 0.05 mg/L" in text
    assert "is not a finding against you" in text
    assert not any(word in text.lower() for word in ("exceed", "penalty", "offence", "above"))


def test_a_low_ph_is_set_against_the_minimum(db):
    add_results(db, "MH-1,P1,2025-06-05,grab,pH,4.9,pH")
    assert "Result 4.9 Limit at least 5.5" in words(notice_pdf(db, OFFICER, exceedance(db, "P1")))


def test_a_permits_monthly_average_is_named_as_one(db):
    term = (date(2025, 1, 1), date(2025, 12, 31))
    permits.grant_permit(db, OFFICER, "MH-1", "bod", {"monthly_average": "750 mg/L"}, *term, "P-7")
    pdf = notice_pdf(db, OFFICER, exceedance(db, "monthly average"))
    assert not missing(pdf, "Result 800 mg/L", "at most 750 mg/L as a monthly average", "P-7")


def test_each_account_on_a_shared_sewer_gets_a_copy_that_tells_nothing_of_the_other(db):
    neighbour = AccountDetails("003", "Invented Deli", "aquatera-3246-d1", ["MH-2"])
    accounts.save_account(db, OFFICER, neighbour)
    exceedances.levy_penalty(db, OFFICER, exceedance(db, "21"), "002")
    dairy, deli = pages(notice_pdf(db, OFFICER, exceedance(db, "21")))
    assert "Invented Dairy" in dairy and "Deli" not in dairy and "003" not in dairy
    assert "Invented Deli" in deli and "Dairy" not in deli and "002" not in deli
    assert "$7,500.00 was levied on your account on July 10, 2025" in dairy
    assert "No penalty has been levied on your account" in deli
    assert dairy.endswith("Page 1 of 1") and deli.endswith("Page 1 of 1")


@pytest.mark.parametrize(
    ("sample", "penalty"),
    [("1", "$500.00"), ("2", "$1,000.00"), ("3", "Service is discontinued")],
)
def test_a_stepped_penalty_is_the_one_for_this_occurrence(db, sample, penalty):
    accounts.save_account(db, OFFICER, AccountDetails("003", "Lodge", "sun-peaks-6", ["MH-3"]))
    add_results(db, "\n".join(f"MH-3,{n},2025-06-0{n},grab,BOD,401,mg/L" for n in "123"))
    text = words(notice_pdf(db, OFFICER, exceedance(db, sample)))
    assert f"for occurrence {sample} in 2025: {penalty}" in text


def test_there_is_no_notice_of_what_no_longer_stands(db):
    dismissed, cleared = exceedance(db, "21"), exceedance(db, "22")
    exceedances.move_exceedance(db, OFFICER, dismissed, "dismissed", "Wrong manhole.")
    results.correct_result(db, TECHNICIAN, result_id(db, "22"), "250", "", "Typo")
    with pytest.raises(InputError, match="is dismissed"):
        notice_pdf(db, OFFICER, dismissed)
    with pytest.raises(InputError, match="is cleared"):
        notice_pdf(db, OFFICER, cleared)


def test_a_customer_cannot_fetch_a_notice(db):
    with pytest.raises(NotAllowedError):
        notice_pdf(db, BREWER, exceedance(db, "21"))
