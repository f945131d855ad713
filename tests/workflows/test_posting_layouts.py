"""In the town, BOD 800 costs $0.25 a cubic metre."""

import io

import pytest
from python_calamine import CalamineWorkbook

from lab import InputError
from overstrength.ledger.postings.files import batch_records, batch_text, batch_workbook
from overstrength.ledger.postings.layout import PostingColumn, PostingLayout
from overstrength.views.postings import all_postings, preview_batch
from overstrength.workflows import accounts, adjustments, settings
from overstrength.workflows.postings import post_batch, set_posting_layout
from tests.utility import ADMINISTRATOR, OFFICER


def lay_out(town, *fields, **options):
    columns = tuple(PostingColumn(f) if isinstance(f, str) else f for f in fields)
    set_posting_layout(town.db, OFFICER, PostingLayout(chosen_columns=columns, **options))


def lines(town):
    return batch_text(preview_batch(town.db, OFFICER)).splitlines()


@pytest.fixture
def busy(town):
    """April's $250 and a fee of $40, a credit of $100 for April, and May's $250."""
    town.monthly("A", april=1000, may=1000)
    town.fee("A", "04-10", 40)
    town.issue("2025-04")
    town.volume("A", "2025-04", 600, supersede=True)
    adjustments.issue_adjustments(town.db, OFFICER, "Misread meter")
    town.issue("2025-05")
    return town


def test_the_utility_sets_the_columns_and_how_they_are_written(busy):
    lay_out(
        busy,
        PostingColumn("text", "SVC", "WW"),
        PostingColumn("account", "ACCT"),
        *("code", "period_end", "issued", "amount", "batch"),
        separator=";",
        decimal_comma=True,
        date_form="dd-mmm-yy",
        codes={"overstrength": "007", "fees": "MISC"},
    )
    assert lines(busy)[:4] == [
        "SVC;ACCT;code;period_end;issued;amount;batch",
        "WW;A;007;30-APR-25;10-JUL-25;250,00;1",
        "WW;A;MISC;30-APR-25;10-JUL-25;40,00;1",
        "WW;A;007;30-APR-25;10-JUL-25;-100,00;1",
    ]
    for_scripts = batch_records(preview_batch(busy.db, OFFICER))[0]
    assert (str(for_scripts["period_end"]), for_scripts["code"]) == ("2025-04-30", "007")


def test_an_accounts_lines_add_up_but_not_across_fee_codes(busy):
    lay_out(busy, "account", "period_start", "period_end", "amount", row_per="account")
    assert lines(busy)[1:] == ["A,2025-04-01,2025-05-31,440.00"]  # 250 + 40 − 100 + 250.
    codes = {"overstrength": "S", "fees": "F"}
    lay_out(busy, "account", "code", "amount", row_per="account", codes=codes, has_headings=False)
    assert lines(busy) == ["A,S,400.00", "A,F,40.00"]


def test_a_line_with_no_code_stops_the_posting(busy):
    lay_out(busy, codes={"overstrength": "S"})
    with pytest.raises(InputError, match="no fee code for fees"):
        post_batch(busy.db, OFFICER)
    assert all_postings(busy.db, OFFICER) == []


def test_what_no_rate_stands_for_is_an_amount_or_is_listed_to_enter_by_hand(busy):
    lay_out(busy, "account", "line", "rate", "amount", row_per="rate", rate_decimals=2)
    assert lines(busy)[1:] == [
        "A,unit_rate,0.25,",
        "A,fees,,40.00",
        "A,overstrength,,-100.00",
        "A,unit_rate,0.25,",
    ]
    lay_out(busy, "account", "rate", row_per="rate", rate_unit="CCF", rate_decimals=2)
    batch = post_batch(busy.db, OFFICER)
    # $0.25 × 2.8316847 m³ is $0.7079. At $0.71, each 353.1467 ccf comes to $250.73.
    assert batch_text(batch) == "account,rate\nA,0.71\nA,0.71\n"
    assert [row.amount for row in batch.by_hand] == [40, -100]
    assert batch.totals == {"CAD": 440}
    notes = " ".join(batch.notes)
    assert "stand for $500.00" in notes and "come to $501.46" in notes
    assert "by hand: 2 of them, for -$60.00" in notes and "more than one period" in notes


def test_a_rate_of_zero_is_given_only_where_there_is_truly_no_surcharge(town):
    settings.change_settings(town.db, ADMINISTRATOR, whole_bill=True)  # $30 a month each.
    for code, bod, volume in [("WEAK", 200, 1000), ("DRY", 800, 0), ("SLIGHT", 301, 1000)]:
        town.terms(code, code)
        town.sample(code, "01-15", bod)
        town.monthly(code, april=volume)
    town.terms("UNSAMPLED", "MH-9")
    town.monthly("UNSAMPLED", april=1000)
    town.issue("2025-04")
    lay_out(town, "account", "rate", row_per="rate", rate_decimals=2)
    batch = post_batch(town.db, OFFICER)
    assert batch_text(batch) == "account,rate\nWEAK,0.00\n"
    assert "accounts DRY, SLIGHT, UNSAMPLED" in " ".join(batch.notes)
    assert batch.totals == {"CAD": 4 * 30 + 0.5}  # And 1 kg at $0.50, which is $0.0005 a m³.


def test_account_numbers_are_unchanged_and_names_stay_text(town):
    def bill(code):
        details = accounts.AccountDetails(code, "=1+1", "town", [f"MH {code}"])
        accounts.save_account(town.db, OFFICER, details)
        town.sample(f"MH {code}", "01-15", 800)
        town.monthly(code, april=1000)
        town.issue("2025-04")
        return preview_batch(town.db, OFFICER)

    lay_out(town, "account", "name", "amount", has_headings=False)
    bill("-0012")
    batch = bill("0045")
    assert batch_text(batch) == "-0012,'=1+1,250.00\n0045,'=1+1,250.00\n"
    assert "account -0012 as a formula" in batch.notes[0]
    batch = bill("=A1")
    with pytest.raises(InputError, match="take the batch as an Excel file"):
        batch_text(batch)
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(batch_workbook(batch))).get_sheet_by_index(0)
    assert sheet.to_python() == [[code, "=1+1", 250] for code in ("-0012", "0045", "=A1")]


def test_a_mistaken_layout_is_refused_with_its_place(town):
    for fields, options, cause in [
        (["account"], {}, "must hold the amount"),
        (["account", "amount"], {"row_per": "rate"}, "must hold the rate"),
        (["account", "amount", "volume"], {}, "Column 3: .* only for rows that give a rate"),
        (["acct", "amount"], {}, 'Column 1: "acct" should be one of account'),
        (["account", "amount", PostingColumn("text", text="=NOW()")], {}, "Column 3: .* formula"),
        ([], {"date_form": "DD/MM"}, "Date form"),
        ([], {"date_form": "YYY-MM-DD"}, "Date form"),
        ([], {"separator": "x"}, "Separator"),
        ([], {"rate_unit": "kg"}, "The rate's unit"),
        ([], {"rate_decimals": 99}, "from 0 to 12"),
        ([], {"codes": {"surcharge": "S"}}, 'no line "surcharge" .expected service, overstrength'),
        ([], {"codes": {"fees": "a\nb"}}, "fee code for fees: cannot hold"),
    ]:
        with pytest.raises(InputError, match=cause):
            lay_out(town, *fields, **options)
