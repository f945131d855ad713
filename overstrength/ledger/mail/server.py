"""The settings of the utility's mail server."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Self

from lab import InputError, Problem
from lab.common.problems import attempt, located
from overstrength.ledger.mail.addresses import (
    email_address,
    host_name,
    is_this_machine,
    web_address,
)
from overstrength.store.tables import MailLogin, MailServer, Security
from overstrength.store.work import Snapshot, required

USUAL_PORTS: dict[Security, int] = {"starttls": 587, "tls": 465, "none": 25}
DEMO_SENDS_NOTHING = "the demo sends no email, so mail cannot be set up or tested here"


@dataclass(frozen=True)
class MailSettings:
    """All but the password, so that these can be shown and audited."""

    host: str = ""
    port: int = 0
    """Zero stands for the usual one."""
    security: Security = "starttls"
    user: str = ""
    sender: str = ""
    dashboard: str = ""

    @classmethod
    def of(cls, row: MailServer | None) -> Self:
        return cls(**row.model_dump(include={each.name for each in fields(cls)})) if row else cls()


@dataclass(frozen=True)
class MailAccess:
    settings: MailSettings
    password: str = field(repr=False)


def server_row(snapshot: Snapshot) -> MailServer | None:
    return next(iter(snapshot.all(MailServer)), None)


def stored_access(snapshot: Snapshot) -> MailAccess | None:
    """None while mail is off."""
    logins = snapshot.all(MailLogin)
    return MailAccess(MailSettings.of(server_row(snapshot)), logins[0].password) if logins else None


def checked_access(snapshot: Snapshot, typed: MailSettings, password: str) -> MailAccess:
    """What an administrator has entered. With no password, the saved one is meant."""
    if (row := server_row(snapshot)) and row.demo:
        raise InputError(DEMO_SENDS_NOTHING)
    settings = _checked(typed)
    if not settings.user:
        if password:
            raise InputError("a password needs the user name that goes with it")
        return MailAccess(settings, "")
    if settings.security == "none" and not is_this_machine(settings.host):
        raise InputError("the password would cross the network unencrypted; choose STARTTLS or TLS")
    password = password or _saved_password(snapshot, settings)
    if not ((login := settings.user + password).isascii() and login.isprintable()):
        raise InputError("the user name and password can hold only unaccented letters and signs")
    return MailAccess(settings, password)


def _checked(typed: MailSettings) -> MailSettings:
    if typed.security not in USUAL_PORTS:
        raise InputError(f'there is no security "{typed.security}" (expected starttls, tls, none)')
    if not 0 <= typed.port <= 65535:
        raise InputError("a port is a number from 1 to 65535")
    problems: list[Problem] = []
    host = attempt(problems, entered, typed.host, "the mail server", host_name)
    sender = attempt(problems, entered, typed.sender, "the sender", email_address)
    dashboard = attempt(problems, entered, typed.dashboard, "the dashboard's address", web_address)
    if not (host and sender and dashboard):
        raise InputError(*problems)
    port = typed.port or USUAL_PORTS[typed.security]
    return MailSettings(host, port, typed.security, typed.user.strip(), sender, dashboard)


def entered(typed: str, what: str, read: Callable[[str], str]) -> str:
    """One box of the form, which is named in any error."""
    text = required(typed, what)
    with located(what.capitalize()):
        return read(text)


def _saved_password(snapshot: Snapshot, settings: MailSettings) -> str:
    """It goes only to the server for which it was entered."""
    saved = stored_access(snapshot)
    if not (saved and saved.password):
        raise InputError(f'the password of "{settings.user}" is required')
    if replace(saved.settings, sender=settings.sender, dashboard=settings.dashboard) != settings:
        raise InputError("enter the password again, since the server or the user name has changed")
    return saved.password
