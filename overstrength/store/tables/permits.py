"""Permits, and the limits that they set."""

from datetime import date

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field


class PermitRow(Row, table=True):
    """Its duties name it as their cause."""

    __tablename__ = "permit"
    account_id: int = link_field("account")
    number: str
    permit_class: str = ""
    starts: date
    ends: date
    renews_id: int | None = Field(default=None, index=True)
    ended_because: str = ""
    """Set once it is ended, or left to lapse. No renewal is then expected."""
    revoked: bool = False
    """It is treated as never granted."""


class SitePermit(Row, table=True):
    """A site's own limit for one analyte between two dates."""

    site_id: int = link_field("site")
    analyte: str
    figures: str
    starts: date
    ends: date
    reference: str
    revoked: bool = False
    permit_id: int | None = Field(default=None, index=True)
    """None only while no account has the site on any of its days."""
