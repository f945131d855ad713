"""`overstrength bench`, on the manual's own example."""

from pathlib import Path

from tests.command import run

MANUAL = (Path(__file__).parents[2] / "docs" / "bench.md").read_text(encoding="utf-8")


def test_the_manuals_sheet_comes_to_200(tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(MANUAL.split("```")[1].lstrip())
    shown = run("bench {} --format json", sheet).json
    assert [(each["analyte"], each["value"]) for each in shown["results"]] == [("bod", "200")]
    assert shown["flags"] == []
    working = "(4.72 − 0.72) × 300 ÷ 6 = 200 mg/L"
    assert shown["workings"][0]["bottles"][-1]["working"] == working
    assert working in run("bench {}", sheet).out
