"""The audit trail, settings, rule files and users."""

from datetime import datetime
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

RuleKind = Literal["tariff", "limits", "profile"]


class AuditEntry(Row, table=True):
    sealed = False
    at: datetime = moment_field()
    actor: str
    action: str
    subject: str
    account_id: int | None = Field(default=None, index=True)
    before: str
    after: str
    seals: str
    hash: str


class Setting(Row, table=True):
    key: str = Field(unique=True)
    value: str


class RecheckDue(Row, table=True):
    """Left by a migration that came with a corrected calculation, until that has been applied."""

    sealed = False
    format: str


class StoredRules(Row, table=True):
    """A utility's own tariff, limit or profile file. The newest of a name is the one in use."""

    kind: RuleKind = word_field()
    name: str
    text: str


class User(Row, table=True):
    __tablename__ = "app_user"
    name: str = Field(unique=True)
    roles: str
    account_ids: str = "[]"
    active: bool = True


class Password(Row, table=True):
    sealed = False
    user_id: int = link_field("app_user", index=False, unique=True)
    hash: str


class SignIn(Row, table=True):
    sealed = False
    user_id: int = link_field("app_user")
    token_hash: str = Field(unique=True)
    expires: datetime = moment_field()


class FailedSignIn(Row, table=True):
    sealed = False
    name: str = Field(index=True)
    at: datetime = moment_field()
