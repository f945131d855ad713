import pytest

from lab import InputError
from overstrength.views.accounts import account_file, find_accounts, find_sites
from overstrength.views.adjustments import adjustments_due
from overstrength.views.volumes import find_volumes
from overstrength.workflows import accounts, volumes
from overstrength.workflows.adjustments import issue_adjustments
from overstrength.workflows.lists import preview_withdrawal, withdraw_list
from tests.utility import OFFICER, file, totals

FIRST_ACCOUNTS, FIRST_VOLUMES = 1, 2


def list_accounts(db, rows):
    text = "account,name,tariff,site,meter,from\n" + rows.replace("$", "aquatera-3246-d1")
    return accounts.import_accounts(db, OFFICER, file(text)).list_id


def list_volumes(db, rows):
    text = "account,period,volume,unit,meter\n" + rows
    return volumes.import_volumes(db, OFFICER, file(text), supersede=True).list_id


def withdraw(db, list_id):
    return withdraw_list(db, OFFICER, list_id, "Wrong", preview_withdrawal(db, OFFICER, list_id))


def codes(db):
    return [account.code for account in find_accounts(db, OFFICER).rows]


def standing(db):
    lines = find_volumes(db, OFFICER, account="001").rows
    return sorted((str(v.period), v.cubic_metres) for v in lines if not v.superseded)


def test_new_accounts_go_with_their_sites_and_can_be_entered_again(db):
    number = list_accounts(db, "003,Mistake,$,MH-3,,")
    assert withdraw(db, number).counts["Accounts that go"] == 1
    assert codes(db) == list(totals(db)) == ["001", "002"]
    assert find_sites(db, OFFICER).total == 2
    with pytest.raises(InputError, match='no account "003"'):
        list_volumes(db, "003,2025-06,1,m3")
    with pytest.raises(InputError, match="withdrawn already"):
        withdraw(db, number)
    list_accounts(db, "003,Bakery,$,MH-4,,")
    account = account_file(db, OFFICER, "003")
    assert (account.name, [terms.sites for terms in account.history]) == ("Bakery", [("MH-4",)])


def test_an_account_that_anything_rests_on_stays_and_is_named(billed):
    outcome = withdraw(billed, FIRST_ACCOUNTS)
    assert outcome.counts["Accounts that stay"] == 2
    assert (
        "001 (Invented Brewery) stays as it is, because it has been billed" in outcome.cautions[0]
    )
    assert codes(billed) == ["001", "002"]


def test_an_account_stays_for_its_results_when_its_volumes_are_gone(db):
    withdraw(db, FIRST_VOLUMES)
    assert "because its site has results" in withdraw(db, FIRST_ACCOUNTS).cautions[0]


def test_an_account_that_stayed_goes_once_nothing_rests_on_it(db):
    number = list_accounts(db, "003,Mistake,$,MH-3,,")
    its_volumes = list_volumes(db, "003,2025-06,1,m3")
    assert "because it has volumes" in withdraw(db, number).cautions[0]
    withdraw(db, its_volumes)
    withdraw(db, number)
    assert codes(db) == ["001", "002"]


def test_earlier_terms_and_names_come_back_and_adjustments_follow(billed):
    number = list_accounts(billed, "001,Misnamed,$,MH-2,50mm,2025-01-01")
    assert len(adjustments_due(billed, OFFICER)) == 1
    withdraw(billed, number)
    account = account_file(billed, OFFICER, "001")
    assert (account.name, account.terms.sites) == ("Invented Brewery", ("MH-1",))
    assert not adjustments_due(billed, OFFICER)


def test_a_name_does_not_come_back_from_a_withdrawn_list(db):
    numbers = [list_accounts(db, f"001,{name},$,MH-1,50mm,") for name in ("Second", "Third")]
    for number, name in zip(numbers, ("Third", "Invented Brewery"), strict=True):
        withdraw(db, number)
        assert account_file(db, OFFICER, "001").name == name


def test_what_a_later_list_repeats_stands_until_that_goes_too(db):
    wrong = list_accounts(db, "003,Right,$,MH-3,,\n004,Wrong,$,MH-4,,")
    right = list_accounts(db, "003,Right,$,MH-3,,\n005,New,$,MH-5,,")
    withdraw(db, wrong)
    assert codes(db) == ["001", "002", "003", "005"]
    withdraw(db, right)
    assert codes(db) == ["001", "002"]

    again = list_volumes(db, "001,2025-06,1000,m3\n002,2025-06,200,m3")
    withdraw(db, FIRST_VOLUMES)
    assert standing(db) == [("2025-06", 1000)]
    withdraw(db, again)
    assert standing(db) == []


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_superseded_volumes_come_back_in_whatever_order_lists_go(db, order):
    ten_days, twenty_days = "2025-06-01..2025-06-10", "2025-06-11..2025-06-30"
    numbers = [list_volumes(db, "001,2025-06,600,m3"), list_volumes(db, f"001,{ten_days},50,m3")]
    withdraw(db, numbers[order[0]])
    # Without the 600, twenty of the first 1,000's thirty days remain.
    halfway = [[50, 666], [600]][order[0]]
    assert [int(volume) for _, volume in standing(db)] == halfway
    assert order[0] or standing(db)[1][0] == twenty_days
    withdraw(db, numbers[order[1]])
    assert standing(db) == [("2025-06", 1000)]


def test_a_total_comes_back_in_place_of_its_meters(db):
    withdraw(db, list_volumes(db, "001,2025-06,300,m3,A\n001,2025-06,400,m3,B"))
    assert standing(db) == [("2025-06", 1000)]


def test_a_billed_period_is_adjusted_and_is_never_left_without_a_volume(billed):
    with pytest.raises(InputError, match="first import the right volumes"):
        withdraw(billed, FIRST_VOLUMES)
    doubled = list_volumes(billed, "001,2025-06,2000,m3")
    issue_adjustments(billed, OFFICER, "A larger volume")
    assert withdraw(billed, doubled).counts["Adjustments that fall due"] == 1
    # June's $343.20 had been doubled.
    assert [each.cents for each in adjustments_due(billed, OFFICER)] == [-34320]
