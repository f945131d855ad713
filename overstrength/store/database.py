"""Opening a database, and reading or writing in one transaction."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, text
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlmodel import Session

from lab import InputError, Problem
from overstrength.access import Actor, Role
from overstrength.store import faults, locations
from overstrength.store.migrations import REVISIONS
from overstrength.store.sqlite_files import unlock_companions
from overstrength.store.work import Snapshot, Work

_SECONDS_TO_WAIT_FOR_A_WRITER = 300
_SECONDS_TO_WAIT_FOR_A_SERVER = 10
_WRITERS_LOCK = 0x6F766572


class NewerFormatError(InputError):
    """The database was written by a later release."""


@dataclass(frozen=True)
class Database:
    engine: Engine
    clock: Callable[[], datetime] = lambda: datetime.now(UTC)
    tell: Callable[[str], None] = lambda _notice: None
    """Passes on to whoever is at work what their change led to, once it is saved."""

    @property
    def place(self) -> str:
        """Where it is, without any password."""
        return str(self.file or locations.shown(self.engine.url))

    @property
    def file(self) -> Path | None:
        url = self.engine.url
        return Path(url.database or "") if url.get_backend_name() == "sqlite" else None

    @contextmanager
    def transaction(self, *, write: bool) -> Iterator[Connection]:
        """Readers each see one moment. Writers take turns, as the audit chain needs."""
        with self._connection() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
            elif write:
                # At any stricter level, a writer would not see the work of those it waited for.
                connection.execute(text("SET TRANSACTION ISOLATION LEVEL READ COMMITTED"))
                connection.execute(text(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})"))
            else:
                connection.execute(text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"))
            yield connection
            if write:
                connection.commit()

    @contextmanager
    def snapshot(self, actor: Actor, *roles: Role) -> Iterator[Snapshot]:
        """Read as someone who must hold one of the roles."""
        actor.require(*roles)
        with self.transaction(write=False) as connection, _session(connection) as session:
            yield Snapshot(session, actor, self.clock())

    @contextmanager
    def work(self, actor: Actor, *roles: Role) -> Iterator[Work]:
        """Write as someone who must hold one of the roles: all of it, or on any error none."""
        actor.require(*roles)
        with self.transaction(write=True) as connection, _session(connection) as session:
            work = Work(session, actor, self.clock())
            yield work
            work.write_audit_entries()
        for notice in dict.fromkeys(work.notices):
            self.tell(notice)

    @contextmanager
    def rehearsal(self, actor: Actor, *roles: Role) -> Iterator[Work]:
        """Write as in `work`, and then keep none of it. That shows just what a change would do."""
        actor.require(*roles)
        with self.transaction(write=True) as connection, _session(connection) as session:
            yield Work(session, actor, self.clock())
            connection.rollback()

    def close(self) -> None:
        self.engine.dispose()

    def set_journal_mode(self, mode: str) -> None:
        """For SQLite only."""
        with self._connection() as connection:
            connection.exec_driver_sql(f"PRAGMA journal_mode = {mode}")

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        """A fault of the machine comes out as an `UnavailableError`."""
        connected = False
        try:
            with self.engine.connect() as connection:
                connected = True
                yield connection
        except PoolTimeoutError:
            raise faults.UnavailableError(self.place, "every connection is busy") from None
        except (DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            original = getattr(error, "orig", error)  # Bulk work uses the driver directly.
            if connected and not faults.is_the_machines(original, self.engine):
                raise
            if self.file:  # A connection that was opened read-only would stay so.
                self.engine.dispose()
            raise faults.explained(original, self.engine, self.place) from None


def _session(connection: Connection) -> Session:
    return Session(connection, autoflush=False, expire_on_commit=False)


def connect(location: str | Path | None = None) -> Database:
    """Point at a SQLite path or a PostgreSQL URL, without looking at what is there."""
    url = locations.url_of(str(location or locations.default_location()))
    if url.get_backend_name() == "sqlite":
        return Database(_sqlite_engine(url))
    return Database(_postgresql_engine(url))


def _sqlite_engine(url: URL) -> Engine:
    options = {"timeout": _SECONDS_TO_WAIT_FOR_A_WRITER, "isolation_level": None}
    engine = create_engine(url, connect_args=options, max_overflow=-1, hide_parameters=True)
    event.listen(engine, "do_connect", lambda *_: unlock_companions(Path(url.database or "")))
    event.listen(engine, "connect", _set_up_sqlite)
    return engine


def _postgresql_engine(url: URL) -> Engine:
    options: dict[str, object] = {
        # Speed: a prepared statement gets a generic plan, which is poor for a list of sites.
        # Loading a year's results at 10,000 sites takes the server 2.2 s instead of 33 s.
        "prepare_threshold": None,
        # Otherwise a SQL_ASCII database gives bytes in place of text.
        "client_encoding": "utf8",
    }
    if "connect_timeout" not in url.query and "PGCONNECT_TIMEOUT" not in os.environ:
        options["connect_timeout"] = _SECONDS_TO_WAIT_FOR_A_SERVER
    try:
        return create_engine(
            url, connect_args=options, pool_pre_ping=True, max_overflow=20, hide_parameters=True
        )
    except ArgumentError:
        raise InputError(locations.MALFORMED) from None
    except ImportError:
        raise InputError('PostgreSQL needs the extra: pip install ".[postgres]"') from None


def _set_up_sqlite(connection: Any, _record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    # Speed: with 64 MB of pages, finding 200,000 results in a million takes 0.5 s and not 0.7 s.
    connection.execute("PRAGMA cache_size = -65536")
    # Sorting then needs no temporary folder, which may be full or read-only.
    connection.execute("PRAGMA temp_store = MEMORY")


def revision(database: Database) -> str | None:
    """The database's format, or None when there is nothing there yet."""
    if database.file and not database.file.exists():
        return None
    with database.transaction(write=False) as connection:
        tables = inspect(connection).get_table_names()
        if not tables:
            return None
        if not {"alembic_version", "auditentry"} <= set(tables):
            raise InputError(Problem(database.place, "holds some other program's tables"))
        found = str(connection.scalar(text("SELECT version_num FROM alembic_version")))
    if found not in REVISIONS:
        cause = f"was written by a newer overstrength (format {found}); upgrade this one to open it"
        raise NewerFormatError(Problem(database.place, cause))
    return found


def open_database(location: str | Path | None = None, *, create: bool = False) -> Database:
    """Open a database, bringing an older format up to date. With `create`, make it if need be."""
    database = connect(location)
    try:
        found = revision(database)
        if found is None and not create:
            cause = "there is no database here; `overstrength init` makes one"
            raise InputError(Problem(database.place, cause))
        if found != REVISIONS[-1]:
            _migrate(database)
    except BaseException:
        database.close()
        raise
    return database


def make_folder_for(file: Path) -> None:
    with _making(file):
        file.parent.mkdir(parents=True, exist_ok=True)


@contextmanager
def _making(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(Problem(str(file), f"cannot be made ({error.strerror})")) from None


def _migrate(database: Database) -> None:
    from alembic import command
    from alembic.config import Config

    if database.file:
        make_folder_for(database.file)
        if not database.file.exists():
            with _making(database.file):
                database.file.touch(mode=0o600)
        database.set_journal_mode("WAL")
    config = Config()
    config.set_main_option("script_location", "overstrength.store:migrations")
    with database.transaction(write=True) as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
