"""People who sign in. Nobody has a password until someone sets it."""

import json
import re
from collections.abc import Collection
from typing import Any

from argon2 import PasswordHasher
from sqlmodel import col

from lab import InputError
from overstrength.access import STAFF, Actor, NotAllowedError, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.mail.addresses import email_address
from overstrength.ledger.mail.password_links import end_links, send_link
from overstrength.ledger.users import DOORKEEPER, administrators, find_user, known_user, summary_of
from overstrength.store.database import Database
from overstrength.store.tables import FailedSignIn, Password, SignIn, User
from overstrength.store.work import Snapshot, Work

SHORTEST_PASSWORD = 10
HASHER = PasswordHasher()


def add_first_administrator(
    db: Database, name: str, password: str, *, does_everything: bool = False
) -> None:
    """Set up a new installation. Refused once it has an administrator.

    In a small utility one person does everything, and so gets every staff role.
    """
    with db.work(Actor("first-run set-up", DOORKEEPER.roles), Role.ADMINISTRATOR) as work:
        if administrators(work):
            raise NotAllowedError("this installation has an administrator already")
        roles = STAFF if does_everything else [Role.ADMINISTRATOR]
        store_password(work, _add(work, name, roles, ()), password)


def add_user(
    db: Database,
    actor: Actor,
    name: str,
    password: str,
    roles: Collection[Role],
    accounts: Collection[str] = (),
    email: str = "",
) -> None:
    with db.work(actor, Role.ADMINISTRATOR) as work:
        store_password(work, _add(work, name, roles, accounts, email), password)


def invite_user(
    db: Database,
    actor: Actor,
    name: str,
    email: str,
    roles: Collection[Role],
    accounts: Collection[str] = (),
) -> None:
    """Add a user, and email them a link with which to choose their own password."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        send_link(work, _add(work, name, roles, accounts, email))


def change_user(
    db: Database,
    actor: Actor,
    name: str,
    *,
    roles: Collection[Role] | None = None,
    accounts: Collection[str] | None = None,
    active: bool | None = None,
    email: str | None = None,
) -> None:
    """Change what is given, and sign the user out everywhere if they are deactivated."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        user = known_user(work, name)
        before, was_last = summary_of(work, user), administrators(work) == [user]
        roles = before.roles if roles is None else roles
        if accounts is None:
            accounts = before.accounts if Role.CUSTOMER in roles else ()
        active = user.active if active is None else active
        if was_last and not (active and Role.ADMINISTRATOR in roles):
            raise InputError(f"{user.name} is the only administrator; add another first")
        work.change(user, active=active, **_grants(work, roles, accounts))
        if email is not None:
            store_email(work, user, email)
        if not active:
            end_links(work, user)
            work.clear(SignIn, col(SignIn.user_id) == user.id)
        work.audit("changed a user", user.name, before=before, after=summary_of(work, user))


def set_password(db: Database, actor: Actor, name: str, password: str) -> None:
    """An administrator sets anyone's password, which ends their sign-ins and any lock-out."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        store_password(work, known_user(work, name), password)


def store_email(work: Work, user: User, typed: str) -> None:
    """A link that went to the old address stops working."""
    if (email := _optional_address(typed)) != user.email:
        work.change(user, email=email)
        end_links(work, user)


def store_password(work: Work, user: User, password: str) -> None:
    if not SHORTEST_PASSWORD <= len(password) <= 1000:
        raise InputError(f"a password needs {SHORTEST_PASSWORD} to 1,000 characters")
    work.clear(Password, col(Password.user_id) == user.id)
    work.clear(SignIn, col(SignIn.user_id) == user.id)
    work.clear(FailedSignIn, col(FailedSignIn.name) == user.name)
    end_links(work, user)
    work.add(Password(user_id=user.id, hash=HASHER.hash(password)))
    work.audit("set a password", user.name)


def _add(
    work: Work, name: str, roles: Collection[Role], accounts: Collection[str], email: str = ""
) -> User:
    name = name.strip().lower()
    if not re.fullmatch(r"[\w.@+-]{1,100}", name):  # j.doe@example.org
        raise InputError("a user name has letters, digits and . @ + - _ only, and no spaces")
    if find_user(work, name):
        raise InputError(f'there is a user "{name}" already')
    user = work.add(
        User(name=name, email=_optional_address(email), **_grants(work, roles, accounts))
    )
    work.audit("added a user", name, after=summary_of(work, user))
    return user


def _optional_address(typed: str) -> str:
    return email_address(typed) if typed.strip() else ""


def _grants(
    snapshot: Snapshot, roles: Collection[Role], accounts: Collection[str]
) -> dict[str, Any]:
    if not roles:
        raise InputError("a user needs a role")
    if Role.CUSTOMER in roles and len(set(roles)) > 1:
        raise InputError("a customer cannot hold a staff role too")
    if (Role.CUSTOMER in roles) != bool(accounts):
        raise InputError("a customer needs at least one account, and staff have none")
    account_ids = sorted({account_coded(snapshot, code).id for code in accounts})
    return {"roles": " ".join(sorted(set(roles))), "account_ids": json.dumps(account_ids)}
