from datetime import date

import pytest

from lab import InputError
from lab.common.rule_files import RuleFile
from overstrength.views.bills import draft_bill
from overstrength.workflows import accounts, rules, settings, volumes
from surcharge import Period
from surcharge.new_rates import RateSheet
from tests.utility import (
    ACCOUNTS,
    ADMINISTRATOR,
    JUNE,
    OFFICER,
    VOLUMES,
    file,
    totals,
)


def import_accounts(db, text):
    return accounts.import_accounts(db, ADMINISTRATOR, file(text))


def import_volumes(db, rows, **options):
    return volumes.import_volumes(
        db, OFFICER, file("account,period,volume,unit,basis,site\n" + rows), **options
    )


def test_the_same_accounts_and_volumes_twice_change_nothing(db):
    assert import_accounts(db, ACCOUNTS).unchanged == 2
    assert volumes.import_volumes(db, ADMINISTRATOR, file(VOLUMES)).unchanged == 2


def test_every_bad_row_is_named_and_no_account_is_added(db):
    with pytest.raises(InputError) as refusal:
        import_accounts(
            db,
            """
            account,name,tariff,site,meter
            003,Good,aquatera-3246-d1,MH-3,50mm
            004,Bad tariff,aquatera,MH-4,50mm
            005,Bad meter,aquatera-3246-d1,MH-5,51mm
            """,
        )
    assert [problem.place for problem in refusal.value.problems] == [
        "file.csv, row 3",
        "file.csv, row 4",
    ]
    assert list(totals(db)) == ["001", "002"]


def test_a_change_of_terms_needs_its_day_and_leaves_earlier_periods_alone(db):
    settings.change_settings(db, ADMINISTRATOR, whole_bill=True)
    with pytest.raises(InputError, match='column "from"'):
        import_accounts(db, ACCOUNTS.replace("50mm", "75mm"))
    import_accounts(db, "account,tariff,site,meter,from\n001,aquatera-3246-d1,MH-1,75mm,2025-07-01")
    import_volumes(db, "001,2025-07,1000,m3")
    fixed = [
        str(draft_bill(db, OFFICER, "001", Period.parse(month)).bill.amounts()["fixed"])
        for month in ("2025-06", "2025-07")
    ]
    assert fixed == ["116.59", "255.03"]


def test_a_closed_account_is_no_longer_billed(db):
    accounts.close_account(db, OFFICER, "002", date(2025, 6, 1))
    assert list(totals(db)) == ["001"]


def test_businesses_on_one_sewer_each_pay_its_means_on_their_own_volume(db):
    import_accounts(db, "account,name,tariff,site\n003,Invented Bakery,aquatera-3246-d1,MH-1")
    import_volumes(db, "003,2025-06,100,m3")
    assert totals(db) == {"001": "343.20", "002": "323.40", "003": "34.32"}


def test_several_sewers_without_and_with_measured_flows(db):
    import_accounts(db, "account,name,tariff,site\n003,Both,aquatera-3246-d1,MH-1\n003,,,MH-2")
    import_volumes(db, "003,2025-06,1000,m3")
    assert totals(db)["003"] == "3234.00"
    import_volumes(db, "003,2025-06,900,m3,,MH-1\n003,2025-06,100,m3,,MH-2")
    assert totals(db)["003"] == "632.28"  # 280.80 + 294.00, and 10%.


def test_sewer_metering_and_credits(db):
    import_volumes(db, "001,2025-06,600,m3,sewer metered\n001,2025-06,100,m3,credit")
    assert totals(db)["001"] == "171.60"


def test_a_recorded_volume_changes_only_on_confirmation_unless_it_was_an_estimate(db):
    with pytest.raises(InputError, match="already has 1000 m3 for 2025-06"):
        import_volumes(db, "001,2025-06,2000,m3")
    import_volumes(db, "001,2025-06,2000,m3,estimated", supersede=True)
    assert "estimated" in draft_bill(db, OFFICER, "001", JUNE).bill.volume_note
    import_volumes(db, "001,2025-06,0.5,ML")
    assert totals(db)["001"] == "171.60"


def test_readings_are_spread_by_days_and_must_cover_the_period(db):
    july = Period.parse("2025-07")
    import_volumes(db, "001,2025-07-01..2025-07-20,200,m3")
    assert totals(db, july)["001"] is None
    import_volumes(db, "001,2025-07-21..2025-08-19,600,m3")
    assert draft_bill(db, OFFICER, "001", july).bill.volume == 420


