"""Accounts, their sites and terms, and what is recorded against them."""

from datetime import date
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, cents_field, link_field, word_field

VolumeBasis = Literal["metered", "estimated", "sewer_metered", "credit"]
ExtraKind = Literal["fee", "penalty", "lab_costs", "hauled"]


class Account(Row, table=True):
    code: str = Field(unique=True)
    name: str
    contact: str = ""


class Site(Row, table=True):
    name: str = Field(unique=True)
    description: str = ""


class Terms(Row, table=True):
    """An account's tariff, facts and sites from a date. No tariff closes the account."""

    account_id: int = link_field("account")
    starts: date
    tariff: str
    facts: str


class TermsSite(Row, table=True):
    terms_id: int = link_field("terms")
    site_id: int = link_field("site")


class SitePermit(Row, table=True):
    site_id: int = link_field("site")
    analyte: str
    figures: str
    starts: date
    ends: date
    reference: str
    revoked: bool = False


class Volume(Row, table=True):
    """With a site, it is the measured flow through that one sewer."""

    account_id: int = link_field("account")
    site_id: int | None = link_field("site", index=False, default=None)
    starts: date
    ends: date = Field(index=True)
    basis: VolumeBasis = word_field()
    cubic_metres: str
    typed: str
    superseded: bool = False


class Hold(Row, table=True):
    """The means in force on `since` are kept for periods that end after it, up to `until`."""

    account_id: int = link_field("account")
    since: date
    until: date | None = None


class Extra(Row, table=True):
    """Something an officer adds to the bill for the period that holds its day."""

    account_id: int = link_field("account")
    day: date
    kind: ExtraKind = word_field()
    title: str
    cents: int = cents_field(default=0)
    section: str = ""
    axles: int | None = None
    settleable_solids: str | None = None
    exceedance_id: int | None = link_field("exceedance", default=None)
    cancelled: bool = False
