"""Accounts, their sites and their terms."""

from datetime import date

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field


class AccountRow(Row, table=True):
    __tablename__ = "account"
    code: str = Field(unique=True)
    name: str
    contact: str = ""
    withdrawn: bool = False
    """The list that added it was withdrawn. Its number is free to be entered again."""


class Site(Row, table=True):
    name: str = Field(unique=True)
    description: str = ""


class Terms(Row, table=True):
    """An account's tariff, facts and sites from a date. No tariff closes the account."""

    account_id: int = link_field("account")
    starts: date
    tariff: str
    facts: str
    list_id: int | None = None
    """The imported list that brought them, unless they were typed in."""
    withdrawn: bool = False


class TermsSite(Row, table=True):
    terms_id: int = link_field("terms")
    site_id: int = link_field("site")
