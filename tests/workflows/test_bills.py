from datetime import date
from decimal import Decimal

import pytest

from lab import InputError
from overstrength.views import exports, statements
from overstrength.views.adjustments import adjustments_due
from overstrength.views.bills import draft_bill, left_to_issue
from overstrength.workflows import (
    accounts,
    added_charges,
    adjustments,
    bills,
    permits,
    results,
    rules,
    settings,
    volumes,
)
from overstrength.workflows.holds import hold_means, release_hold
from overstrength.workflows.imports import withdraw_import
from surcharge import Period
from surcharge.new_rates import RateSheet
from tests.build import amounts
from tests.utility import (
    ADMINISTRATOR,
    BREWER,
    JUNE,
    OFFICER,
    TECHNICIAN,
    add_results,
    file,
    on,
    records,
    result_id,
    totals,
)

JULY = Period.parse("2025-07")


def outline(run):
    return [(e.code, e.status, e.number, [item.concern for item in e.attention]) for e in run]


def add_account(db, code, tariff, period, volume="1000 m3", site="", **facts):
    details = accounts.AccountDetails(code, "Invented", tariff, [site] if site else [], facts)
    accounts.save_account(db, OFFICER, details)
    if volume:
        volumes.record_volume(db, OFFICER, volumes.VolumeEntry(code, period, volume))


def weekly_rows(site, month, values):
    return "".join(
        f"{site},,{month}-{1 + 7 * n:02},composite,BOD,{v},mg/L\n" for n, v in enumerate(values)
    )


def test_one_accounts_problem_does_not_stop_the_others(db):
    add_account(db, "003", "aquatera-3246-d1", "2025-06", None, "MH-3")
    add_account(db, "004", "epcor-15816", "2025-06", site="MH-1")
    assert outline(bills.issue_bills(db, OFFICER, JUNE)) == [
        ("001", "issued", "B-000001", ["unassessed"]),
        ("002", "issued", "B-000002", ["unassessed"]),
        ("003", "held", "", ["no volume"]),
        ("004", "held", "", ["expired rates", "unassessed"]),
    ]
    run = bills.issue_bills(db, OFFICER, JUNE, acknowledge_expired=True)
    assert [entry.status for entry in run] == ["issued before", "issued before", "held", "issued"]
    assert "acknowledgement" in statements.statement(db, OFFICER, "B-000003").record.reason


def test_a_missing_fact_holds_a_whole_bill_back_by_name(db):
    add_account(db, "003", "aquatera-3246-d1", "2025-06")
    settings.change_settings(db, ADMINISTRATOR, whole_bill=True)
    brewery, _, held = bills.draft_bills(db, OFFICER, JUNE)
    assert amounts(brewery.bill) == {
        "fixed": "116.59",
        "consumption": "3140.00",
        "overstrength": "312.00",
        "franchise_fee": "356.86",
    }
    assert 'fact "meter"' in held.attention[0].text


def test_no_day_is_billed_twice(billed):
    bills.issue_bills(billed, OFFICER, JUNE)
    quarter = bills.issue_bills(billed, OFFICER, Period.parse("2025-Q2"))
    assert outline(quarter)[0] == ("001", "held", "", ["overlaps an issued bill"])
    assert len(exports.export_bills(billed, OFFICER)) == 2


def test_a_period_that_has_not_ended_cannot_be_issued(db):
    with pytest.raises(InputError, match="has not ended"):
        bills.issue_bills(db, OFFICER, JULY)


def test_a_bill_that_changed_since_the_draft_is_held_back(db):
    bills.draft_bills(db, OFFICER, JUNE)
    shown = left_to_issue(db, OFFICER, JUNE).cents
    results.correct_result(db, TECHNICIAN, result_id(db, "11"), "1100", "", "Typo")
    bills.draft_bills(db, OFFICER, JUNE)  # As someone in another tab might.
    run = bills.issue_bills(db, OFFICER, JUNE, as_shown=shown)
    assert [entry.status for entry in run] == ["held", "issued"]


def test_a_large_swing_needs_attention(billed):
    volumes.import_volumes(
        billed, OFFICER, file("account,period,volume,unit\n001,2025-07,1501,m3\n002,2025-07,150,m3")
    )
    concerns = [row[3] for row in outline(bills.draft_bills(billed, OFFICER, JULY))]
    assert concerns == [["unassessed", "large swing"], ["unassessed"]]


def test_a_correction_gives_an_adjustment_and_never_an_edit(billed):
    results.correct_result(billed, TECHNICIAN, result_id(billed, "12"), "500", "", "Typo")
    assert totals(billed)["001"] == "343.20"
    (credit,) = adjustments.issue_adjustments(billed, OFFICER, "A result was corrected")
    assert (credit.number, str(credit.comparison.change)) == ("A-000003", "-114.40")
    assert adjustments.issue_adjustments(billed, OFFICER, "Again") == []

    volumes.record_volume(
        billed, OFFICER, volumes.VolumeEntry("001", "2025-06", "2000 m3"), supersede=True
    )
    adjustments.issue_adjustments(billed, OFFICER, "The meter was misread")
    documents = [
        statements.statement(billed, BREWER, n) for n in ("B-000001", "A-000003", "A-000004")
    ]
    assert [(str(d.amount), str(d.bill.total)) for d in documents] == [
        ("343.20", "343.20"),
        ("-114.40", "228.80"),
        ("228.80", "457.60"),
    ]
    posted = records(exports.export_billing(billed, OFFICER, exports.Selection("001")))
    assert sum(row["amount"] for row in posted) == Decimal("457.60")


