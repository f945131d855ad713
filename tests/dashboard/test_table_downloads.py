from datetime import date
from decimal import Decimal

import pytest

from dashboard.ui import words
from dashboard.ui.markup import link, stacked
from dashboard.ui.sheets import sheet_of
from lab import InputError
from overstrength.views import paging
from overstrength.workflows import accounts
from tests.dashboard.pages import downloaded_tables, render
from tests.utility import ADMINISTRATOR, OFFICER, TECHNICIAN, file


def test_numbers_and_days_stay_so_and_words_are_as_on_the_page():
    rows = [
        {
            "Account": stacked(link("A <b> & Sons", "accounts", account="007"), "007"),
            "Day": words.day(date(2025, 6, 9)),
            "Amount": words.charged(amount, "CAD"),
            "Result": result,
            "Note": "",
        }
        for amount, result in [
            (Decimal("-1250.50"), words.quantity(7, "pH")),
            (Decimal(0), words.quantity(800, "mg/L")),
            (None, words.quantity(5, "mg/L", qualifier="<")),
        ]
    ]
    header, cells = sheet_of(rows)
    assert header == [
        "Account",
        "Account, details",
        "Day",
        "Amount (CAD)",
        "Result",
        "Result, unit",
    ]
    same = ("A <b> & Sons", "007", date(2025, 6, 9))
    assert cells == [
        (*same, Decimal("-1250.50"), 7, "pH"),
        (*same, 0, 800, "mg/L"),
        (*same, "not assessed", "<5 mg/L", ""),
    ]


def test_a_list_comes_whole_and_filtered_and_is_refused_rather_than_cut(db, monkeypatch):
    rows = "".join(f"9{n:02},Diner {n},aquatera-3246-d1,D-{n},25mm\n" for n in range(30))
    accounts.import_accounts(db, ADMINISTRATOR, file("account,name,tariff,site,meter\n" + rows))
    app = render(db, OFFICER, "/accounts?search=Diner")
    (table,) = downloaded_tables(app, OFFICER)
    assert [row["Name"] for row in table] == [f"Diner {n}" for n in range(30)]
    monkeypatch.setattr(paging, "MOST_AT_ONCE", 29)
    with pytest.raises(InputError, match="more than 29 rows"):
        downloaded_tables(app, OFFICER)


def test_a_link_is_of_no_use_to_anyone_else(billed):
    app = render(billed, OFFICER, "/billing?tab=Issued")
    assert [row["Amount (CAD)"] for row in downloaded_tables(app, OFFICER)[0]] == [
        Decimal("323.40"),
        Decimal("343.20"),
    ]
    with pytest.raises(InputError, match="no longer open"):
        downloaded_tables(app, TECHNICIAN)


def test_volumes_come_with_their_accounts_numbers(db):
    (rows,) = downloaded_tables(render(db, OFFICER, "/volumes"), OFFICER)
    assert {row["Account, details"] for row in rows} == {"001", "002"}
