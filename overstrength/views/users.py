"""The people who sign in."""

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.store.tables import User
from overstrength.views.paging import Page, matching, page_of
from overstrength.workflows.users import UserSummary, known_user, summary_of


def find_users(db: Database, actor: Actor, search: str = "", page: int = 1) -> Page[UserSummary]:
    query = select(User).where(matching(search, User.name, User.roles)).order_by(col(User.name))
    with db.view(actor, Role.ADMINISTRATOR) as view:
        found = page_of(view, query, page)
        return found.holding(summary_of(view, row) for row in found.rows)


def user_named(db: Database, actor: Actor, name: str) -> UserSummary:
    with db.view(actor, Role.ADMINISTRATOR) as view:
        return summary_of(view, known_user(view, name))
