import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlmodel import SQLModel

from lab import InputError
from overstrength.store.database import REVISIONS, open_database
from overstrength.store.faults import UnavailableError
from overstrength.views import exports
from overstrength.views.audit import verify
from overstrength.workflows import added_charges, backups
from tests.machine import command, needs_limits, needs_permissions
from tests.utility import (
    ADMINISTRATOR,
    HEADER,
    OFFICER,
    add_results,
    execute,
    history,
    set_up,
    totals,
)


def everything(db):
    return history(db), exports.export_bills(db, OFFICER), exports.export_audit(db, OFFICER)


def test_a_backup_restores_whole_and_never_over_records_unasked(
    billed, location, new_location, tmp_path
):
    backups.backup(billed, ADMINISTRATOR, copy := tmp_path / "backup.db")
    as_backed_up = everything(billed)
    with pytest.raises(InputError, match="exists already"):
        backups.backup(billed, ADMINISTRATOR, copy)

    backups.restore(elsewhere := new_location(), ADMINISTRATOR, copy)
    with closing(open_database(elsewhere)) as restored:
        assert everything(restored) == as_backed_up
        add_results(restored, "MH-1,G1,2025-06-02,grab,pH,7,pH")
        assert verify(restored, OFFICER).faults == ()

    add_results(billed, "MH-1,G1,2025-06-02,grab,pH,7,pH")
    with pytest.raises(InputError, match="holds records"):
        backups.restore(location, ADMINISTRATOR, copy)
    assert len(history(billed)) == 9
    backups.restore(location, ADMINISTRATOR, copy, force=True)
    assert everything(billed) == as_backed_up


@pytest.mark.parametrize("content", [b"", b"not a database at all" * 99])
def test_what_is_not_a_backup_is_refused_even_by_force(db, location, tmp_path, content):
    (tmp_path / "junk.db").write_bytes(content)
    with pytest.raises(InputError, match="is not a backup"):
        backups.restore(location, ADMINISTRATOR, tmp_path / "junk.db", force=True)
    assert len(history(db)) == 8


@pytest.fixture
def in_use(tmp_path):
    """A SQLite database that is open, with all of its records still in the -wal file."""
    open_database(tmp_path / "town.db", create=True).close()
    with closing(open_database(tmp_path / "town.db")) as db:
        set_up(db)
        assert (tmp_path / "town.db-wal").stat().st_size
        yield db


@pytest.mark.parametrize("name", ["town.db", "a link?.db"])
def test_restoring_from_a_database_in_use_loses_nothing(in_use, location, tmp_path, name):
    (tmp_path / "a link?.db").symlink_to("town.db")
    backups.restore(location, ADMINISTRATOR, tmp_path / name)
    with closing(open_database(location)) as restored:
        assert everything(restored) == everything(in_use)


@needs_permissions
@pytest.mark.parametrize("mode", [0o600, 0o400])
def test_restoring_leaves_its_source_as_it_was(in_use, tmp_path, mode):
    in_use.close()
    in_use.file.chmod(mode)
    before = in_use.file.read_bytes()
    assert command("restore", in_use.file, "--db", tmp_path / "new" / "copy.db").status == 0
    assert [path.name for path in tmp_path.glob("town.db*")] == ["town.db"]
    assert in_use.file.read_bytes() == before
    with closing(sqlite3.connect(tmp_path / "new" / "copy.db")) as restored:
        assert restored.execute("PRAGMA journal_mode").fetchone() == ("wal",)


def test_a_backup_that_was_cut_short_is_refused(in_use, tmp_path):
    backups.backup(in_use, ADMINISTRATOR, copy := tmp_path / "backup.db")
    copy.write_bytes(copy.read_bytes()[:100_000])
    with pytest.raises(InputError, match=r"backup\.db: is not a backup, or is damaged"):
        backups.restore(tmp_path / "new.db", ADMINISTRATOR, copy, force=True)
    assert not (tmp_path / "new.db").exists()


