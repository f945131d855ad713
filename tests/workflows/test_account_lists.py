"""Lists of accounts as billing systems export them. The town and its customers are invented."""

from datetime import date

import pytest

import lab
from lab import InputError
from overstrength.ledger.accounts.from_lists import AccountChoices
from overstrength.ledger.lists.report import ListFate
from overstrength.queries import QueryError
from overstrength.templates import Sheet, blank_workbook
from overstrength.views.accounts import account_file, find_accounts, find_sites
from overstrength.views.lists import find_lists
from overstrength.views.volumes import preview_volumes
from overstrength.workflows import accounts, volumes
from overstrength.workflows.account_lists import import_accounts, preview_accounts
from tests.utility import ADMINISTRATOR, OFFICER, file

TARIFF = "aquatera-3246-d1"
EXPORT = '''
    Town of Invention,,,,,,
    Acct #,Customer Name,Service Address,Meter #,Meter Size,Rate Code,Status
    0071-01,Invented Cidery,3 Orchard Rd,M-88,"2""",IND,Active
    0072-00,Corner Diner,5 High St,M-89,"1""",COM,Active
    0073-00,Corner Diner,9 Low St,M-90,"1""",COM,Final
    Total accounts: 3,,,,,,
'''


def preview(db, text, profile="", **choices):
    options = lab.ReadOptions(profile=lab.parse_profile(profile, "profile"))
    return preview_accounts(db, OFFICER, file(text), options, AccountChoices(**choices))


def enter(db, text, *, confirmed=None, as_shown=None, **choices):
    given = AccountChoices(**choices)
    return import_accounts(
        db, OFFICER, file(text), None, given, confirmed=confirmed, as_shown=as_shown
    )


def test_a_preview_keeps_nothing_and_is_what_is_then_stored(empty):
    report = preview(empty, EXPORT, tariff=TARIFF, name_sites=True)
    assert find_accounts(empty, OFFICER).total == find_lists(empty, OFFICER).total == 0
    assert report.listing.headings("") == ["Meter #", "Rate Code"]
    assert (report.count(ListFate.NEW), report.rows_skipped) == (3, 2)

    enter(empty, EXPORT, as_shown=report, tariff=TARIFF, name_sites=True)
    for entry in report.entries:
        account = account_file(empty, OFFICER, entry.account)
        assert entry.stored == {
            "Name": account.name,
            "Tariff": account.terms.tariff.name,
            "Sites": account.terms.sites[0],
            "Facts": f"Meter size: {account.terms.facts['meter']}",
            "Contact": account.contact,
            "From": "",
        }
    assert {site.name: site.description for site in find_sites(empty, OFFICER).rows} == {
        "Invented Cidery": "3 Orchard Rd",
        "Corner Diner (0072-00)": "5 High St",
        "Corner Diner (0073-00)": "9 Low St",
    }
    with pytest.raises(InputError, match="changed since the preview"):
        enter(empty, EXPORT, as_shown=report, tariff=TARIFF, name_sites=True)


def test_a_closed_status_is_queried_and_a_script_is_told_of_all_that_is_left_out(empty):
    with pytest.raises(QueryError, match='0073-00 has the status "Final"'):
        enter(empty, EXPORT, confirmed=(), tariff=TARIFF)
    left_out = preview(empty, EXPORT, tariff=TARIFF, skip_closed=True)
    assert (left_out.count(ListFate.NEW), left_out.rows_skipped, left_out.queries) == (2, 3, ())

    said = "\n".join(enter(empty, EXPORT, tariff=TARIFF).warnings)
    assert "added as an open one" in said
    assert "not used: Meter #, Rate Code" in said
    assert "row 6: skipped 1: a summary row" in said
    assert "still billed here" in preview(empty, EXPORT, skip_closed=True).queries[0]
    accounts.close_account(empty, OFFICER, "0073-00", date(2025, 1, 1))
    assert preview(empty, EXPORT).queries == ()


def test_rows_with_no_tariff_are_refused_in_one_message(empty):
    with pytest.raises(InputError, match=r"^file.csv, row 3 \(and 2 more\): names no tariff; give"):
        enter(empty, EXPORT)


