"""The people who sign in."""

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, NotAllowedError, Role
from overstrength.ledger.users import (
    DOORKEEPER,
    UserSummary,
    actor_of,
    administrators,
    holder_of,
    known_user,
    summary_of,
)
from overstrength.store.database import Database
from overstrength.store.tables import User
from overstrength.views.paging import Page, matching, page_of


def find_users(db: Database, actor: Actor, search: str = "", page: int = 1) -> Page[UserSummary]:
    query = select(User).where(matching(search, User.name, User.roles)).order_by(col(User.name))
    with db.view(actor, Role.ADMINISTRATOR) as view:
        found = page_of(view, query, page)
        return found.holding(summary_of(view, row) for row in found.rows)


def user_named(db: Database, actor: Actor, name: str) -> UserSummary:
    with db.view(actor, Role.ADMINISTRATOR) as view:
        return summary_of(view, known_user(view, name))


def acting_as(db: Database, actor: Actor, name: str) -> Actor:
    """A user's own roles and name, for an administrator at the command line."""
    with db.view(actor, Role.ADMINISTRATOR) as view:
        user = known_user(view, name)
        if not user.active:
            raise NotAllowedError(f"{user.name} has been deactivated")
        return actor_of(user)


def has_administrator(db: Database) -> bool:
    with db.view(DOORKEEPER, Role.ADMINISTRATOR) as view:
        return bool(administrators(view))


def list_users(db: Database, actor: Actor) -> list[UserSummary]:
    with db.view(actor, Role.ADMINISTRATOR) as view:
        return [summary_of(view, user) for user in view.all(User)]


def signed_in(db: Database, token: str) -> Actor | None:
    """Who holds a token, with the roles that they have now. None once it has ended."""
    with db.view(DOORKEEPER, Role.ADMINISTRATOR) as view:
        return holder_of(view, token)
