"""Users, their passwords and their sign-ins."""

from datetime import datetime

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field


class User(Row, table=True):
    __tablename__ = "app_user"
    name: str = Field(unique=True)
    roles: str
    account_ids: str = "[]"
    active: bool = True
    email: str = ""


class Password(Row, table=True):
    sealed = False
    user_id: int = link_field("app_user", index=False, unique=True)
    hash: str


class SignIn(Row, table=True):
    sealed = False
    user_id: int = link_field("app_user")
    token_hash: str = Field(unique=True)
    expires: datetime = moment_field()


class PasswordLink(Row, table=True):
    """An emailed link, with which someone can choose a password once."""

    sealed = False
    user_id: int = link_field("app_user")
    token_hash: str = Field(unique=True)
    expires: datetime = moment_field()


class FailedSignIn(Row, table=True):
    sealed = False
    name: str = Field(index=True)
    at: datetime = moment_field()
