"""Where a database is: reading a path or a URL, and showing it without its secrets."""

import os
import re
from pathlib import Path
from urllib.parse import quote_plus

import platformdirs
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from lab import InputError
from overstrength.masking import MASK

MALFORMED = "the database URL is not of the form postgresql://user@host/name"

# Any other option's value is hidden, since it may be a password under a misspelt name.
_HARMLESS_OPTIONS = frozenset(
    {
        "application_name",
        "client_encoding",
        "connect_timeout",
        "dbname",
        "host",
        "hostaddr",
        "options",
        "port",
        "service",
        "sslcert",
        "sslmode",
        "sslrootcert",
        "target_session_attrs",
        "user",
    }
)
# postgresql:/ann:secret@host/name, or host=db password=secret. Neither should become a file's name.
_MEANT_FOR_A_SERVER = re.compile(r"^postgres(ql)?(\+\w+)?:|(^|\s)(host|dbname|password)\s*=")


def default_location() -> str:
    folder = platformdirs.user_data_path("overstrength", appauthor=False)
    return os.environ.get("OVERSTRENGTH_DB") or str(folder / "overstrength.db")


def url_of(location: str) -> URL:
    """No refusal repeats the location, which may hold a password."""
    if "://" not in location:
        if _MEANT_FOR_A_SERVER.search(location):
            raise InputError(MALFORMED)
        return URL.create("sqlite", database=str(Path(location).expanduser().absolute()))
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        raise InputError(MALFORMED) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        if _splits_its_password(location, url):
            raise InputError("in the database URL, write each @ of the password as %40")
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database:
        return url_of(url.database)
    raise InputError("the database should be a file's path, or a postgresql:// URL")


def _splits_its_password(location: str, url: URL) -> bool:
    """Whether part of the password was taken for the host, which messages would then show."""
    if not url.password:
        return False
    if "password=" in url.password:  # postgresql://ann@db:5432/name?password=p@ss
        return True
    from_the_password = location.split(":", 2)[2]  # postgresql://ann:p@ss@db/name
    before_the_options = re.split(r"\?\w+=", from_the_password)[0]  # ...?sslmode=require
    return before_the_options.count("@") > 1


def shown(url: URL) -> str:
    """A server's URL, with its secrets masked."""
    hidden = dict.fromkeys(url.query.keys() - _HARMLESS_OPTIONS, MASK)
    text = url.update_query_dict(hidden).render_as_string(hide_password=True)
    return text.replace(quote_plus(MASK), MASK)


def secrets_of(url: URL) -> list[str]:
    """The passwords that the driver is given, and so might repeat."""
    secrets = [url.password or "", os.environ.get("PGPASSWORD", "")]
    for option, values in url.normalized_query.items():
        if "password" in option:
            secrets += values
    return secrets