def test_a_profile_turns_rate_codes_into_tariffs(empty):
    profile = f"""
        columns = {{ "Rate Code" = "tariff", "Meter Size" = "ignore" }}
        tariffs = {{ ind = "{TARIFF}", COM = "ignore" }}
    """
    first, *rest = preview(empty, EXPORT, profile).entries
    assert (first.stored["Tariff"], first.stored["Facts"]) == (TARIFF, "")
    assert [entry.fate for entry in rest] == [ListFate.SKIPPED] * 2


def test_what_a_list_does_not_say_stays_and_a_change_needs_its_day(db):
    names = "Acct #,Customer\n001,Renamed Brewery\n002,Invented Dairy"
    saved = enter(db, names, tariff="epcor-15816", name_sites=True)
    assert (saved.changed, saved.unchanged) == (1, 1)
    assert f"account 001 stays on {TARIFF}" in saved.warnings[0]

    with pytest.raises(InputError, match="--changes-from"):
        enter(db, "Acct #,Meter size\n001,75mm")
    enter(db, "Acct #,Meter size\n001,75mm\n002,25mm", changes_from=date(2025, 7, 1))
    history = account_file(db, OFFICER, "001").history
    assert [(t.days.end, t.sites, t.facts["meter"]) for t in history] == [
        (date(2025, 6, 30), ("MH-1",), "50mm"),
        (date.max, ("MH-1",), "75mm"),
    ]
    assert len(account_file(db, OFFICER, "002").history) == 1


def test_our_own_layout_keeps_a_fact_that_no_tariff_uses_yet(empty):
    saved = enter(empty, f"account,tariff,site,zone\n9,{TARIFF},MH-9,north")
    assert 'does not use the fact "zone"' in saved.warnings[0]
    assert account_file(empty, OFFICER, "9").terms.facts == {"zone": "north"}


def test_zeros_that_a_spreadsheet_dropped_are_noticed(db):
    report = preview(db, "account,name\n1,Invented Brewery\n2,Somebody Else", tariff=TARIFF)
    assert [(e.account, e.fate) for e in report.entries] == [("001", "unchanged"), ("2", "new")]
    assert ["leading zeros" in query for query in report.queries] == [True, True]
    ragged = preview(db, "account\n104512\n104513\n4620", tariff=TARIFF)
    assert "such as 4620" in ragged.warnings[0]
    with pytest.raises(InputError, match="has rounded"):
        preview(db, "account\n4.51201E+11", tariff=TARIFF)


def test_an_account_that_is_typed_in_can_have_a_site_named_after_it(db):
    details = accounts.AccountDetails("003", "mh-1", TARIFF)
    accounts.save_account(db, ADMINISTRATOR, details, name_its_site=True)
    assert account_file(db, OFFICER, "003").terms.sites == ("mh-1 (003)",)


def test_volumes_find_their_accounts_or_wait_to_be_left_out(db):
    enter(db, f"account,tariff\nTOTAL,{TARIFF}")
    readings = file("""
        Acct #,Billing Period,Usage,UOM
        1,2025-07,900,m3
        TOTAL,2025-07,5,m3
        777,2025-07,10,m3
        Grand Total,2025-07,915,m3
    """)
    with pytest.raises(InputError, match=r'(?s)--unknown-accounts skip.*no account "777"'):
        volumes.import_volumes(db, OFFICER, readings)
    report = preview_volumes(db, OFFICER, readings, answers={"unknown-accounts": "skip"})
    assert [(entry.account, entry.fate) for entry in report.entries] == [
        ("001", "new"),
        ("TOTAL", "new"),
        ("777", "skipped"),
    ]
    assert (report.rows_skipped, "leading zeros" in report.queries[0]) == (2, True)


def test_the_notes_of_our_own_blank_workbook_are_not_accounts(empty):
    blank = lab.Upload("accounts.xlsx", blank_workbook(Sheet.ACCOUNTS))
    assert preview_accounts(empty, OFFICER, blank).entries == ()


@pytest.mark.parametrize(
    ("heading", "is_read"), [("Customer / Business Name", True), ("Who", False)]
)
def test_a_list_whose_names_are_not_read_says_so(empty, heading, is_read):
    report = preview(empty, f"Acct #,{heading}\n1,Corner Diner", tariff=TARIFF)
    assert any("go by their numbers" in warning for warning in report.warnings) != is_read
