"""Signing in and out. A sign-in lives on the server; the browser holds only a random token."""

import logging
import secrets
from datetime import timedelta
from functools import cache

from argon2.exceptions import InvalidHashError, VerificationError
from sqlmodel import col

from overstrength.access import Actor, NotAllowedError, Role
from overstrength.ledger.users import (
    DOORKEEPER,
    actor_of,
    find_user,
    holder_of,
    known_user,
    token_hash,
)
from overstrength.store.database import Database
from overstrength.store.tables import FailedSignIn, Password, SignIn, User
from overstrength.workflows.users import HASHER, SHORTEST_PASSWORD, store_email, store_password

LIFETIME = timedelta(hours=12)
MOST_FAILURES = 5
LOCK_OUT = timedelta(minutes=15)

_LOG = logging.getLogger(__name__)
_LOG.addHandler(logging.NullHandler())  # Nothing is printed unless a program sets logging up.


class ThrottledError(NotAllowedError):
    """Too many attempts have failed lately."""


def sign_in(db: Database, name: str, password: str, *, address: str = "") -> str:
    """Check a password, and return the token of a new sign-in. `address` is for the log."""
    return _start(db, _authenticate(db, name, password, address), address)


def sign_in_as(db: Database, actor: Actor, name: str) -> str:
    """A sign-in with no password, on an administrator's authority. The demo's entry uses it."""
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        user = find_user(snapshot, name)
    if not (user and user.active):
        raise NotAllowedError(f'there is no active user "{name}"')
    return _start(db, user)


def _start(db: Database, user: User, address: str = "") -> str:
    token = secrets.token_urlsafe(32)
    with db.work(actor_of(user), *Role) as work:
        work.clear(FailedSignIn, col(FailedSignIn.name) == user.name)
        work.clear(SignIn, col(SignIn.expires) <= work.now)
        work.add(SignIn(user_id=user.id, token_hash=token_hash(token), expires=work.now + LIFETIME))
        work.audit("signed in", user.name)
    _LOG.info("signed in: %s", _who(user.name, user, address))
    return token


def sign_out(db: Database, token: str) -> None:
    with db.snapshot(DOORKEEPER, Role.ADMINISTRATOR) as snapshot:
        actor = holder_of(snapshot, token)
    if actor:
        with db.work(actor, *Role) as work:
            work.clear(SignIn, col(SignIn.token_hash) == token_hash(token))
            work.audit("signed out", actor.name)
        _LOG.info("signed out: %r", actor.name)


def change_own_password(db: Database, actor: Actor, current: str, new: str) -> None:
    """Anyone can change their own password, which signs them out everywhere."""
    user = _authenticate(db, actor.name, current)
    with db.work(actor, *Role) as work:
        store_password(work, user, new)


def change_own_email(db: Database, actor: Actor, password: str, email: str) -> None:
    """It takes the password, since whoever reads that mailbox can choose a new one."""
    _authenticate(db, actor.name, password)
    with db.work(actor, *Role) as work:
        user = known_user(work, actor.name)
        before = user.email
        work.clear(FailedSignIn, col(FailedSignIn.name) == user.name)
        store_email(work, user, email)
        work.audit("changed an email address", user.name, before=before, after=user.email)


def _authenticate(db: Database, name: str, password: str, address: str = "") -> User:
    """Each attempt is counted as failed before it is checked, so parallel guesses gain nothing."""
    name = name.strip().lower().replace("\0", "")[:100]
    with db.work(DOORKEEPER, Role.ADMINISTRATOR) as work:
        work.clear(FailedSignIn, col(FailedSignIn.at) <= work.now - LOCK_OUT)
        user = find_user(work, name)
        who = _who(name, user, address)
        failures = len(work.all(FailedSignIn, col(FailedSignIn.name) == name))
        if failures >= MOST_FAILURES:
            _LOG.warning("sign-in refused while locked out: %s", who)
            minutes = LOCK_OUT // timedelta(minutes=1)
            raise ThrottledError(f"too many failed attempts; try again in {minutes} minutes")
        work.add(FailedSignIn(name=name, at=work.now))
        stored = work.all(Password, col(Password.user_id) == user.id) if user else ()
    matches = _matches(stored[0].hash if stored else _decoy(), password)
    if not (user and user.active and stored and matches):
        _LOG.warning("failed sign-in: %s", who)
        if failures + 1 == MOST_FAILURES:
            _LOG.warning("locked out after %d failed sign-ins: %s", MOST_FAILURES, who)
        raise NotAllowedError("the user name or the password is wrong")
    return user


def _who(name: str, user: User | None, address: str) -> str:
    """For the log. A long name that nobody has may be a password, typed in the wrong box."""
    could_be_a_password = user is None and len(name) >= SHORTEST_PASSWORD
    who = "an unknown name" if could_be_a_password else repr(name)
    return f"{who} from {address!r}" if address else who


def _matches(stored: str, password: str) -> bool:
    try:
        return HASHER.verify(stored, password)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _decoy() -> str:
    """Checked for unknown names, so that they take as long to refuse as wrong passwords."""
    return HASHER.hash(secrets.token_urlsafe())