def test_the_summer_cap_comes_from_last_winters_volumes_exactly(empty):
    settings.change_settings(empty, ADMINISTRATOR, whole_bill=True)
    import_accounts(empty, "account,tariff,class\nH1,epcor-15816,residential")
    winter = ("2012-10", "2012-11", "2012-12", "2013-01", "2013-02")
    import_volumes(empty, "".join(f"H1,{month},3,m3\n" for month in winter) + "H1,2013-07,40,m3")
    assert totals(empty, Period.parse("2013-07")) == {"H1": "24.99"}
    import_volumes(empty, "H1,2013-03,5,m3")
    # (20/6 + 5) × 0.5526 is 4.605 exactly, so it rounds up.
    assert totals(empty, Period.parse("2013-07")) == {"H1": "7.50"}


def test_new_rates_take_over_a_bundled_tariff_from_their_day(db):
    sheet = RateSheet(date(2025, 7, 1), None, {"overstrength.bod.1": "2.00 $/kg"})
    rules.add_rates(db, ADMINISTRATOR, "aquatera-3246-d1", sheet)
    import_volumes(db, "001,2025-07,1000,m3")
    assert (totals(db)["001"], totals(db, Period.parse("2025-07"))["001"]) == ("343.20", "660.00")


def test_a_stored_file_cannot_reach_for_a_path(db, tmp_path):
    (tmp_path / "base.toml").write_text('name = "base"\nextends = "epcor-15816"')
    with pytest.raises(InputError, match="there is no tariff"):
        rules.add_rules(
            db, ADMINISTRATOR, RuleFile("ours", 'name = "ours"\nextends = "base.toml"', tmp_path)
        )


def test_a_new_occupant_does_not_answer_for_the_last_ones_samples(db):
    arriving = "account,tariff,site,from\n003,aquatera-3246-d1,MH-2,2025-06-01"
    import_accounts(db, arriving)
    import_volumes(db, "003,2025-06,100,m3")
    assert draft_bill(db, OFFICER, "003", JUNE).bill.means[0].used == ()
    accounts.close_account(db, OFFICER, "002", date(2025, 6, 1))
    assert draft_bill(db, OFFICER, "003", JUNE).bill.means[0].used == ()


def test_a_last_part_month_needs_a_reading_only_for_its_open_days(db):
    accounts.close_account(db, OFFICER, "001", date(2025, 7, 15))
    import_volumes(db, "001,2025-07-01..2025-07-14,500,m3")
    assert totals(db, Period.parse("2025-07"))["001"] == "171.60"


def test_sewer_metering_for_only_some_days_holds_the_bill_back(db):
    import_volumes(db, "001,2025-06-01..2025-06-29,100,m3,sewer_metered")
    assert "only part of the period" in draft_bill(db, OFFICER, "001", JUNE).attention[0].text


@pytest.mark.parametrize("month", ["2025-06", "2025-07"])
def test_two_equal_rows_for_one_period_are_not_taken_for_one(db, month):
    with pytest.raises(InputError, match="total of its meters"):
        import_volumes(db, f"001,{month},1000,m3\n" * 2)


def test_a_volumes_file_may_give_first_and_last_days(db):
    rows = (
        "Account,Period start,Period end,Volume (m3),Reader\n001,2025-07-01,2025-07-31,500,Crew 2"
    )
    assert "not used: Reader" in volumes.import_volumes(db, OFFICER, file(rows)).warnings[0]
    assert totals(db, Period.parse("2025-07"))["001"] == "171.60"


def test_a_file_that_would_drop_stored_rates_needs_confirming(db):
    def from_day(day):
        text = f'name = "ours"\nextends = "aquatera-3246-d1"\n[[version]]\nfrom = {day}'
        return RuleFile("ours.toml", text)

    rules.add_rules(db, ADMINISTRATOR, from_day("2025-06-01"))
    with pytest.raises(InputError, match="lacks the version from 2025-06-01"):
        rules.add_rules(db, ADMINISTRATOR, from_day("2026-03-01"))
    assert rules.add_rules(db, ADMINISTRATOR, from_day("2026-03-01"), drop_versions=True)


def test_only_a_lists_first_or_last_day_of_a_month_means_the_month(db):
    import_volumes(db, "001,2025-06,500,m3\n002,2025-06,500,m3", supersede=True)
    assert import_volumes(db, "001,2025-06-01,500,m3\n002,2025-06-30,500,m3").unchanged == 2
    with pytest.raises(InputError, match='"2025-07-02" is one day'):
        import_volumes(db, "001,2025-07-02,500,m3")
    with pytest.raises(InputError, match='"2025-07-01" is one day'):
        volumes.record_volume(db, OFFICER, volumes.VolumeEntry("001", "2025-07-01", "500 m3"))