def test_a_damaged_database_is_set_aside_only_by_force(in_use, tmp_path):
    (damaged := tmp_path / "damaged.db").write_bytes(junk := b"not a database at all" * 99)
    with pytest.raises(UnavailableError, match="not a database"):
        backups.restore(damaged, ADMINISTRATOR, in_use.file)
    backups.restore(damaged, ADMINISTRATOR, in_use.file, force=True)
    assert [path.read_bytes() for path in tmp_path.glob("damaged.db.replaced-*")] == [junk]
    with closing(open_database(damaged)) as restored:
        assert everything(restored) == everything(in_use)


def test_a_backup_never_replaces_a_database_in_use(db, in_use, tmp_path):
    with pytest.raises(InputError, match="is a database in use"):
        backups.backup(db, ADMINISTRATOR, in_use.file, force=True)
    with pytest.raises(InputError, match="is the database itself"):
        backups.backup(in_use, ADMINISTRATOR, tmp_path / "town.db-wal", force=True)


@needs_limits
def test_a_full_disk_keeps_the_old_backup(in_use, tmp_path):
    (folder := tmp_path / "backups").mkdir()
    (old := folder / "old.db").write_text("old")
    done = command("backup", old, "--force", "--db", in_use.file, largest_file=100_000)
    assert (done.status, done.err.startswith(f"{old}: cannot be written")) == (2, True)
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"old.db": "old"}


def test_a_backup_taken_during_an_import_holds_none_of_it(db, tmp_path):
    def back_up_once_rows_are_written(task, _done):
        if task == "Saving":
            backups.backup(db, ADMINISTRATOR, tmp_path / "backup.db")

    add_results(db, "MH-1,G1,2025-06-02,grab,pH,2,pH", progress=back_up_once_rows_are_written)
    with closing(open_database(tmp_path / "backup.db")) as copy:
        assert (len(history(copy)), verify(copy, OFFICER).faults) == (8, ())


KILLED = """
import os, signal, sys
from overstrength.cli import main
from overstrength.store.work import Work

write_audit_entries = Work.write_audit_entries

def die_with_everything_written(work):
    write_audit_entries(work)
    os.kill(os.getpid(), signal.SIGKILL)

Work.write_audit_entries = die_with_everything_written
main()
"""


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs POSIX signals")
@pytest.mark.parametrize("line", ["import results {}", "bill --period 2025-06 --issue"])
def test_a_killed_run_leaves_nothing_half_written(db, location, tmp_path, line):
    rows = "".join(f"MH-1,K{n},2025-04-01,grab,Zinc,2,mg/L\n" for n in range(3000))
    (path := tmp_path / "big.csv").write_text(HEADER + rows)
    before = everything(db)
    words = [*(word.format(path) for word in line.split()), "--db", location]
    assert subprocess.run([sys.executable, "-c", KILLED, *words]).returncode == -signal.SIGKILL
    assert everything(db) == before
    subprocess.run([sys.executable, "-m", "overstrength", *words], check=True, capture_output=True)
    assert everything(db) != before


def test_three_processes_issuing_at_once_bill_each_account_once(db, location):
    words = [
        sys.executable,
        "-m",
        "overstrength",
        "bill",
        "--period",
        "2025-06",
        "--issue",
        "--db",
        location,
    ]
    processes = [subprocess.Popen(words, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert [fields["number"] for fields, _ in exports.export_bills(db, OFFICER)] == [
        "B-000001",
        "B-000002",
    ]


def test_concurrent_writers_lose_nothing(db):
    def write(n):
        add_results(db, f"MH-1,T{n},2025-06-02,grab,pH,7,pH", name=f"{n}.csv")
        added_charges.add_fee(db, OFFICER, "002", date(2025, 6, 2), f"Fee {n}", Decimal(1))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, range(16)))
    assert (len(history(db)), totals(db)["002"]) == (24, "339.40")


def test_the_migrations_make_exactly_the_tables_that_the_code_expects(empty):
    config = Config()
    config.set_main_option("script_location", "overstrength.store:migrations")
    scripts = ScriptDirectory.from_config(config).walk_revisions()
    assert tuple(reversed([script.revision for script in scripts])) == REVISIONS
    with empty.transaction(write=False) as connection:
        assert compare_metadata(MigrationContext.configure(connection), SQLModel.metadata) == []


def test_a_database_from_a_newer_version_is_refused(empty, location):
    execute(empty, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer overstrength"):
        open_database(location, create=True)
