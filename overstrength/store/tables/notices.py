"""Notices, and the actions that come before and after them."""

from datetime import date, datetime
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

ActionKind = Literal[
    "call",
    "warning",
    "meeting",
    "order",
    "penalty",
    "answer",
    "compliance",
    "withdrawal",
    "recheck",
]


class Notice(Row, table=True):
    """What was served on one account. Whatever happens to it later is an action."""

    number: str = Field(unique=True)
    account_id: int = link_field("account")
    day: date
    reply_by: date | None
    served_by: str
    letter: str
    """All that it says, as JSON."""
    file_id: int = link_field("storedfile", index=False)


class NoticeExceedance(Row, table=True):
    notice_id: int = link_field("notice")
    exceedance_id: int = link_field("exceedance")
    provisional: bool
    """The average was not final, so its own notice has yet to be served."""


class NoticeDefaults(Row, table=True):
    """What a new notice starts from. The latest row stands."""

    wording: str
    signatory: str
    reply_days: int


class EnforcementAction(Row, table=True):
    account_id: int = link_field("account")
    kind: ActionKind = word_field()
    day: date
    notice_id: int | None = link_field("notice", default=None)
    exceedance_id: int | None = link_field("exceedance", default=None)
    ends_id: int | None = Field(default=None, index=True)
    """The earlier action that this one withdraws or answers, or the order complied with."""
    charge_id: int | None = link_field("extra", index=False, default=None)
    shown: bool
    """The account's customers see its text and its files."""
    text: str = ""
    note: str = ""
    """For staff alone."""
    deadline: date | None = None
    entered_at: datetime = moment_field()
    entered_by: str
    unread: bool = Field(default=False, index=True)
    """No officer entered it, and none has yet marked it as read."""
