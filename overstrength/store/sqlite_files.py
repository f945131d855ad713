"""A SQLite database on disk: its file, and the `-wal` and `-shm` files beside it."""

import os
import sqlite3
import stat
from contextlib import closing, suppress
from pathlib import Path


def companions(file: Path) -> list[Path]:
    """The log, which holds the newest records while the database is in use, and its index."""
    return [Path(f"{os.path.realpath(file)}{suffix}") for suffix in ("-wal", "-shm")]


def unwritable(file: Path) -> list[Path]:
    """What this user would need to write to, and cannot."""
    needed = [file, *companions(file), Path(os.path.realpath(file)).parent]
    return [path for path in needed if os.access(path, os.F_OK) and not _can_write(path)]


def unlock_companions(file: Path) -> None:
    """Reading a read-only database leaves read-only companions, which outlast the file's mode."""
    if not _can_write(file):
        return
    for companion in companions(file):
        with suppress(OSError):  # It is not there, or is another user's, which a write will report.
            if not _can_write(companion):
                companion.chmod(stat.S_IMODE(file.stat().st_mode))


def copy_in_use(file: Path, copy: Path) -> None:
    """Copy one moment of a database, with what is still in its log, and leave it as it is."""
    log, _index = companions(file)
    if log.exists():
        access = "mode=ro"
    elif unwritable(file):  # As on a read-only disk, where SQLite could not make the companions.
        access = "immutable=1"
    else:  # Only a connection that may write removes the companions that it has made.
        access = "mode=rw"
    with (
        closing(sqlite3.connect(f"{file.absolute().as_uri()}?{access}", uri=True)) as source,
        closing(sqlite3.connect(copy)) as target,
    ):
        source.backup(target)


def _can_write(path: Path) -> bool:
    return os.access(path, os.W_OK)
