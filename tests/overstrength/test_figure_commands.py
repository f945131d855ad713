"""Each command that reads a lab's file says what it left over."""

import pytest

from tests.command import run

RESULTS = "Site,Date,Kind,BOD (mg/L),\nMH-1,2025-05-01,composite,800,4321\n"
COUNT = "2 figures: 1 result, 1 not understood"


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "may.csv"
    path.write_text(RESULTS)
    return path


@pytest.mark.parametrize(
    "line",
    [
        "read {}",
        "check {} --limits aquatera-3246",
        'quote {} --tariff aquatera-3246-d1 --period 2025-05 --volume "100 m3"',
    ],
)
def test_the_place_and_the_count_go_to_standard_error(file, line):
    outcome = run(line, file)
    assert outcome.status == 0
    assert 'row 2: the figure "4321" in a column with no heading was not' in outcome.err
    assert COUNT in outcome.err


def test_json_gives_the_count_and_the_cells(file):
    assert run("read {} --format json", file).json["figures"] == {
        "total": 2, "results": 1, "details": 0, "quality_control": 0, "skipped": 0,
        "not_understood": 1,
        "unread": [{
            "place": f"{file}, row 2", "cells": ["E2"], "count": 1, "example": "4321",
            "taken_for": "not understood", "reason": "in a column with no heading",
        }],
    }  # fmt: skip


def test_an_import_reports_the_count(file, tmp_path):
    db, accounts = tmp_path / "records.db", tmp_path / "accounts.csv"
    accounts.write_text("account,name,tariff,site\n1,Brewery,aquatera-3246-d1,MH-1\n")
    run("init --db {}", db)
    run("import accounts {} --db {}", accounts, db)
    assert f"figures: {COUNT}" in run("import results {} --preview --db {}", file, db).out
    stored = run("import results {} --format json --db {}", file, db)
    assert stored.json["figures"]["unread"][0]["cells"] == ["E2"]
    assert "(E2)" in stored.err
