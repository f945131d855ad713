"""Accounts that open, close, move and change on any day."""

from datetime import date
from decimal import Decimal

import pytest

from lab import InputError
from lab.common.rule_files import RuleFile
from overstrength.access import Role
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.store.tables import AccountRow, Terms
from overstrength.views import exports, statements
from overstrength.views.bills import left_to_issue
from overstrength.views.exceedances import exceedance_file, find_exceedances
from overstrength.views.permits import permit_holders, permits_of
from overstrength.views.reviews import review_file
from overstrength.views.sampling import find_sampling_due
from overstrength.views.trends import account_trends
from overstrength.workflows import (
    accounts,
    added_charges,
    bills,
    exceedances,
    permits,
    review_requests,
    rules,
    settings,
)
from surcharge.new_rates import RateSheet
from tests.build import amounts
from tests.town import day, tariff_file
from tests.utility import ADMINISTRATOR, JUNE, OFFICER, on, records

SUN_PEAKS = {"tariff": "sun-peaks-6", "sfeu": "1"}


def hand_over(town, site="MH-1", leaver="A", **terms):
    town.close(leaver, "06-11")
    town.terms("N", site, "06-11", **terms)


def test_a_leaver_and_its_successor_each_meet_only_their_own_samples(town):
    hand_over(town)
    town.sample("MH-1", "06-11", 5000)
    town.volume("A", "2025-06-01..2025-06-10", 1000)
    town.volume("N", "2025-06-11..2025-06-30", 1000)
    town.issue("2025-06")
    assert (town.billed("A"), town.billed("N")) == (250, 2350)
    assert town.loose() == []

    db = town.db
    review = review_requests.request_review(db, OFFICER, ["B-000001"], "Too high")
    seen = [
        [result.sample.id for result in statements.statement(db, OFFICER, "B-000001").results],
        [each.sample.id for each in review_file(db, OFFICER, review).samples],
        [point.result.sample.id for point in account_trends(db, OFFICER, "A")[0].points],
        [r["sample"] for r in records(exports.export_results(db, OFFICER, exports.Selection("A")))],
    ]
    assert seen == [["S1"]] * 4


def test_a_newcomer_at_a_vacated_site_needs_a_first_day(town):
    town.close("A", "06-01")
    with pytest.raises(InputError, match="another account had MH-1 until 2025-05-31; give the day"):
        town.terms("N", "MH-1")


@pytest.mark.parametrize(("first", "cost", "days"), [("06-21", 50, 10), ("01-01", 150, 30)])
def test_a_first_day_can_be_corrected_either_way(town, first, cost, days):
    town.terms("N", "MH-1", "06-01")
    town.terms("N", "MH-1", "07-01", "dear")
    town.sample("MH-1", "06-25", 400)
    town.monthly("N", june=1000, july=1000)
    assert "correct its first day" in town.terms("N", "MH-1", "06-21")[0]
    accounts.set_first_day(town.db, OFFICER, "N", day(first))
    assert (town.cost("N", "2025-06"), town.cost("N", "2025-07")) == (cost, 2 * cost)
    assert town.draft("N", "2025-06").inputs.stretches[0].days.days == days


def test_terms_that_were_entered_out_of_order_all_apply(town):
    town.terms("A", "MH-1", "06-01")
    town.terms("A", "MH-1", "05-01", "dear")
    town.monthly("A", may=1000, june=1000)
    assert (town.cost("A", "2025-05"), town.cost("A", "2025-06")) == (500, 250)


def test_a_change_inside_a_month_leaves_its_minimum_and_its_blocks_whole(town):
    settings.change_settings(town.db, ADMINISTRATOR, whole_bill=True)
    town.terms("H", "MH-9", **SUN_PEAKS)
    town.terms("H", "MH-9", "01-16", "sun-peaks-6", sfeu="2")
    town.sample("MH-9", "01-05", 5000)
    town.terms("E", "MH-7", tariff="epcor-15816", **{"class": "commercial"})
    for code, first, second in (("H", 55, 5), ("E", 9000, 500)):
        town.volume(code, "2025-01-01..2025-01-15", first)
        town.volume(code, "2025-01-16..2025-01-31", second)
    lines = town.draft("H", "2025-01").bill.amounts()
    assert lines["consumption"] + lines["restricted_premium"] == 360  # 60 m³ at $6.00.
    town.terms("E", "MH-7 MH-8", "01-16", "epcor-15816", **{"class": "commercial"})
    assert town.draft("E", "2025-01").bill.amounts()["consumption"] == Decimal("5249.70")


def test_a_neighbour_that_leaves_later_takes_no_samples_with_it(town):
    assert "shares MH-1 with account A" in town.terms("B", "MH-1")[0]
    town.close("A", "06-01")
    town.monthly("B", june=1000)
    assert town.cost("B", "2025-06") == 250


