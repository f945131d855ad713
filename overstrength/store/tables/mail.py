"""The utility's mail server, and every email that is queued for it."""

from datetime import datetime
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

Security = Literal["starttls", "tls", "none"]
ActionTopic = Literal["warning", "order", "compliance", "penalty", "cancellation", "withdrawal"]
AccountTopic = Literal["statement", "adjustment", "notice", ActionTopic, "request", "report"]
EmailTopic = Literal[AccountTopic, "password reset", "invitation", "digest"]
EmailState = Literal["waiting", "sent", "failed", "cancelled", "no address"]


class MailServer(Row, table=True):
    """There is at most one."""

    host: str
    port: int
    security: Security = word_field()
    user: str
    sender: str
    dashboard: str
    """The dashboard's public address, with which every link starts."""
    in_use: bool = True
    """False once an administrator has turned mail off."""
    demo: bool = False
    """The records are invented, so mail can never be turned on."""


class MailLogin(Row, table=True):
    """Mail is on while this row exists. No backup holds it, so a restored copy sends nothing."""

    sealed = False
    password: str = Field(repr=False)


class Email(Row, table=True):
    """One message to one user. It is worded when it is sent, so it holds no secret."""

    sealed = False
    topic: EmailTopic = word_field()
    record: str = Field(index=True)
    """What it is about, as people know it: a statement's number, or a digest's day."""
    link: str = ""
    counts: str = ""
    """A digest's lines, as JSON."""
    account_id: int | None = link_field("account", index=False, default=None)
    user_id: int | None = link_field("app_user", default=None)
    """None where the account had nobody with an address."""
    state: EmailState = word_field(default="waiting", index=True)
    queued_at: datetime = moment_field()
    due_at: datetime = moment_field()
    """No sender takes it before this."""
    tries: int = 0
    cause: str = ""
    """Why it has not been sent."""
    address: str = ""
    """Where it was last tried."""
    sent_at: datetime | None = moment_field(default=None)
