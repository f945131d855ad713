"""Whatever is entered is billed once, or listed."""

import pytest

from lab import InputError
from overstrength.views.loose_ends import all_waivers
from overstrength.workflows import added_charges, loose_ends
from overstrength.workflows.imports import withdraw_import
from overstrength.workflows.samples import mark_distinct
from tests.command import run
from tests.town import day
from tests.utility import OFFICER, TECHNICIAN


def waive_all(town):
    return loose_ends.waive(town.db, OFFICER, [item.key for item in town.loose_ends()], "Agreed")


def test_a_tidy_utility_has_none(town):
    town.sample("MH-1", "05-05", 2000, "grab")
    town.monthly("A", april=1000, may=1000, june=1000)
    town.fee("A", "06-20", 500)
    town.issue("2025-04", "2025-05")
    assert town.loose() == []


def test_a_skipped_month_is_listed_with_all_that_it_holds_until_it_is_billed(town):
    town.monthly("A", april=1000, may=700, june=1000)
    town.fee("A", "05-20", 500)
    town.issue("2025-04", "2025-06")
    assert town.loose() == [
        ("unbilled_charge", "2025-05-20..2025-05-20"),
        ("unbilled_days", "2025-05"),
        ("unbilled_volume", "2025-05"),
    ]
    assert "700 m³ of metered water for May 2025" in town.loose_ends("unbilled_volume")[0].message
    town.issue("2025-05")
    assert (town.billed("A"), town.loose()) == (1175, [])


def test_days_count_from_an_accounts_first_day_and_only_while_it_is_open(town):
    town.terms("B", "MH-2", "02-20")
    town.close("B", "03-06")
    town.terms("B", "MH-2", "05-25")
    town.monthly("B", june=10)
    town.issue("2025-06")
    assert town.loose() == [
        ("unbilled_days", "2025-02-20..2025-03-05"),
        ("unbilled_days", "2025-05-25..2025-05-31"),
    ]


def test_a_leavers_last_days_are_listed_once_the_billing_has_gone_past_them(town):
    town.terms("B", "MH-2")
    town.monthly("A", may=1000)
    town.monthly("B", may=10, june=10)
    town.issue("2025-05")
    town.close("A", "06-02")
    assert town.loose() == []
    town.issue("2025-06")  # A is held back, for want of a volume.
    assert town.loose() == [("unbilled_days", "2025-06-01..2025-06-01")]
    town.volume("A", "2025-06-01..2025-06-01", 40)
    town.issue("2025-06")
    assert (town.billed("A"), town.loose()) == (260, [])


def test_volume_for_a_closed_month_is_listed_and_the_advice_clears_it(town):
    town.close("A", "06-01")
    town.volume("A", "2025-Q2", 9100)
    assert "for June 2025 falls when the account was not open" in town.told[0]
    town.issue("2025-04", "2025-05", "2025-06")
    (item,) = town.loose_ends()
    assert (town.billed("A"), item.message[:8]) == (1525, "3,000 m³")
    assert "record 0 here for just June 2025" in item.remedy
    town.volume("A", "2025-06", 0, supersede=True)
    assert (town.due("A"), town.loose()) == (0, [])


def test_flow_through_a_site_that_the_account_has_left_is_listed(town):
    town.terms("A", "MH-2", "06-01")
    town.volume("A", "2025-06", 100, site="MH-1")
    assert "did not have that site" in town.loose_ends("unbilled_volume")[0].message


def test_a_fee_that_closing_leaves_behind_is_listed_and_then_billed_alone(town):
    town.fee("A", "06-10", 500)
    assert "when the account was closed" in town.close("A", "06-01")[0]
    town.issue("2025-06")
    assert (town.billed("A"), town.loose()) == (500, [])


