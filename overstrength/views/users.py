"""The people who sign in."""

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, NotAllowedError, Role
from overstrength.ledger.users import (
    DOORKEEPER,
    UserSummary,
    actor_of,
    administrators,
    find_user,
    holder_of,
    known_user,
    summary_of,
)
from overstrength.store.database import Database
from overstrength.store.tables import User
from overstrength.views.paging import Page, matching, page_of


def find_users(db: Database, actor: Actor, search: str = "", page: int = 1) -> Page[UserSummary]:
    query = (
        select(User)
        .where(matching(search, User.name, User.roles, User.email))
        .order_by(col(User.name))
    )
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        found = page_of(snapshot, query, page)
        return found.holding(summary_of(snapshot, row) for row in found.rows)


def user_named(db: Database, actor: Actor, name: str) -> UserSummary:
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        return summary_of(snapshot, known_user(snapshot, name))


def own_email(db: Database, actor: Actor) -> str:
    with db.snapshot(actor, *Role) as snapshot:
        user = find_user(snapshot, actor.name)
        return user.email if user else ""


def acting_as(db: Database, actor: Actor, name: str) -> Actor:
    """A user's own roles and name, for an administrator at the command line."""
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        user = known_user(snapshot, name)
        if not user.active:
            raise NotAllowedError(f"{user.name} has been deactivated")
        return actor_of(user)


def has_administrator(db: Database) -> bool:
    with db.snapshot(DOORKEEPER, Role.ADMINISTRATOR) as snapshot:
        return bool(administrators(snapshot))


def list_users(db: Database, actor: Actor) -> list[UserSummary]:
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:
        return [summary_of(snapshot, user) for user in snapshot.all(User)]


def signed_in(db: Database, token: str) -> Actor | None:
    """Who holds a token, with the roles that they have now. None once it has ended."""
    with db.snapshot(DOORKEEPER, Role.ADMINISTRATOR) as snapshot:
        return holder_of(snapshot, token)
