from datetime import date

import pytest

import lab
from lab.list_forms import ListForm, list_columns
from lab.reading.plain_lists import preview_list, read_list
from tests.lab.sheets import upload, xlsx

VOLUMES = {
    "account": ["account number"],
    "period": ["month"],
    "volume": ["usage"],
    "unit": ["units"],
}


def volumes(content, **options):
    return lab.read_table(
        upload(content), VOLUMES, required=VOLUMES, numbers=["volume"], dates=["period"],
        options=lab.ReadOptions(**options),
    )  # fmt: skip


def test_a_list_as_people_save_it():
    listing = volumes("""
        Consommation 2025

        Account Number;Month;Usage (m3);Meter size
        007;2025-06;1 234,5;50mm
        008;juin 2025;1.200;
        009;30/06/2025;;
        Total;;2434,5;
    """)
    assert [tuple(row.cells.values()) for row in listing] == [
        ("007", "2025-06", "1234.5", "m3", "50mm"),
        ("008", "2025-06", "1200", "m3", ""),
        ("009", "2025-06-30", "", "m3", ""),
    ]
    assert listing.rows[0].place == "lab.csv, row 4"
    assert list(listing.rows[0].cells) == [*VOLUMES, "meter_size"]
    assert [part.count for part in listing.skipped] == [1]


def test_a_workbook_with_a_sheet_of_notes():
    book = xlsx(
        Volumes=[list(VOLUMES), [7, date(2025, 6, 1), 12.5, "ML"]], Notes=[["account", "A number"]]
    )
    assert [row.cells for row in volumes(book)] == [
        {"account": "7", "period": "2025-06-01", "volume": "12.5", "unit": "ML"}
    ]


BAD = (
    "account,period,volume,unit\nA,2025-06,lots,m3\nB,someday,1,m3\nC,2025-06,1,250,m3\nD,2025,5,m3"
)


def test_every_bad_row_is_named_or_skipped():
    with pytest.raises(lab.InputError) as error:
        volumes(BAD)
    assert [problem.place for problem in error.value.problems] == [
        f"lab.csv, row {n}" for n in (2, 3, 4)
    ]
    assert [row.cells["account"] for row in volumes(BAD, skip_bad_rows=True)] == ["D"]


def test_a_missing_column_is_named():
    with pytest.raises(lab.InputError, match="row 1: has no column for volume"):
        volumes("account,period,unit\nA,2025-06,m3")


@pytest.mark.parametrize(
    ("typed", "period"),
    [
        ("Jun-25", "2025-06"), ("June 2025", "2025-06"), ("202509", "2025-09"),
        ("06/2025", "2025-06"), ("Sept. 2025", "2025-09"), ("2025/6", "2025-06"),
        ("Q2 2025", "2025-Q2"), ("15/05/2025 - 14/06/2025", "2025-05-15..2025-06-14"),
    ],
)  # fmt: skip
def test_periods_as_people_write_them(typed, period):
    assert volumes(f"account,period,volume,unit\nA,{typed},1,m3").rows[0].cells["period"] == period


ACCOUNTS = ListForm(list_columns("accounts"), required=[("account",)], key="account")
REPORT = """
    Town of Invention - Utility Billing,,,,
    ,,,,Page 1 of 2
    Acct #,Customer Name,City,Zip,Balance
    Cycle: 1,,,,
    0041-01,Total Petroleum,Invention,00001,12.00
    ,Cycle 1 Subtotal,,,12.00
    Town of Invention - Utility Billing,,,,
    ,,,,Page 2 of 2
    Acct #,Customer Name,City,Zip,Balance
    0042-00,Page Foods,Invention,,1.00
    Total accounts: 2,,,,13.00
"""


def test_every_row_and_column_of_a_printed_report_has_a_place():
    listing = read_list(upload(REPORT), ACCOUNTS)
    assert [(r.cells["account"], r.cells["name"], r.cells["town"]) for r in listing] == [
        ("0041-01", "Total Petroleum", "Invention, 00001"),
        ("0042-00", "Page Foods", "Invention"),
    ]
    assert {part.reason: part.count for part in (*listing.titles, *listing.skipped)} == {
        "above the headings": 2,
        "the headings again": 1,
        "a summary row": 2,
        "a page's heading or foot": 2,
        "a line of text": 1,
    }
    assert listing.headings("") == ["Balance"]


def test_headings_broken_over_two_rows_and_ruled_off():
    header = "Account,Customer,\nNumber,Name,Status\n-------,----,------\n"
    listing = read_list(upload(f"{header}'0041,Cidery,A\n{header}0042,Diner,A"), ACCOUNTS)
    assert [(row.cells["account"], row.cells["status"]) for row in listing] == [
        ("0041", "A"),
        ("0042", "A"),
    ]
    assert (listing.headings("name"), listing.titles) == (["Customer Name"], ())


def test_an_account_called_total_is_kept_if_it_has_a_tariff():
    listing = read_list(upload("account,name,tariff\nTOTAL,Total,town\nTotal,1,"), ACCOUNTS)
    assert [row.cells["account"] for row in listing] == ["TOTAL"]


@pytest.mark.parametrize(
    ("kind", "header", "roles"),
    [
        ("accounts", "Account No.,Service Addr,Acct Status", "account service_address status"),
        ("accounts", "Cust No,Acct Nbr,Bill To Name,Main Email", "- account name email"),
        ("accounts", "N° de compte,Raison sociale,État,Tél.", "account name status phone"),
        ("accounts", "Customer Number,Customer,Rate Code,Phone #", "account name - phone"),
        ("volumes", "Acct #,Unit #,Billed Usage,UOM", "account - volume unit"),
        ("volumes", "No compte,Date de début,Consommation (m3)", "account start volume"),
    ],
)
def test_headings_as_billing_systems_write_them(kind, header, roles):
    (sheet,) = preview_list(upload(header), ListForm(list_columns(kind)))
    assert " ".join(role or "-" for role in sheet.roles) == roles


def test_one_profile_serves_lab_files_and_lists():
    profile = lab.parse_profile(
        'columns = { Who = "Account", Name = "ignore", Wo = "site", Size = "fact:meter" }', "p"
    )
    options = lab.ReadOptions(profile=profile)
    (row,) = read_list(upload("Acct,Who,Name,Wo\n1,007,Bond,MH-1"), ACCOUNTS, options)
    assert (row.cells["account"], row.cells["name"], row.cells["site"]) == ("007", "", "MH-1")
    reading = lab.read(upload("Wo,date,Who,pH\nMH-1,2025-05-01,x,7"), options=options)
    assert reading.results[0].sample.site == "MH-1"
