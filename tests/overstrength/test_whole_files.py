"""A file is written whole or not at all, and a workbook holds everything or is refused."""

import io
import os
import stat
from contextlib import closing
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from lab import InputError
from overstrength.spreadsheets import workbook
from overstrength.store.database import open_database
from overstrength.whole_files import whole_file, write_whole
from overstrength.workflows import bills
from tests.machine import command, needs_limits, needs_permissions
from tests.utility import JUNE, OFFICER, set_up


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@needs_limits
@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("export results -o", "out.csv"),
        ("export results -o", "out.xlsx"),
        ("statement B-000001 -o", "out.pdf"),
        ("template results", "out.xlsx"),
        ("tariff new", "out.toml"),
    ],
)
def test_a_full_disk_keeps_the_old_file_and_strands_nothing(folder, monkeypatch, words, name):
    monkeypatch.setenv("TMPDIR", str(folder))
    with closing(open_database(create=True)) as db:  # Held open, so its own files need not grow.
        set_up(db)
        bills.issue_bills(db, OFFICER, JUNE)
        (folder / name).write_bytes(b"old")
        done = command(*words.split(), folder / name, "--force", largest_file=100)
    assert (done.status, done.err) == (2, f"{folder / name}: cannot be written (File too large)\n")
    assert contents(folder) == {name: b"old"}


def test_an_interrupted_write_leaves_no_file(folder):
    def write_half():
        with whole_file(folder / "new.csv") as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert contents(folder) == {}


@pytest.mark.parametrize("has_hard_links", [True, False])
def test_a_file_that_appears_meanwhile_is_not_replaced(folder, monkeypatch, has_hard_links):
    def no_links(*_):
        raise PermissionError

    def lose_the_race():
        with whole_file(folder / "out.csv") as draft:
            draft.write_text("ours")
            write_whole(folder / "out.csv", b"theirs")

    if not has_hard_links:
        monkeypatch.setattr(Path, "hardlink_to", no_links)
    with pytest.raises(InputError, match="exists already; --force replaces it"):
        lose_the_race()
    assert contents(folder) == {"out.csv": b"theirs"}


@needs_permissions
def test_replacing_keeps_a_link_and_the_files_permissions(folder, tmp_path):
    (real := folder / "real.csv").write_text("old")
    real.chmod(0o640)
    (link := tmp_path / "link.csv").symlink_to(real)
    with pytest.raises(InputError, match="exists already"):
        write_whole(link, b"new")
    write_whole(link, b"new", force=True)
    assert (link.is_symlink(), stat.S_IMODE(real.stat().st_mode)) == (True, 0o640)
    assert contents(folder) == {"real.csv": b"new"}


@needs_permissions
def test_a_read_only_file_is_not_replaced(folder):
    (path := folder / "kept.csv").write_text("old")
    path.chmod(0o444)
    assert "is read-only" in command("template", "results", path, "--force").err
    assert contents(folder) == {"kept.csv": b"old"}


@needs_limits
def test_standard_output_is_added_to_and_never_replaced(folder):
    (log := folder / "log").write_text("before\n")
    with log.open("a") as stream:
        assert command("tariff", "new", "/dev/stdout", "--force", stdout=stream).status == 0
    assert log.read_text() == "before\n" + command("tariff", "new", "/dev/stdout").out
    assert "[[version]]" in log.read_text()


@needs_limits
def test_a_named_pipe_is_written_to_and_stays_a_pipe(folder):
    os.mkfifo(pipe := folder / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"rows", force=True)
        assert (reader.read(), pipe.is_fifo()) == (b"rows", True)


def cells(data):
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0)


def test_a_sheet_holds_its_last_row_and_refuses_one_more():
    rows = [*[()] * 1_048_574, ("last",)]
    assert cells(workbook({"Results": (["site"], rows)})).end == (1_048_575, 0)
    with pytest.raises(InputError, match='sheet "Results": has 1,048,577 rows'):
        workbook({"Results": (["site"], iter([*rows, ("lost",)]))})


@pytest.mark.parametrize("fits", ["x" * 32_767, "💧" * 16_383 + "x"], ids=["ascii", "emoji"])
def test_a_cell_holds_its_last_character_and_refuses_one_more(fits):
    assert cells(workbook({"Audit": (["after"], [[fits]])})).to_python() == [["after"], [fits]]
    with pytest.raises(InputError, match='row 3, column "after": has 32,768 characters'):
        workbook({"Audit": (["id", "after"], [[1, ""], [2, fits + "x"]])})