@pytest.mark.parametrize("starts", ["", "06-20"])
def test_a_first_site_applies_from_the_accounts_beginning(town, starts):
    town.terms("B")
    town.terms("B", "MH-2", starts)
    town.sample("MH-2", "02-03", 500)
    town.monthly("B", may=1000)
    assert (town.cost("B", "2025-05"), town.loose()) == (100, [])


def test_a_first_site_does_not_reach_back_over_another_accounts_days(town):
    town.terms("B")
    town.terms("B", "MH-1", "06-11")
    town.close("A", "06-11")
    town.sample("MH-1", "06-15", 400)
    town.monthly("B", june=1000)
    assert town.cost("B", "2025-06") == 50


def test_an_account_that_comes_back_keeps_its_own_samples_alone(town):
    town.close("A", "03-01")
    town.terms("N", "MH-1", "03-01")
    town.sample("MH-1", "04-01", 5000)
    town.close("N", "06-01")
    town.terms("A", "MH-1", "06-01")
    town.monthly("A", june=1000)
    assert town.cost("A", "2025-06") == 250


def test_closing_ends_later_terms_and_says_so(town):
    town.terms("A", "MH-1", "06-01", "dear")
    assert town.close("A", "05-01") == ["Its terms from 2025-06-01 no longer apply."]
    assert town.draft("A", "2025-06") is None
    with pytest.raises(InputError, match="closed from 2025-05-01 already"):
        town.close("A", "06-15")


def test_terms_that_later_ones_cut_short_are_pointed_out(town):
    town.terms("A", "MH-2", "06-01")
    assert "only until 2025-05-31" in town.terms("A", "MH-1", "03-01", "dear")[0]


def test_fixed_charges_are_prorated_on_opening_and_closing(town):
    settings.change_settings(town.db, ADMINISTRATOR, whole_bill=True)
    hand_over(town)
    town.monthly("A", june=1000)  # A leaver's "June" is all from its ten days.
    town.monthly("N", june=1000)
    assert amounts(town.draft("A", "2025-06").bill) == {
        "service": "10.00",
        "overstrength": "250.00",
    }
    assert amounts(town.draft("N", "2025-06").bill) == {"service": "20.00"}
    assert "open on 20 of the period's 30 days" in town.draft("N", "2025-06").bill.warnings[0]


def test_a_quarter_costs_what_its_months_do_when_terms_change(town):
    town.terms("A", "MH-1", "05-01", "dear")
    town.terms("A", "MH-2", "06-01", "dear")
    town.sample("MH-1", "05-20", 1000)
    town.sample("MH-2", "06-20", 400)
    town.monthly("A", april=1000, may=2000, june=3000)
    months = [town.cost("A", f"2025-0{month}") for month in (4, 5, 6)]
    assert months == [250, 1200, 300]
    town.issue("2025-Q2")
    assert town.billed("A") == 1750
    halved = statements.statement_what_if(town.db, OFFICER, "B-000001", volume=3000)
    assert halved.after.total == 875


def test_a_line_is_rounded_once_however_the_period_is_split(town):
    town.terms("A", "MH-1", "06-11", "dear")
    town.monthly("A", june=1000)
    assert town.cost("A", "2025-06") == Decimal("416.67")  # 83.333… and 333.333…


def test_a_standing_credit_counts_once_in_a_split_period(town):
    town.terms("A", "MH-1", "01-01", sewer_credit="300 m3")
    town.terms("A", "MH-1", "06-11", sewer_credit="300 m3", volume_permit="yes")
    town.monthly("A", june=1000)
    assert town.cost("A", "2025-06") == 175


def test_new_rates_take_each_months_own_volume_and_credit(town):
    sheet = RateSheet(day("06-01"), None, {"overstrength.bod": "1.00 $/kg"})
    rules.add_rates(town.db, ADMINISTRATOR, "town", sheet)
    town.monthly("A", april=1000, may=1000, june=4000)
    town.volume("A", "2025-06", 1000, "credit")
    assert town.cost("A", "2025-Q2") == 250 + 250 + 1500


def test_two_currencies_never_meet_on_one_bill_or_adjustment(town):
    rules.add_rules(town.db, ADMINISTRATOR, tariff_file("abroad", "0.60", "USD"))
    town.monthly("A", may=1000, june=1000)
    town.issue("2025-05")
    with pytest.raises(InputError, match="billed in CAD, and no adjustment can be made in USD"):
        town.terms("A", "MH-1", "05-01", "abroad")
    town.terms("A", "MH-1", "06-11", "abroad")
    assert "one bill cannot hold both" in town.draft("A", "2025-06").attention[0].text
    assert town.cost("A", "2025-06-11..2025-06-30") == 200


def test_a_permit_restricts_only_its_own_months_of_a_quarter(town):
    town.terms("H", "MH-9", **SUN_PEAKS)
    town.monthly("H", april=100, may=200, june=1000)
    figures, term = {"max": "900 mg/L"}, (day("06-30"), date(2026, 6, 29))
    permits.grant_permit(town.db, OFFICER, "MH-9", "bod", figures, *term, "P-1")
    town.issue("2025-Q2")
    assert town.billed("H") == 2900  # June's 1,000 m³ at $6.00, less the ordinary $3.10.


