"""Keeping copies of the records, and restoring them."""

import shutil
import tempfile
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, Table, delete, func, select
from sqlmodel import SQLModel

from lab import InputError, Problem
from overstrength.access import Actor, Role
from overstrength.store.bulk import insert_columns
from overstrength.store.database import Database, connect, open_database, revision
from overstrength.store.tables import AuditEntry, FailedSignIn, SignIn
from overstrength.store.trail import trail_faults
from overstrength.store.work import table_of

_ROWS_AT_A_TIME = 10_000


def backup(db: Database, actor: Actor, path: Path, *, force: bool = False) -> None:
    """Copy one moment of the database, while it is in use, into a SQLite file."""
    actor.require(Role.ADMINISTRATOR)
    _refuse_same_file(db, path)
    if path.exists() and not force:
        raise InputError(Problem(str(path), "exists already; --force replaces it"))
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
            with closing(open_database(draft := Path(folder, "backup.db"), create=True)) as copy:
                with db.transaction(write=False) as source, copy.transaction(write=True) as target:
                    _copy(source, target)
                with copy.engine.connect() as connection:  # So that it is one file, even when read.
                    connection.exec_driver_sql("PRAGMA journal_mode = DELETE")
            draft.replace(path)
    except OSError as error:
        raise InputError(Problem(str(path), f"cannot be written ({error.strerror})")) from None


def restore(location: str | Path | None, actor: Actor, path: Path, *, force: bool = False) -> None:
    """Make a database hold what a backup does. One that holds records is replaced only by force."""
    actor.require(Role.ADMINISTRATOR)
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(_opened_copy(path, Path(folder))) as copy,
        copy.transaction(write=False) as source,
    ):
        if (faults := list(trail_faults(source))) and not force:
            cause = "fails verification; --force restores it as it is"
            raise InputError(Problem(str(path), cause), *faults)
        with closing(_target(location, path, force)) as db, db.transaction(write=True) as target:
            if target.scalar(select(func.count()).select_from(table_of(AuditEntry))) and not force:
                raise InputError(Problem(db.place, "holds records; --force replaces them all"))
            for table in reversed(SQLModel.metadata.sorted_tables):
                target.execute(delete(table))
            _copy(source, target)


def _opened_copy(path: Path, folder: Path) -> Database:
    """An older backup is brought up to date in a copy, so that the file itself stays as it is."""
    try:
        copy = shutil.copyfile(path, folder / "backup.db")
        return open_database(copy)
    except OSError as error:
        raise InputError(Problem(str(path), f"cannot be read ({error.strerror})")) from None
    except InputError as error:
        cause = error.problems[0].cause
        raise InputError(
            Problem(str(path), cause if "newer" in cause else "is not a backup")
        ) from None


def _target(location: str | Path | None, backup_path: Path, force: bool) -> Database:
    """With `force`, a file too damaged to open is set aside, and not deleted."""
    with closing(connect(location)) as db:
        _refuse_same_file(db, backup_path)
        try:
            revision(db)
        except InputError:
            if not (force and db.file and db.file.is_file()):
                raise
            db.close()
            stamp = f"{db.clock():%Y%m%d%H%M%S}"
            for suffix in ("", "-wal", "-shm"):
                if (part := Path(f"{db.file}{suffix}")).exists():
                    part.rename(f"{db.file}.replaced-{stamp}{suffix}")
    return open_database(location, create=True)


def _refuse_same_file(db: Database, path: Path) -> None:
    if db.file and db.file.resolve() == path.resolve():
        raise InputError(Problem(str(path), "is the database itself"))


def _copy(source: Connection, target: Connection) -> None:
    passing: set[Table] = {table_of(SignIn), table_of(FailedSignIn)}
    for table in (table for table in SQLModel.metadata.sorted_tables if table not in passing):
        last_id = source.scalar(select(func.max(table.c.id))) or 0
        for first in range(0, last_id + 1, _ROWS_AT_A_TIME):
            block = table.c.id.between(first, first + _ROWS_AT_A_TIME - 1)
            if rows := source.execute(select(table).where(block)).all():
                insert_columns(
                    target, table, dict(zip(table.c.keys(), zip(*rows, strict=True), strict=True))
                )
