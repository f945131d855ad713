"""Keeping copies of the records, and restoring them."""

import os
import sqlite3
import tempfile
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, Table, delete, func, select
from sqlmodel import SQLModel

from lab import InputError, Problem
from overstrength.access import Actor, Role
from overstrength.store.audit import audit_faults
from overstrength.store.bulk import Columns, insert_columns
from overstrength.store.database import (
    Database,
    NewerFormatError,
    connect,
    make_folder_for,
    open_database,
    revision,
)
from overstrength.store.faults import DamagedError, UnavailableError, is_damage
from overstrength.store.sqlite_files import companions, copy_in_use
from overstrength.store.tables import AuditEntry, FailedSignIn, MailLogin, PasswordLink, SignIn
from overstrength.store.tables.base import table_of
from overstrength.whole_files import whole_file

_ROWS_AT_A_TIME = 10_000
_NOT_A_BACKUP = "is not a backup, or is damaged"
_NEVER_COPIED = {
    table_of(SignIn),
    table_of(FailedSignIn),
    table_of(PasswordLink),
    table_of(MailLogin),
}


def backup(db: Database, actor: Actor, path: Path, *, force: bool = False) -> None:
    """Copy one moment of the database, while it is in use, into a SQLite file."""
    actor.require(Role.ADMINISTRATOR)
    _refuse_same_file(db, path)
    _write_file(db, path, force=force, journal_mode="DELETE")  # One file, even while it is read.


def restore(location: str | Path | None, actor: Actor, path: Path, *, force: bool = False) -> None:
    """Make a database hold what a backup does. One that holds records is replaced only by force."""
    actor.require(Role.ADMINISTRATOR)
    with closing(connect(location)) as db:
        _refuse_same_file(db, path)
        with _opened_copy(path) as copy:
            with copy.transaction(write=False) as connection:
                faults = list(audit_faults(connection))
            if faults and not force:
                cause = (
                    "fails verification; --force restores it as it is, in place of any records "
                    "that the database holds, so back those up first"
                )
                raise InputError(Problem(str(path), cause), *faults)
            if db.file and (not db.file.exists() or (force and _is_beyond_use(db))):
                _set_aside(db, db.file)
                make_folder_for(db.file)
                _write_file(copy, Path(os.path.realpath(db.file)), journal_mode="WAL")
            else:
                _replace_records(copy, location, force=force)


def _write_file(source: Database, path: Path, *, journal_mode: str, force: bool = False) -> None:
    with whole_file(path, force=force, private=True) as draft:
        try:
            with closing(open_database(draft, create=True)) as copy:
                copy.set_journal_mode("DELETE")  # A log that a full disk left behind would be lost.
                with copy.transaction(write=True) as target:
                    _copy(source, target)
                copy.set_journal_mode(journal_mode)
        except UnavailableError as error:
            if error.place == source.place:
                raise
            raise InputError(Problem(str(path), f"cannot be written ({error.cause})")) from None


def _replace_records(source: Database, location: str | Path | None, *, force: bool) -> None:
    with closing(open_database(location, create=True)) as db, db.transaction(write=True) as target:
        if target.scalar(select(func.count()).select_from(table_of(AuditEntry))) and not force:
            cause = "holds records; --force replaces them all for good, so back them up first"
            raise InputError(Problem(db.place, cause))
        for table in reversed(SQLModel.metadata.sorted_tables):
            target.execute(delete(table))
        _copy(source, target)


@contextmanager
def _opened_copy(path: Path) -> Iterator[Database]:
    """An older backup is brought up to date in a copy, so that the file itself stays as it is."""
    with tempfile.TemporaryDirectory(prefix="overstrength-") as folder:
        copy = Path(folder, "backup.db")
        _take_copy(path, copy)
        try:
            with closing(_open_as_backup(copy, path)) as db:
                yield db
        except DamagedError as error:
            if error.place != str(copy):
                raise
            raise InputError(Problem(str(path), _NOT_A_BACKUP)) from None


def _take_copy(path: Path, copy: Path) -> None:
    if not path.is_file():
        raise InputError(Problem(str(path), "cannot be read (there is no such file)"))
    if not os.access(path, os.R_OK):
        raise InputError(Problem(str(path), "cannot be read (this user has no right to)"))
    try:
        copy_in_use(path, copy)
    except sqlite3.Error as error:
        if is_damage(error):
            raise InputError(Problem(str(path), _NOT_A_BACKUP)) from None
        cause = f"cannot be copied to {tempfile.gettempdir()} for checking ({error})"
        raise InputError(Problem(str(path), cause)) from None


def _open_as_backup(copy: Path, path: Path) -> Database:
    try:
        return open_database(copy)
    except NewerFormatError as error:
        raise InputError(Problem(str(path), error.problems[0].cause)) from None
    except InputError:
        raise InputError(Problem(str(path), _NOT_A_BACKUP)) from None


def _is_beyond_use(db: Database) -> bool:
    """Damaged, or not in a format of ours. One that is only locked or read-only is neither."""
    try:
        revision(db)
    except (DamagedError, InputError):
        return True
    return False


def _set_aside(db: Database, file: Path) -> None:
    """Rename whatever is left of a database. It is never deleted."""
    db.close()
    stamp = f"{db.clock():%Y%m%d%H%M%S}"
    parts = [Path(os.path.realpath(file)), *companions(file)]
    for part, suffix in zip(parts, ("", "-wal", "-shm"), strict=True):
        if part.exists():
            part.rename(f"{parts[0]}.replaced-{stamp}{suffix}")


def _refuse_same_file(db: Database, path: Path) -> None:
    if db.file and path.resolve() in (db.file.resolve(), *companions(db.file)):
        raise InputError(Problem(str(path), "is the database itself"))


def _copy(source: Database, target: Connection) -> None:
    with closing(_blocks(source)) as blocks:
        for table, columns in blocks:
            insert_columns(target, table, columns)


def _blocks(db: Database) -> Generator[tuple[Table, Columns], None, None]:
    """The records as of one moment. A fault in reading them is reported as this database's."""
    tables = [table for table in SQLModel.metadata.sorted_tables if table not in _NEVER_COPIED]
    with db.transaction(write=False) as source:
        for table in tables:
            last_id = source.scalar(select(func.max(table.c.id))) or 0
            for first in range(0, last_id + 1, _ROWS_AT_A_TIME):
                block = table.c.id.between(first, first + _ROWS_AT_A_TIME - 1)
                if rows := source.execute(select(table).where(block)).all():
                    columns = zip(*rows, strict=True)
                    yield table, dict(zip(table.c.keys(), columns, strict=True))
