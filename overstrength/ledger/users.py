"""Finding users, with their roles and accounts."""

import json
from dataclasses import dataclass
from hashlib import sha256

from sqlmodel import col

from lab import InputError
from overstrength.access import Actor, Role
from overstrength.store.tables import AccountRow, SignIn, User
from overstrength.store.work import Snapshot

DOORKEEPER = Actor("sign-in", frozenset({Role.ADMINISTRATOR}))
"""Acts for someone whose identity is not known yet."""


@dataclass(frozen=True)
class UserSummary:
    name: str
    roles: tuple[Role, ...]
    accounts: tuple[str, ...]
    active: bool
    email: str = ""


def actor_of(user: User) -> Actor:
    roles = frozenset(map(Role, user.roles.split()))
    return Actor(user.name, roles, frozenset(json.loads(user.account_ids)))


def find_user(snapshot: Snapshot, name: str) -> User | None:
    return next(
        iter(snapshot.all(User, col(User.name) == name.strip().lower().replace("\0", ""))), None
    )


def known_user(snapshot: Snapshot, name: str) -> User:
    if user := find_user(snapshot, name):
        return user
    raise InputError(f'there is no user "{name}"')


def administrators(snapshot: Snapshot) -> list[User]:
    return list(snapshot.all(User, col(User.active), col(User.roles).contains(Role.ADMINISTRATOR)))


def summary_of(snapshot: Snapshot, user: User) -> UserSummary:
    actor = actor_of(user)
    accounts = (
        snapshot.all(AccountRow, col(AccountRow.id).in_(actor.account_ids))
        if actor.is_customer
        else ()
    )
    codes = tuple(account.code for account in accounts)
    return UserSummary(user.name, (*sorted(actor.roles),), codes, user.active, user.email)


def token_hash(token: str) -> str:
    return sha256(token.encode(errors="replace")).hexdigest()


def holder_of(snapshot: Snapshot, token: str) -> Actor | None:
    users = snapshot.all(
        User,
        col(User.active),
        col(User.id) == SignIn.user_id,
        col(SignIn.token_hash) == token_hash(token),
        col(SignIn.expires) > snapshot.now,
    )
    return actor_of(users[0]) if users else None