def test_a_change_that_is_undone_leaves_nothing_due(billed):
    report = add_results(billed, "MH-1,15,2025-05-29,composite,BOD,900,mg/L")
    assert len(adjustments_due(billed, OFFICER)) == 1
    withdraw_import(billed, TECHNICIAN, report.import_id, "Not ours")
    assert adjustments_due(billed, OFFICER) == []


def test_an_issued_bill_keeps_the_rates_that_it_was_issued_at(billed):
    sheet = RateSheet(date(2025, 6, 1), None, {"overstrength.bod.1": "2.00 $/kg"})
    rules.add_rates(billed, ADMINISTRATOR, "aquatera-3246-d1", sheet)
    halved = statements.statement_what_if(billed, BREWER, "B-000001", volume=500)
    assert (str(halved.before.total), str(halved.after.total)) == ("343.20", "171.60")
    assert str(adjustments_due(billed, OFFICER, ["001"])[0].comparison.after.total) == "660.00"


@pytest.mark.parametrize(("today", "number"), [("2026-06-29", "A-000002"), ("2026-06-30", "")])
def test_back_bills_reach_back_only_as_far_as_the_tariff_allows(empty, today, number):
    add_account(empty, "L1", "sun-peaks-6", "2025-06", "40 m3", "Lodge")
    bills.issue_bills(empty, OFFICER, JUNE)
    add_results(empty, "Lodge,,2025-06-10,composite,BOD,450,mg/L")
    (back_bill,) = adjustments.issue_adjustments(on(empty, today), OFFICER, "A late report")
    assert (str(back_bill.comparison.change), back_bill.number) == ("236.00", number)
    assert bool(back_bill.barred) != bool(number)


def test_a_site_permit_makes_the_month_restricted(empty):
    add_account(empty, "L1", "sun-peaks-6", "2025-06", "40 m3", "Lodge")
    permits.grant_permit(
        empty, OFFICER, "Lodge", "bod", {"max": "900 mg/L"}, JUNE.start, JUNE.end, "P-1"
    )
    assert totals(empty) == {"L1": "236.00"}


def test_fees_and_lab_costs_go_on_the_bill_of_their_day(db):
    added_charges.add_fee(db, OFFICER, "001", date(2025, 6, 30), "Inspection", Decimal("75.50"))
    added_charges.add_fee(db, OFFICER, "001", date(2025, 7, 1), "July's", Decimal(1))
    added_charges.add_lab_costs(db, OFFICER, "001", date(2025, 6, 3), Decimal("88.25"))
    assert amounts(draft_bill(db, OFFICER, "001", JUNE).bill) == {
        "overstrength": "312.00",
        "sampling": "88.25",
        "franchise_fee": "31.20",
        "fees": "75.50",
    }
    with pytest.raises(InputError, match="whole cents"):
        added_charges.add_fee(db, OFFICER, "001", JUNE.end, "Odd", Decimal("0.001"))


def test_a_hauler_pays_for_loads_and_listed_fees(empty):
    add_account(empty, "T1", "edmonton-9675", "", None, **{"class": "hauler"})
    settings.change_settings(empty, ADMINISTRATOR, whole_bill=True)
    added_charges.add_hauled_load(empty, OFFICER, "T1", date(2012, 3, 5), 3)
    added_charges.add_hauled_load(empty, OFFICER, "T1", date(2012, 3, 6), 3, Decimal(150))
    added_charges.add_listed_fee(
        empty, OFFICER, "T1", date(2012, 3, 1), "permit_to_release", Decimal(2)
    )
    with pytest.raises(InputError, match=r"324\.58 in the tariff, and is not charged at cost"):
        added_charges.add_listed_fee(
            empty, OFFICER, "T1", date(2012, 3, 1), "permit_to_release", cost=Decimal(50)
        )
    (entry,) = bills.issue_bills(empty, OFFICER, Period.parse("2012-03"))
    assert amounts(entry.bill) == {"hauled": "90.24", "fees": "649.16"}


def test_an_officer_holds_and_releases_the_means(empty):
    add_account(empty, "E1", "epcor-15816", "2013-07", site="MH-1")
    add_results(
        empty,
        weekly_rows("MH-1", "2012-05", (700, 900, 750, 850))
        + weekly_rows("MH-1", "2013-07", [900] * 4),
    )
    with pytest.raises(InputError, match="no established mean"):
        hold_means(empty, OFFICER, "E1", Period.parse("2012-04"))
    hold_means(empty, OFFICER, "E1", Period.parse("2012-06"))
    (entry,) = bills.issue_bills(empty, OFFICER, Period.parse("2013-07"))
    assert (str(entry.bill.total), entry.bill.means[0].origin) == ("173.05", "held")
    release_hold(empty, OFFICER, "E1", Period.parse("2013-06"))
    assert str(adjustments_due(empty, OFFICER)[0].comparison.after.total) == "207.66"


def test_closing_an_account_before_a_billed_period_credits_all_of_it(billed):
    accounts.close_account(billed, OFFICER, "001", date(2025, 6, 1))
    (credit,) = adjustments.issue_adjustments(billed, OFFICER, "The account had closed")
    assert str(credit.comparison.change) == "-343.20"
    with pytest.raises(InputError, match="more than a year from now"):
        added_charges.add_fee(billed, OFFICER, "001", date(2052, 8, 1), "Inspection", Decimal(50))


def test_a_change_that_leaves_an_issued_bill_beyond_pricing_is_refused(billed):
    half = volumes.VolumeEntry("001", "2025-06-01..2025-06-15", "500 m3", "sewer_metered")
    with pytest.raises(InputError, match="B-000001 for June 2025 could no longer be priced"):
        volumes.record_volume(billed, OFFICER, half)