def test_a_load_that_closing_leaves_behind_is_listed_until_it_is_cancelled(town):
    town.terms("T", tariff="edmonton-9675", **{"class": "hauler"})
    load = added_charges.add_hauled_load(town.db, OFFICER, "T", day("06-20"), 3)
    town.close("T", "06-11")
    assert "Cancel it" in town.loose_ends("unbilled_charge")[0].remedy
    added_charges.cancel_charge(town.db, OFFICER, load, "Another hauler's")
    assert town.loose() == []


def test_results_of_no_use_are_listed_until_they_are_put_right(town):
    town.terms("B", "MH-2", "06-01")
    town.sample("MH-2", "05-09", 3400)
    unknown = town.sample("MH-1", "05-10", 900, kind="")
    assert [item.message for item in town.loose_ends("unused_results")] == [
        "1 result in sample S2 of 2025-05-09. No account held the site then, so nothing is billed "
        "or checked.",
        "1 result in sample S3 of 2025-05-10. The kind of sample is not known, so no bill "
        "uses them.",
    ]
    town.terms("B", "MH-2", "05-01")
    withdraw_import(town.db, TECHNICIAN, unknown.import_id, "Not ours")
    assert town.loose() == []


def test_a_waiver_covers_what_was_shown_and_nothing_that_comes_later(town):
    town.sample("MH-1", "05-10", 900, kind="")
    (shown,) = town.loose_ends()
    town.sample("MH-1", "05-11", 900, kind="")
    with pytest.raises(InputError, match="has changed since you saw it"):
        loose_ends.waive(town.db, OFFICER, [shown.key], "Agreed")
    (waiver,) = waive_all(town)
    town.sample("MH-1", "05-12", 900, kind="")
    assert town.loose() == [("unused_results", "2025-05-12..2025-05-12")]
    loose_ends.withdraw_waiver(town.db, OFFICER, waiver, "They can be found out")
    assert town.loose() == [("unused_results", "2025-05-10..2025-05-12")]
    assert all_waivers(town.db, OFFICER) == []


def test_waived_days_stay_waived_as_the_billing_goes_on(town):
    town.terms("B", "MH-2", "01-01")
    town.monthly("B", february=10, march=10, april=10, may=10, june=10)
    town.issue("2025-05")
    assert len(waive_all(town)) == 2
    town.issue("2025-06")
    assert "March 2025 was waived" in town.draft("B", "2025-03").attention[0].text
    town.issue("2025-03")
    assert town.loose() == []


def test_an_analyte_outside_the_catalogue_is_waived_once_for_its_site(town):
    town.sample("MH-1", "05-10", 9, analyte="Inventium")
    assert '"Inventium"' in town.loose_ends()[0].message
    waive_all(town)
    town.sample("MH-1", "06-10", 9, analyte="Inventium")
    assert town.loose() == []


def test_the_commands_list_and_waive(town, location):
    town.sample("MH-1", "05-10", 900, kind="")
    (item,) = run("reconcile --format json --db {}", location).json["items"]
    assert (item["kind"], item["account"], item["site"]) == ("unused_results", "", "MH-1")
    assert "correct each sample's kind" in item["message"]
    assert run(f"waiver add {item['id']} --reason ' ' --db {{}}", location).status == 2
    assert run(f"waiver add {item['id']} --reason Lost --db {{}}", location).status == 0
    assert run("waiver list --format json --db {}", location).json["waivers"][0]["reason"] == "Lost"
    assert "no loose ends" in run("reconcile --db {}", location).out


def test_possible_twins_are_flagged_on_the_draft_until_they_are_settled(town):
    town.sample("MH-1", "01-15", 810)
    town.monthly("A", june=1000)
    (flag,) = town.draft("A", "2025-06").attention
    assert "S1 (MH-1, 2025-01-15) and S2 (MH-1, 2025-01-15) may be one bottle" in flag.text
    mark_distinct(town.db, TECHNICIAN, 1, 2, "Two samplers")
    assert town.draft("A", "2025-06").attention == ()
