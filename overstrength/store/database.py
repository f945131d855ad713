"""Opening a database, and reading or writing in one transaction."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import platformdirs
from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url, text
from sqlalchemy.exc import ArgumentError, DatabaseError, OperationalError
from sqlmodel import Session

from lab import InputError, Problem
from overstrength.access import Actor, Role
from overstrength.store.migrations import REVISIONS
from overstrength.store.work import View, Work

_SECONDS_TO_WAIT_FOR_A_WRITER = 300
_WRITERS_LOCK = 0x6F766572


@dataclass(frozen=True)
class Database:
    engine: Engine
    clock: Callable[[], datetime] = lambda: datetime.now(UTC)

    @property
    def place(self) -> str:
        """Where it is, without any password."""
        return str(self.file or self.engine.url.render_as_string(hide_password=True))

    @property
    def file(self) -> Path | None:
        url = self.engine.url
        return Path(url.database or "") if url.get_backend_name() == "sqlite" else None

    @contextmanager
    def transaction(self, *, write: bool) -> Iterator[Connection]:
        """Readers each see one moment. Writers take turns, as the audit chain needs."""
        try:
            with self.engine.connect() as connection:
                if self.file:
                    connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
                elif write:
                    connection.execute(text(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})"))
                else:
                    connection.execute(text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"))
                yield connection
                if write:
                    connection.commit()
        except DatabaseError as error:
            if type(error) not in (DatabaseError, OperationalError):
                raise
            cause = str(error.orig).splitlines()[0]
            raise InputError(
                Problem(self.place, f"the database cannot be used ({cause})")
            ) from None

    @contextmanager
    def view(self, actor: Actor, *roles: Role) -> Iterator[View]:
        """Read as someone who must hold one of the roles."""
        actor.require(*roles)
        with self.transaction(write=False) as connection, _session(connection) as session:
            yield View(session, actor, self.clock())

    @contextmanager
    def work(self, actor: Actor, *roles: Role) -> Iterator[Work]:
        """Write as someone who must hold one of the roles: all of it, or on any error none."""
        actor.require(*roles)
        with self.transaction(write=True) as connection, _session(connection) as session:
            work = Work(session, actor, self.clock())
            yield work
            work.write_trail()

    def close(self) -> None:
        self.engine.dispose()


def _session(connection: Connection) -> Session:
    return Session(connection, autoflush=False, expire_on_commit=False)


def default_location() -> str:
    folder = platformdirs.user_data_path("overstrength", appauthor=False)
    return os.environ.get("OVERSTRENGTH_DB") or str(folder / "overstrength.db")


def connect(location: str | Path | None = None) -> Database:
    """Point at a SQLite path or a PostgreSQL URL, without looking at what is there."""
    url = _url(str(location or default_location()))
    if url.get_backend_name() == "sqlite":
        options = {"timeout": _SECONDS_TO_WAIT_FOR_A_WRITER, "isolation_level": None}
        engine = create_engine(url, connect_args=options, max_overflow=-1)
        event.listen(engine, "connect", _set_up_sqlite)
        return Database(engine)
    try:
        # A prepared statement gets a generic plan, which is many times slower for a list of sites.
        unprepared = {"prepare_threshold": None}
        engine = create_engine(url, connect_args=unprepared, pool_pre_ping=True, max_overflow=20)
        return Database(engine)
    except ImportError:
        raise InputError('PostgreSQL needs the extra: pip install ".[postgres]"') from None


def _url(location: str) -> URL:
    if "://" not in location:
        return URL.create("sqlite", database=str(Path(location).expanduser().absolute()))
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        raise InputError(
            "the database URL is not of the form postgresql://user@host/name"
        ) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database:
        return _url(url.database)
    raise InputError("the database should be a file's path, or a postgresql:// URL")


def _set_up_sqlite(connection: Any, _record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA cache_size = -65536")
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
        raise InputError(Problem(database.place, cause))
    return found


def open_database(location: str | Path | None = None, *, create: bool = False) -> Database:
    """Open a database, bringing an older format up to date. With `create`, make it if need be."""
    database = connect(location)
    found = revision(database)
    if found is None and not create:
        cause = "there is no database here; `overstrength init` makes one"
        raise InputError(Problem(database.place, cause))
    if found != REVISIONS[-1]:
        _migrate(database)
    return database


def _migrate(database: Database) -> None:
    from alembic import command
    from alembic.config import Config

    if database.file:
        try:
            database.file.parent.mkdir(parents=True, exist_ok=True)
            database.file.touch(mode=0o600)
        except OSError as error:
            raise InputError(
                Problem(database.place, f"cannot be made ({error.strerror})")
            ) from None
        with database.engine.connect() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
    config = Config()
    config.set_main_option("script_location", "overstrength.store:migrations")
    with database.transaction(write=True) as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
