"""June's two bills come to 343.20 + 323.40 = 666.60, in four lines."""

import os
from pathlib import Path

import pytest
from sqlalchemy import Connection

from overstrength.views.postings import all_postings
from tests import machine
from tests.command import run
from tests.utility import OFFICER


@pytest.fixture
def post(billed, location):
    """The command's own clock finds the bills old, so it is told to start from the first."""
    return lambda words="", *paths: run(
        f"post --from-the-start {words} --db {{}}", *paths, location
    )


def test_it_gives_the_exports_rows_once_and_again_on_request(post, location):
    exported = run("export billing --format csv --db {}", location)
    assert (post("--preview --format csv").out, exported.err) == (exported.out, "")
    (item,) = run("reconcile --format json --db {}", location).json["items"]
    assert item["kind"] == "unposted" and "$666.60" in item["message"]
    posted = post("--format csv")
    assert posted.out == exported.out
    assert posted.err == "Posted batch 1: 4 rows, control total $666.60.\n"
    assert post("--format json").json["billing"] == []
    again = post("--again 1 --format json").json
    assert again["billing"] == run("export billing --format json --db {}", location).json["billing"]
    assert (again["batch"], again["count"], again["totals"]) == (1, 4, {"CAD": "666.60"})
    assert run("statement B-000002 --db {}", location).out.endswith("Batch 1 (posted)\n")
    assert post("--again 2").err == "there is no batch 2\n"
    (listed,) = run("posting list --format json --db {}", location).json["postings"]
    assert (listed["batch"], listed["last"], listed["total"]) == (1, "B-000002", "666.60")
    assert run("reconcile --format json --db {}", location).json["items"] == []


def test_a_file_that_cannot_be_written_records_nothing(post, billed, tmp_path):
    (tmp_path / "taken.csv").write_text("Last month's")
    for path in ("taken.csv", "no/such/folder.csv", "old.xls"):
        assert post("-o {}", tmp_path / path).status == 2
    assert all_postings(billed, OFFICER) == []
    assert (tmp_path / "taken.csv").read_text() == "Last month's"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_device_or_a_closed_pipe_records_nothing(post, billed, location):
    assert "Nothing was recorded" in post("-o /dev/full").err
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as closed:
        words = ("post", "--from-the-start", "--format", "csv", "--db", location)
        outcome = machine.command(*words, stdout=closed)
    assert outcome.status and "Nothing was recorded" in outcome.err
    assert all_postings(billed, OFFICER) == []


def test_a_failed_commit_leaves_no_file(post, billed, tmp_path, monkeypatch):
    def refuse(_connection):
        raise OSError("the database's disk is full")

    folder = tmp_path / "out"
    folder.mkdir()
    with monkeypatch.context() as patched:
        patched.setattr(Connection, "commit", refuse)
        assert post("-o {}", folder / "batch.csv").status == 2
    assert (list(folder.iterdir()), all_postings(billed, OFFICER)) == ([], [])


@machine.needs_limits
def test_a_full_disk_under_the_database_empties_redirected_output(billed, location, tmp_path):
    if not billed.file:
        pytest.skip("only SQLite is written by the command's own process")
    words = ("post", "--from-the-start", "--format", "csv", "--db", location)
    with (tmp_path / "batch.csv").open("w") as output:
        outcome = machine.command(*words, stdout=output, largest_file=1000)
    assert outcome.status == 2 and "Nothing was recorded" in outcome.err
    assert ((tmp_path / "batch.csv").read_text(), all_postings(billed, OFFICER)) == ("", [])


def test_a_file_never_keeps_the_last_batch_when_there_is_nothing_to_post(post, tmp_path):
    for rows in (4, 0):
        post("--force -o {}", tmp_path / "batch.txt")
        assert (tmp_path / "batch.txt").read_bytes().startswith(b"number,")
        assert len((tmp_path / "batch.txt").read_text().splitlines()) == 1 + rows


def test_the_layout_is_tried_saved_and_used(post, location):
    layout = "posting layout --column account=ACCT --column text:WW --column code --column amount"
    layout += " --no-headings --separator bar --code overstrength=OS --db {}"
    tried = run(f"{layout} --preview", location)
    assert "001|WW|OS|312.00" in tried.out and "franchise_fee" in tried.err
    assert post("--preview --format csv").out.startswith("number,")
    run(layout, location)
    assert "--code franchise_fee=CODE" in post().err
    run("posting layout --code franchise_fee=FF --db {}", location)
    assert post("--format csv").out.splitlines()[:2] == ["001|WW|OS|312.00", "001|WW|FF|31.20"]
    assert run("posting layout --reset --format json --db {}", location).json["codes"] == "none"


def test_a_file_of_rates_says_where_the_rest_is(post, location):
    run("posting layout --rows rate --column account --column rate --db {}", location)
    posted = post("--format csv")
    assert posted.out == "account,rate\n001,0.312000\n002,2.940000\n"  # 312 ÷ 1,000; 294 ÷ 100.
    assert "post --again 1 --by-hand" in posted.err
    by_hand = post("--again 1 --by-hand --format json").json["billing"]
    assert [row["amount"] for row in by_hand] == ["31.20", "29.40"]


def test_old_bills_are_marked_and_the_rest_are_posted(billed, location):
    assert "posting mark" in run("post --db {}", location).err
    assert "$343.20" in run("posting mark b-000001 --reason Exported --db {}", location).err
    assert run("post --format json --db {}", location).json["totals"] == {"CAD": "323.40"}