def test_a_permit_does_not_pass_to_a_successor(town):
    town.terms("H", "MH-9", **SUN_PEAKS)
    figures, term = {"max": "900 mg/L"}, (day("01-01"), day("12-31"))
    permit = permits.grant_permit(town.db, OFFICER, "MH-9", "bod", figures, *term, "P-1")
    hand_over(town, "MH-9", "H", **SUN_PEAKS)
    town.monthly("N", june=1000)
    assert town.cost("N", "2025-06") == 0
    assert permits_of(town.db, OFFICER, "N") == []
    assert "account H from 2025-01-01 to 2025-06-10" in permit_holders(town.db, OFFICER, permit)
    town.sample("MH-9", "06-10", 500, "grab")
    town.sample("MH-9", "06-11", 500, "grab")
    assert [line.finding.date for line in find_exceedances(town.db, OFFICER).rows] == [day("06-11")]


def test_a_successor_starts_with_a_clean_record(town):
    town.terms("H", "MH-9", **SUN_PEAKS)
    town.sample("MH-9", "03-01", 500)
    town.sample("MH-9", "06-12", 500)
    exceedances.levy_penalty(town.db, OFFICER, 2)
    hand_over(town, "MH-9", "H", **SUN_PEAKS)
    assert "The penalty of 1,000.00 for exceedance 2 is cancelled" in town.told[0]
    file = exceedance_file(town.db, OFFICER, 2)
    assert (file.occurrence, file.repeats, file.levied) == (1, 0, ())
    lines = find_exceedances(town.db, OFFICER, order="newest").rows
    assert [[holder.code for holder in line.holders] for line in lines] == [["N"], ["H"]]
    assert [line.id for line in find_exceedances(town.db, OFFICER, account="N").rows] == [2]


def test_a_leaver_still_gets_its_penalty(town):
    town.terms("H", "MH-9", **SUN_PEAKS)
    town.sample("MH-9", "03-01", 500)
    town.close("H", "04-01")
    exceedances.levy_penalty(town.db, OFFICER, 1)
    town.db = on(town.db, "2025-08-05")
    town.issue("2025-07")
    assert town.billed("H") == 500


def test_a_months_average_is_not_shared_with_a_successor(town):
    limits = """name = "means"\ntitle = "Means"\n[[version]]\nfrom = 2024-01-01
    limits.bod = { monthly_average = "1000 mg/L", section = "s.1" }"""
    rules.add_rules(town.db, ADMINISTRATOR, RuleFile("means.toml", limits))
    rules.add_rules(town.db, ADMINISTRATOR, tariff_file(heading='limits = "means"'))
    hand_over(town)
    town.sample("MH-1", "06-05", 1100)
    town.sample("MH-1", "06-20", 100)
    (line,) = find_exceedances(town.db, OFFICER).rows
    assert (line.holders[0].code, line.finding.value) == ("A", 1100)


def test_sampling_is_due_for_a_successor_and_not_for_a_vacant_site(town):
    def missing(db):
        return [need.missing for site in find_sampling_due(db, OFFICER).rows for need in site.needs]

    assert missing(town.db) == [""]
    town.close("A", "08-01")
    assert find_sampling_due(on(town.db, "2025-08-01"), OFFICER).rows == ()
    town.terms("N", "MH-1", "08-01")
    assert missing(town.db) == ["0 of 1 composites"]


def test_lab_costs_that_are_not_passed_on_are_named_on_the_bill(town):
    town.terms("B", "MH-2", tariff="aquatera-3246-d1")
    town.monthly("B", june=10)
    added_charges.add_lab_costs(town.db, OFFICER, "B", day("06-03"), Decimal(80))
    assert "Lab costs of $80.00 are not passed on" in town.draft("B", "2025-06").bill.warnings[-1]


def test_an_account_that_is_closed_drops_out_of_the_next_draft(town):
    town.monthly("A", june=1000)
    bills.draft_bills(town.db, OFFICER, JUNE)
    town.close("A", "06-01")
    bills.draft_bills(town.db, OFFICER, JUNE)
    assert left_to_issue(town.db, OFFICER, JUNE).cents == {}


def test_terms_that_were_loaded_are_loaded_again_once_they_are_written(db):
    with db.work(OFFICER, Role.OFFICER) as work:
        account = work.all(AccountRow)[0]
        assert Timeline.of_accounts(work, [account.id]).open_days(account.id)[-1].end == date.max
        work.add(Terms(account_id=account.id, starts=day("07-01"), tariff="", facts="{}"))
        work.audit("closed an account", account.code)
        (days,) = Timeline.of_accounts(work, [account.id]).open_days(account.id)
        assert days.end == day("06-30")
