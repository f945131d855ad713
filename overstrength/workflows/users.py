"""People who sign in. Nobody has a password until someone sets it."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from argon2 import PasswordHasher
from sqlmodel import col

from lab import InputError
from overstrength.access import Actor, NotAllowedError, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.store.database import Database
from overstrength.store.tables import Account, FailedSignIn, Password, SignIn, User
from overstrength.store.work import View, Work

SHORTEST_PASSWORD = 10
HASHER = PasswordHasher()
DOORKEEPER = Actor("sign-in", frozenset({Role.ADMINISTRATOR}))
"""Acts for someone whose identity is not known yet."""


@dataclass(frozen=True)
class UserSummary:
    name: str
    roles: tuple[Role, ...]
    accounts: tuple[str, ...]
    active: bool


def actor_of(user: User) -> Actor:
    roles = frozenset(map(Role, user.roles.split()))
    return Actor(user.name, roles, frozenset(json.loads(user.account_ids)))


def find_user(view: View, name: str) -> User | None:
    return next(
        iter(view.all(User, col(User.name) == name.strip().lower().replace("\0", ""))), None
    )


def acting_as(db: Database, actor: Actor, name: str) -> Actor:
    """A user's own roles and name, for an administrator at the command line."""
    with db.view(actor, Role.ADMINISTRATOR) as view:
        user = known_user(view, name)
        if not user.active:
            raise NotAllowedError(f"{user.name} has been deactivated")
        return actor_of(user)


def has_administrator(db: Database) -> bool:
    with db.view(DOORKEEPER, Role.ADMINISTRATOR) as view:
        return bool(_administrators(view))


def add_first_administrator(db: Database, name: str, password: str) -> None:
    """Set up a new installation. Refused once it has an administrator."""
    with db.work(Actor("first-run set-up", DOORKEEPER.roles), Role.ADMINISTRATOR) as work:
        if _administrators(work):
            raise NotAllowedError("this installation has an administrator already")
        _add(work, name, password, [Role.ADMINISTRATOR], ())


def add_user(
    db: Database,
    actor: Actor,
    name: str,
    password: str,
    roles: Collection[Role],
    accounts: Collection[str] = (),
) -> None:
    with db.work(actor, Role.ADMINISTRATOR) as work:
        _add(work, name, password, roles, accounts)


def change_user(
    db: Database,
    actor: Actor,
    name: str,
    *,
    roles: Collection[Role] | None = None,
    accounts: Collection[str] | None = None,
    active: bool | None = None,
) -> None:
    """Change what is given, and sign the user out everywhere if they are deactivated."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        user = known_user(work, name)
        before, was_last = summary_of(work, user), _administrators(work) == [user]
        roles = before.roles if roles is None else roles
        if accounts is None:
            accounts = before.accounts if Role.CUSTOMER in roles else ()
        active = user.active if active is None else active
        if was_last and not (active and Role.ADMINISTRATOR in roles):
            raise InputError(f"{user.name} is the only administrator; add another first")
        work.change(user, active=active, **_grants(work, roles, accounts))
        if not active:
            work.clear(SignIn, col(SignIn.user_id) == user.id)
        work.audit("changed a user", user.name, before=before, after=summary_of(work, user))


def set_password(db: Database, actor: Actor, name: str, password: str) -> None:
    """An administrator sets anyone's password, which ends their sign-ins and any lock-out."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        store_password(work, known_user(work, name), password)


def store_password(work: Work, user: User, password: str) -> None:
    if not SHORTEST_PASSWORD <= len(password) <= 1000:
        raise InputError(f"a password needs {SHORTEST_PASSWORD} to 1,000 characters")
    work.clear(Password, col(Password.user_id) == user.id)
    work.clear(SignIn, col(SignIn.user_id) == user.id)
    work.clear(FailedSignIn, col(FailedSignIn.name) == user.name)
    work.add(Password(user_id=user.id, hash=HASHER.hash(password)))
    work.audit("set a password", user.name)


def list_users(db: Database, actor: Actor) -> list[UserSummary]:
    with db.view(actor, Role.ADMINISTRATOR) as view:
        return [summary_of(view, user) for user in view.all(User)]


def _add(
    work: Work, name: str, password: str, roles: Collection[Role], accounts: Collection[str]
) -> None:
    name = name.strip().lower()
    if not re.fullmatch(r"[\w.@+-]{1,100}", name):
        raise InputError("a user name has letters, digits and . @ + - _ only, and no spaces")
    if find_user(work, name):
        raise InputError(f'there is a user "{name}" already')
    user = work.add(User(name=name, **_grants(work, roles, accounts)))
    work.audit("added a user", name, after=summary_of(work, user))
    store_password(work, user, password)


def _grants(view: View, roles: Collection[Role], accounts: Collection[str]) -> dict[str, Any]:
    if not roles:
        raise InputError("a user needs a role")
    if Role.CUSTOMER in roles and len(set(roles)) > 1:
        raise InputError("a customer cannot hold a staff role too")
    if (Role.CUSTOMER in roles) != bool(accounts):
        raise InputError("a customer needs at least one account, and staff have none")
    account_ids = sorted({account_coded(view, code).id for code in accounts})
    return {"roles": " ".join(sorted(set(roles))), "account_ids": json.dumps(account_ids)}


def known_user(view: View, name: str) -> User:
    if user := find_user(view, name):
        return user
    raise InputError(f'there is no user "{name}"')


def _administrators(view: View) -> list[User]:
    return list(view.all(User, col(User.active), col(User.roles).contains(Role.ADMINISTRATOR)))


def summary_of(view: View, user: User) -> UserSummary:
    actor = actor_of(user)
    accounts = (
        view.all(Account, col(Account.id).in_(actor.account_ids)) if actor.is_customer else ()
    )
    return UserSummary(
        user.name, (*sorted(actor.roles),), tuple(a.code for a in accounts), user.active
    )
