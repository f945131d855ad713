"""What is wrong with a database or its machine, in plain words."""

import sqlite3
from pathlib import Path

from sqlalchemy import Engine

from overstrength.masking import masked
from overstrength.store.locations import secrets_of
from overstrength.store.sqlite_files import unwritable

_GRANT = "connect as the database's owner, or have the owner grant this role the rights"
_ADVICE_BY_SQLSTATE = {
    "42501": _GRANT,
    "3F000": "the role needs USAGE and CREATE on a schema in its search_path",
    "25006": "it is a standby, or is set to be read-only",
    "22P05": "take a backup, and restore it into a database made with ENCODING 'UTF8'",
}
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_LACK_OF_RIGHTS = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)


class UnavailableError(OSError):
    """The database cannot be used. It is no `InputError`, so that no page shows its details."""

    def __init__(self, place: str, cause: str, advice: str = "") -> None:
        message = f"{place}: the database cannot be used ({cause})"
        super().__init__(f"{message}; {advice}" if advice else message)
        self.place = place
        self.cause = cause


class DamagedError(UnavailableError):
    """The file is not a database, or is no longer a whole one."""


def is_the_machines(error: BaseException, engine: Engine) -> bool:
    """Whether a driver's error comes of the set-up, and not of a mistake in our own SQL."""
    driver = engine.dialect.loaded_dbapi
    if isinstance(error, driver.OperationalError | driver.InterfaceError):
        return True
    return type(error) is driver.DatabaseError or _sqlstate(error) in _ADVICE_BY_SQLSTATE


def is_damage(error: BaseException) -> bool:
    return _sqlite_code(error) in _DAMAGE


def explained(error: BaseException, engine: Engine, place: str) -> UnavailableError:
    cause = masked(str(error), secrets_of(engine.url)).partition("\n")[0]
    if is_damage(error):
        return DamagedError(place, cause)
    if _sqlite_code(error) in _LACK_OF_RIGHTS:
        return UnavailableError(place, cause, _rights_needed(Path(place)))
    return UnavailableError(place, cause, _ADVICE_BY_SQLSTATE.get(_sqlstate(error), ""))


def _rights_needed(file: Path) -> str:
    if not (paths := unwritable(file)):
        return ""
    return (
        f"give this user the right to write to {' and '.join(map(str, paths))}. "
        "Never delete a -wal file, which may hold the newest records"
    )


def _sqlstate(error: BaseException) -> str:
    return getattr(error, "sqlstate", None) or ""


def _sqlite_code(error: BaseException) -> int:
    """The low byte of an extended code is its kind."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
