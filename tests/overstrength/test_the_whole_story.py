"""From an empty database to a verified restore, on the command line."""

import csv
import io
from textwrap import dedent

import pytest
from python_calamine import CalamineWorkbook
from sqlalchemy import text

from overstrength.store.database import connect
from tests.command import run
from tests.utility import ACCOUNTS, HEADER, RESULTS, VOLUMES


@pytest.fixture
def do(new_location, tmp_path, monkeypatch):
    """Runs a command that must succeed, on a database with the small utility in it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OVERSTRENGTH_DB", new_location())
    files = {
        "accounts": ACCOUNTS.replace("Invented Brewery", "=1+1 Brewery"),
        "volumes": VOLUMES,
        "results": RESULTS,
    }

    def do(line):
        outcome = run(line)
        assert outcome.status == 0, outcome.err
        return outcome

    do("init")
    for name, content in files.items():
        (tmp_path / f"{name}.csv").write_text(dedent(content).lstrip())
        do(f"import {name} {name}.csv")
    return do


def test_the_story(do, new_location, tmp_path):
    assert (
        do("export results --format json").json["results"]
        == do("read results.csv --format json").json["results"]
    )
    quote = 'quote {} --tariff aquatera-3246-d1 --period 2025-06 --volume "1000 m3" --format json'
    issued = do("bill --period 2025-06 --issue --format json").json["bills"][0]
    assert (issued["account"], issued["total"]) == ("001", "343.20")
    assert issued["lines"] == do(quote.format("results.csv")).json["bills"][0]["lines"]

    do('result correct 2 500 --reason "Misread certificate"')
    (tmp_path / "own.csv").write_text(HEADER + "MH-1,Split,2025-05-29,composite,BOD,200,mg/L")
    do('review request B-000001 --grounds "Too high" --results own.csv')
    do("review start 1")
    do('review sample 1 9 --admit --reason "A sound split sample"')
    assert "114.40" in do("review show 1").out  # A mean of 600: 100 kg × 1.04, and 10%.
    (credit,) = do('review decide 1 recalculated --reason "Agreed" --format json').json[
        "adjustments"
    ]
    assert (credit["number"], credit["change"]) == ("A-000003", "-228.80")
    (tmp_path / "both.csv").write_text(
        RESULTS.replace(",900,", ",500,") + "MH-1,Split,2025-05-29,composite,BOD,200,mg/L"
    )
    assert credit["after"] == do(quote.format("both.csv")).json["bills"][0]["total"]
    assert do("adjust --format json").json["adjustments"] == []

    do("backup copy.db")
    assert run("restore copy.db").status == 2
    elsewhere = new_location()
    do(f"restore copy.db --db {elsewhere}")
    for records in (
        "results",
        "findings",
        "bills",
        "billing",
        "reviews",
        "imports",
        "charges",
        "audit",
    ):
        exported = f"export {records} --format json"
        assert do(f"--db {elsewhere} {exported}").json == do(exported).json
    assert do(f"verify --db {elsewhere} --format json").json["bills"] == 3

    with (db := connect(elsewhere)).transaction(write=True) as connection:
        connection.execute(text("UPDATE issuedbill SET cents = 0"))
    db.close()
    assert run(f"verify --db {elsewhere}").status == 1


def test_exports_keep_users_text_as_text(do, tmp_path):
    do("bill --period 2025-06 --issue")
    first, *_ = csv.DictReader(io.StringIO(do("export billing --format csv").out))
    assert (first["name"], first["line"], first["amount"]) == (
        "'=1+1 Brewery",
        "overstrength",
        "312.00",
    )
    do("export billing --period 2025-06 --account 001 -o billing.xlsx")
    _, *rows = (
        CalamineWorkbook.from_path(tmp_path / "billing.xlsx").get_sheet_by_index(0).to_python()
    )
    assert [(row[1], row[2], row[9]) for row in rows] == [
        ("001", "=1+1 Brewery", 312),
        ("001", "=1+1 Brewery", 31.2),
    ]


def test_an_officers_day(do, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("a long password\n"))
    do("user add desk --role officer")
    assert "may not" in run("import results results.csv --as desk").err
    monkeypatch.setenv("OVERSTRENGTH_USER", "desk")
    do("exceedance mark 1 notified --resample-by 2025-07-01")
    do("exceedance notice 1 notice.pdf")
    do("exceedance levy 1")
    do('account permit MH-2 bod "max=3000 mg/L" --period 2025-05-20..2025-05-31 --reference P-7')
    assert [f["state"] for f in do("export findings --format json").json["findings"]] == [
        "notified",
        "open",
        "open",
    ]
    do("account fee 001 Inspection --amount 40 --date 2025-06-02")
    do("account lab-costs 001 60 --date 2025-06-02")
    assert "Total: $443.20" in do("bill --period 2025-06 --account 001 --issue").out
    do('account cancel 2 --reason "Not carried out"')
    assert "-40.00" in do('adjust --issue --reason "A fee was cancelled"').out
    do("statement A-000002 -o statement.pdf")
    assert (tmp_path / "statement.pdf").read_bytes().startswith(b"%PDF")
    assert "0 of 4 composites" in do("sampling").out
    assert do("export audit --format json").json["audit"][-1]["actor"] == "desk"


def test_without_a_database_the_way_to_make_one_is_named(tmp_path):
    outcome = run("bill --period 2025-06 --db {}", tmp_path / "none.db")
    assert (outcome.status, "overstrength init" in outcome.err) == (2, True)
    assert not (tmp_path / "none.db").exists()


def test_a_fee_at_cost_takes_its_cost_and_no_other_fee_does(do):
    fee = "account fee 001 additional_sampling --date 2025-06-02"
    assert "--cost" in run(fee).err
    do(f"{fee} --cost 85.50")
    assert "Total: $428.70" in do("bill --period 2025-06 --account 001").out  # 343.20 and the fee.
    assert run(f"{fee} --cost 85.50 --amount 85.50").status == 2


def test_a_run_on_expired_rates_says_so_whatever_else_its_bills_warn_of(do, tmp_path):
    (tmp_path / "late.csv").write_text(
        "account,name,tariff,site,class,from\nE1,Late,epcor-15816,MH-9,commercial,2025-06-11"
    )
    do("import accounts late.csv")
    (tmp_path / "late.csv").write_text("account,period,volume,unit\nE1,2025-06,100,m3")
    do("import volumes late.csv")
    assert "The rates of epcor-15816 have expired." in do("bill --period 2025-06").err
