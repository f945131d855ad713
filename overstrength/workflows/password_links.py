"""Choosing a password through an emailed link."""

import logging
from datetime import timedelta

from sqlalchemy import func, or_
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.mail.outbox import mail_is_on
from overstrength.ledger.mail.password_links import LIFETIMES, owner_of, send_link
from overstrength.ledger.users import DOORKEEPER, actor_of, known_user
from overstrength.store.database import Database
from overstrength.store.tables import Email, User
from overstrength.store.work import Snapshot
from overstrength.workflows.users import store_password

MOST_LINKS = {timedelta(hours=1): 3, timedelta(days=1): 10}
"""How many links anyone can have sent to one user, by the span of time."""

_LOG = logging.getLogger(__name__)
_LOG.addHandler(logging.NullHandler())


def email_password_link(db: Database, actor: Actor, name: str) -> None:
    """Invite a user again, or let them choose a new password. The old one works until they do."""
    with db.work(actor, Role.ADMINISTRATOR) as work:
        send_link(work, known_user(work, name))


def forgot_password(db: Database, who: str, *, address: str = "") -> None:
    """`who` is a user name or an email address. The caller never learns whether it is known."""
    who = who.strip().lower().replace("\0", "")
    is_meant = or_(col(User.name) == who, func.lower(User.email) == who)
    with db.work(DOORKEEPER, Role.ADMINISTRATOR) as work:
        if not mail_is_on(work):
            return
        for user in work.all(User, is_meant, col(User.active), col(User.email) != ""):
            if _has_had_enough(work, user):
                _LOG.warning("too many password links asked for: %r from %r", user.name, address)
            else:
                _LOG.info("password link asked for: %r from %r", user.name, address)
                send_link(work, user)


def choose_password(db: Database, token: str, password: str) -> None:
    """Use a link up. It ends the user's other links, their sign-ins and any lock-out."""
    with db.snapshot(DOORKEEPER, Role.ADMINISTRATOR) as snapshot:
        actor = actor_of(owner_of(snapshot, token))
    with db.work(actor, *Role) as work:
        store_password(work, owner_of(work, token), password)


def _has_had_enough(snapshot: Snapshot, user: User) -> bool:
    links = snapshot.all(Email, col(Email.user_id) == user.id, col(Email.topic).in_(LIFETIMES))
    return any(
        sum(snapshot.now - link.queued_at < span for link in links) >= most
        for span, most in MOST_LINKS.items()
    )
