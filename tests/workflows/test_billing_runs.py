"""Holding an account out of a run, accounts under review, and what an adjustment says."""

from decimal import Decimal

import pytest

from lab import InputError
from lab.common.rule_files import RuleFile
from overstrength.bill_changes import in_brief, samples_moved
from overstrength.views.adjustments import adjustments_due, find_adjustments_due
from overstrength.views.bills import left_to_issue, run_summary
from overstrength.views.loose_ends import all_loose_ends
from overstrength.workflows import added_charges, bills, results, review_requests, volumes
from surcharge import Account, Comparison, Period, Sewer, price
from surcharge.loading import tariff_from
from tests.utility import BREWER, JUNE, OFFICER, TECHNICIAN, on, result_id

JULY = Period.parse("2025-07")
TARIFF = """
name = "own"
title = "Invented rates"
currency = "CAD"
[[version]]
from = 2020-01-01
[version.charges.overstrength]
kind = "formula"
title = "Surcharge"
section = "s.1"
analytes.bod = {{ rate = "{rate} $/kg", above = "{above} mg/L" }}
"""


def statuses(run):
    return {entry.code: entry.status for entry in run}


def record(db, period, volume, **options):
    volumes.record_volume(db, OFFICER, volumes.VolumeEntry("001", period, volume), **options)


def test_an_account_stays_out_until_it_is_put_back(db):
    bills.draft_bills(db, OFFICER, JUNE)
    bills.hold_out(db, OFFICER, "001", JUNE, "Its meter is being tested")
    summary = run_summary(db, OFFICER, JUNE)
    assert (summary.ready, summary.held, summary.totals) == (1, 1, (("CAD", Decimal("323.40")),))
    for _ in range(2):
        held, _ = bills.issue_bills(db, OFFICER, JUNE)
        assert held.status == "held"
        assert "by officer: Its meter is being tested." in held.attention[0].text
    bills.put_back(db, OFFICER, "001", JUNE)
    assert statuses(bills.issue_bills(db, OFFICER, JUNE))["001"] == "issued"


def test_other_days_do_not_get_round_it_and_a_forgotten_month_is_a_loose_end(db):
    record(db, "2025-07", "1000 m3")
    db = on(db, "2025-08-10")
    bills.hold_out(db, OFFICER, "001", JUNE, "Disputed")
    both = Period(JUNE.start, JULY.end)
    assert statuses(bills.issue_bills(db, OFFICER, both, ["001"])) == {"001": "held"}
    assert statuses(bills.issue_bills(db, OFFICER, JULY, ["001"])) == {"001": "issued"}
    messages = [each.message for each in all_loose_ends(db, OFFICER)]
    assert "1,000 m³ of metered water for June 2025 is on no bill." in messages


def test_an_account_put_back_behind_the_officers_page_is_not_issued_unseen(db):
    bills.draft_bills(db, OFFICER, JUNE)
    bills.hold_out(db, OFFICER, "001", JUNE, "Disputed")
    shown = left_to_issue(db, OFFICER, JUNE).cents
    bills.put_back(db, OFFICER, "001", JUNE)
    run = bills.issue_bills(db, OFFICER, JUNE, as_shown=shown)
    assert statuses(run) == {"001": "held", "002": "issued"}


def test_what_cannot_be_held_out_or_put_back_says_why(billed):
    with pytest.raises(InputError, match=r"has been billed for June 2025 \(B-000001\)"):
        bills.hold_out(billed, OFFICER, "001", JUNE, "Too late")
    with pytest.raises(InputError, match="is not held out"):
        bills.put_back(billed, OFFICER, "001", JULY)
    with pytest.raises(InputError, match="a reason is required"):
        bills.hold_out(billed, OFFICER, "001", JULY, " ")


def test_an_open_review_is_flagged_even_if_it_came_after_the_draft(billed):
    record(billed, "2025-07", "1000 m3")
    bills.draft_bills(billed, OFFICER, JULY)
    review = review_requests.request_review(billed, BREWER, ["B-000001"], "Too high")
    ((holder, number),) = run_summary(billed, OFFICER, JULY).under_review
    assert (holder.code, number) == ("001", review)
    assert bills.draft_bills(billed, OFFICER, JULY)[0].attention[0].concern == "under review"
    review_requests.withdraw_review(billed, BREWER, review)
    assert not run_summary(billed, OFFICER, JULY).under_review


def changed(db):
    return find_adjustments_due(db, OFFICER, "001")[0].changed


def test_an_adjustment_names_a_changed_volume(billed):
    record(billed, "2025-06", "600 m3", supersede=True)
    assert changed(billed) == "Volume: 1,000 m³ → 600 m³."


def test_an_adjustment_names_a_changed_mean_and_its_sample(billed):
    results.correct_result(billed, TECHNICIAN, result_id(billed, "12"), "500", "mg/L", "Misread")
    # (700 + 500 + 750 + 850) / 4
    assert changed(billed) == "Mean BOD at MH-1: 800 mg/L → 700 mg/L."
    (adjustment,) = adjustments_due(billed, OFFICER)
    assert samples_moved(adjustment.comparison) == [
        ("Sample 12 of 2025-05-08", "BOD 900", "BOD 500")
    ]


def test_an_adjustment_names_a_fee(billed):
    added_charges.add_fee(billed, OFFICER, "001", JUNE.start, "Inspection", Decimal(75), "s.9")
    assert changed(billed) == "Fees and penalties, Inspection: none → $75.00."


def bill(rate, above, later=""):
    file = RuleFile("own.toml", TARIFF.format(rate=rate, above=above) + later)
    account = Account(volume=1000, sewers=[Sewer("MH-1")], assumed_means={"bod": 800})
    return price(tariff_from([file], None), JUNE, account)


def test_a_rate_that_changes_inside_the_period_is_named():
    later = '[[version]]\nfrom = 2025-06-16\nrates."overstrength.bod" = "0.60 $/kg"'
    assert in_brief(Comparison(bill("0.50", 300), bill("0.50", 300, later))) == (
        "Surcharge, BOD above 300 mg/L, rate: $0.50 per kg → $0.50 per kg, then $0.60 per kg."
    )


def test_a_changed_rate_and_threshold_are_named():
    assert in_brief(Comparison(bill("0.50", 300), bill("0.55", 250))) == (
        "Surcharge, BOD, rate: $0.50 per kg → $0.55 per kg. "
        "Surcharge, BOD, threshold: 300 mg/L → 250 mg/L."
    )
