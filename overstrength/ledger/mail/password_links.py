"""Links with which to choose a password. A token is made as its email leaves, and kept hashed."""

import secrets
from datetime import timedelta

from sqlmodel import col

from lab import InputError
from overstrength.ledger.mail.outbox import link_to, require_mail, tell_user
from overstrength.ledger.users import token_hash
from overstrength.store.tables import EmailTopic, Password, PasswordLink, User
from overstrength.store.work import Snapshot, Work

PAGE = "choose-password"
LIFETIMES: dict[EmailTopic, timedelta] = {
    "password reset": timedelta(hours=1),
    "invitation": timedelta(days=7),
}


class DeadLinkError(InputError):
    """The link has been used, has expired, or never was one."""


def send_link(work: Work, user: User) -> None:
    """An invitation for someone who has never had a password, and otherwise a reset."""
    require_mail(work)
    if not user.email:
        raise InputError(f"{user.name} needs an email address for the link to go to")
    if not user.active:
        raise InputError(f"{user.name} has been deactivated")
    if work.all(Password, col(Password.user_id) == user.id):
        tell_user(work, user, "password reset")
        work.audit("emailed a password reset", user.name)
    else:
        tell_user(work, user, "invitation")
        work.audit("emailed an invitation", user.name)


def new_token(work: Work, user: User, topic: EmailTopic) -> str:
    token = secrets.token_urlsafe(32)
    expires = work.now + LIFETIMES[topic]
    work.clear(PasswordLink, col(PasswordLink.expires) <= work.now)
    work.add(PasswordLink(user_id=user.id, token_hash=token_hash(token), expires=expires))
    return token


def link_with(token: str) -> str:
    return link_to(PAGE, token=token)


def owner_of(snapshot: Snapshot, token: str) -> User:
    users = snapshot.all(
        User,
        col(User.active),
        col(User.id) == PasswordLink.user_id,
        col(PasswordLink.token_hash) == token_hash(token),
        col(PasswordLink.expires) > snapshot.now,
    )
    if not users:
        raise DeadLinkError("this link has been used already, or has expired")
    return users[0]


def end_links(work: Work, user: User) -> None:
    work.clear(PasswordLink, col(PasswordLink.user_id) == user.id)
