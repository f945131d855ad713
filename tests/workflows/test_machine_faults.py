"""A database that is set up badly just works, or says plainly what is wrong."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy.exc import IntegrityError

from overstrength.store.database import open_database
from overstrength.store.faults import UnavailableError
from overstrength.views.audit import find_audit_entries, verify
from overstrength.workflows import settings
from tests.command import run
from tests.machine import command, needs_permissions, needs_root, postgresql_server
from tests.utility import ADMINISTRATOR, add_results, execute, history, set_up


@pytest.fixture(scope="module")
def postgres():
    with postgresql_server() as server:
        server.execute("CREATE ROLE clerk LOGIN")
        yield server


def test_a_sql_ascii_database_keeps_and_finds_accented_text(postgres):
    postgres.execute("CREATE DATABASE ascii ENCODING 'SQL_ASCII' TEMPLATE template0")
    with closing(open_database(postgres.url("ascii"), create=True)) as db:
        set_up(db)
        add_results(db, "MH-1,Łódź,2025-06-02,grab,pH,7,pH", name="Été.csv")
        assert history(db)[-1]["sample"] == "Łódź"
        assert find_audit_entries(db, ADMINISTRATOR, "éTÉ").total == 1
        assert verify(db, ADMINISTRATOR).faults == ()


def test_text_that_the_encoding_lacks_is_explained(postgres):
    postgres.execute("CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0")
    run("init --db {}", postgres.url("latin"))
    done = run("settings utility=Łódź --db {}", postgres.url("latin"))
    assert (done.status, "ENCODING 'UTF8'" in done.err) == (2, True)


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_writers_take_turns_whatever_the_default_isolation(postgres, level):
    name = level.replace(" ", "_")
    postgres.execute(f"CREATE DATABASE {name}")
    postgres.execute(f"ALTER DATABASE {name} SET default_transaction_isolation = '{level}'")
    with closing(open_database(postgres.url(name), create=True)) as db:

        def write(n):
            settings.change_settings(db, ADMINISTRATOR, utility=f"Town {n}")

        with ThreadPoolExecutor(8) as pool:
            list(pool.map(write, range(32)))
        found = verify(db, ADMINISTRATOR)
    assert (found.faults, found.entries) == ((), 32)


def test_a_role_without_rights_is_told_so_at_every_step(postgres):
    def refusal(line):
        done = run(f"{line} --db {{}}", postgres.url("rights", role="clerk"))
        assert (done.status, done.err.count("\n")) == (2, 1)
        return done.err

    postgres.execute("CREATE DATABASE rights")
    postgres.execute("REVOKE ALL ON SCHEMA public FROM PUBLIC", "rights")
    assert "needs USAGE and CREATE on a schema" in refusal("init")
    postgres.execute("GRANT USAGE ON SCHEMA public TO clerk", "rights")
    assert "permission denied for schema public" in refusal("init")
    run("init --db {}", postgres.url("rights"))
    assert "permission denied for table alembic_version" in refusal("export audit")
    postgres.execute("GRANT SELECT ON ALL TABLES IN SCHEMA public TO clerk", "rights")
    assert "have the owner grant" in refusal("settings utility=Town")


def test_a_read_only_server_is_explained(postgres):
    postgres.execute("CREATE DATABASE standby")
    open_database(postgres.url("standby"), create=True).close()
    postgres.execute("ALTER DATABASE standby SET default_transaction_read_only = on")
    with closing(open_database(postgres.url("standby"))) as db, pytest.raises(UnavailableError):
        settings.change_settings(db, ADMINISTRATOR, utility="Town")


def test_init_shows_the_place_without_its_passwords(postgres):
    url = postgres.url("postgres", role="tests:hunter2") + "&password=hunter2"
    place = run("init --format json --db {}", url).json["database"]
    assert place.startswith("postgresql+psycopg://tests:***@/postgres?host=")
    assert place.endswith("&password=***")


def test_a_mistake_of_our_own_is_not_blamed_on_the_machine(db):
    with pytest.raises(IntegrityError):
        execute(db, "UPDATE account SET id = 1")


@pytest.fixture
def file():
    open_database(create=True).close()
    return Path(os.environ["OVERSTRENGTH_DB"])


@needs_permissions
def test_a_file_that_was_read_only_for_a_while_works_again(file):
    file.chmod(0o400)
    assert command("export", "audit").status == 0
    done = command("settings", "utility=Town")
    assert (done.status, f"the right to write to {file}" in done.err) == (2, True)
    file.chmod(0o600)
    assert "utility: Town" in command("settings", "utility=Town").out


@needs_root
def test_another_users_companion_files_are_named(file):
    file.chmod(0o444)
    command("export", "audit")
    file.chmod(0o600)
    for suffix in ("-wal", "-shm"):
        shutil.chown(f"{file}{suffix}", "nobody")
    done = command("settings", "utility=Town")
    assert (done.status, f"{file}-shm. Never delete a -wal file" in done.err) == (2, True)
