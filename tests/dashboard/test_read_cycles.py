"""Billing by read cycle, on the page and with the command."""

from pathlib import Path

from lab.common.periods import Period
from overstrength.views.statements import statement_numbers
from overstrength.workflows.bills import hold_out, put_back
from overstrength.workflows.volumes import import_volumes
from tests.command import run
from tests.dashboard.pages import field, links, render, submit, text
from tests.test_manual import ROOT, blocks
from tests.utility import ACCOUNTS, OFFICER, RESULTS, file, on

READINGS = """
    account,meter,previous date,previous reading,read date,current reading,unit
    001,M1,2025-06-30,0,2025-07-27,1000,m3
    002,M2,2025-06-30,0,2025-07-10,30,m3
"""


def test_a_cycles_run_leaves_out_the_accounts_that_are_read_on_other_days(db):
    db = on(db, "2025-08-05")
    import_volumes(db, OFFICER, file(READINGS))
    page = submit(render(db, OFFICER, "/billing"), "Draft the bills")
    assert "No volume is recorded for 2025-07-28 to 2025-07-31." in text(page)
    assert "2025-07-01 to 2025-07-27 · read cycle, 1 account" in field(page, "Period").options
    field(page, "Period").set_value("2025-07-01 to 2025-07-27").run()
    assert field(page, "Leave out the 1 account read on other days").value
    said = text(submit(page, "Draft the bills"))
    assert "$343.20" in said and "Invented Dairy" not in said  # The brewery's usual 1,000 m³.
    assert field(render(db, OFFICER, "/billing"), "Period").value == "2025-07-01 to 2025-07-27"


def test_one_run_bills_each_account_for_its_own_cycle(db):
    db, july = on(db, "2025-08-05"), Period.parse("2025-07")
    import_volumes(db, OFFICER, file(READINGS))
    page = submit(render(db, OFFICER, "/billing"), "Draft the bills")
    said = text(submit(page, "Draft by read cycle"))
    assert "2025-07-01 to 2025-07-27 $343.20" in said and "No volume" not in said
    assert "2025-07-01 to 2025-07-10 $97.02" in said  # 30 m³, where 100 m³ is $323.40.
    hold_out(db, OFFICER, "002", july, "Its meter is in doubt")
    sure = {"I have looked this over. Once issued, a bill changes only by an adjustment": True}
    said = text(submit(render(db, OFFICER, "/billing"), "Issue 1 bill", sure))
    assert "Issued 1 bill." in said and "Invented Dairy was held back" in said
    put_back(db, OFFICER, "002", july)
    assert "One PDF" in links(submit(render(db, OFFICER, "/billing"), "Issue 1 bill", sure))
    assert statement_numbers(db, OFFICER, july) == ["B-000001", "B-000002"]
    assert "Bills for July 2025 Issued 2 bills" in text(render(db, OFFICER, "/overview"))


def test_the_manuals_readings_are_billed_by_read_cycle(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OVERSTRENGTH_DB", "town.db")
    (readings,) = blocks((ROOT / "docs" / "meters.md").read_text(encoding="utf-8"), "csv")
    run("init")
    for kind, content in {"accounts": ACCOUNTS, "results": RESULTS, "volumes": readings}.items():
        Path("list.csv").write_bytes(file(content).data)
        assert run(f"import {kind} list.csv").status == 0
    assert "add --by-read-cycle" in run("bill --period 2025-06").err
    billed = run("bill --period 2025-06 --by-read-cycle --issue --format json")
    assert [bill["total"] for bill in billed.json["bills"]] == ["343.20"]  # 1,200 − 200 m³
    assert "Account 002 is left out" in billed.err
    assert run("statements --period 2025-06 -o june.pdf").status == 0
    assert [row["m3"] for row in run("export volumes --format json").json["volumes"]] == [
        "1200",
        "-200",
    ]
