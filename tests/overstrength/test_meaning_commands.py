"""Answering for a word, seeing remarks and setting holding times, on the command line."""

import pytest

from tests.command import run

FILE = """site,date,analyte,value,unit,status,comments
MH-1,2025-05-01,BOD,800,mg/L,Final,grab taken instead
MH-1,2025-05-02,BOD,900,mg/L,Stage 9,
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "lab.csv").write_text(FILE)
    return tmp_path / "lab.csv"


def test_the_advice_about_an_unknown_word_can_be_followed(path):
    refused = run("read {}", path)
    assert refused.status == 2 and '--keep "Stage 9"' in " ".join(refused.err.split())
    kept = run('read {} --keep "Stage 9" --format json', path).json["results"]
    assert [result["remarks"] for result in kept] == ["grab taken instead", ""]
    assert len(run('read {} --leave-out "Stage 9" --format json', path).json["results"]) == 1
    assert run("check {} --limits aquatera-3246 --keep 'stage 9'", path).status == 0
    assert "both kept and left out" in run("read {} --keep X --leave-out x", path).err


def test_holding_times_are_listed_and_changed(tmp_path):
    db = tmp_path / "utility.db"
    run("init --db {}", db)
    (own,) = run('holding-times "bod=96 h" --db {} --format json', db).json["holding_times"]
    assert (own["analyte"], own["holding_time"], own["usual"]) == ("bod", "4 days", "48 hours")
    assert "benzene,Benzene,14 days,14 days" in run("holding-times --db {} --format csv", db).out
    assert run("holding-times bod=soon --db {}", db).status == 2
