"""Results outside a limit, and how far they have been followed up."""

from datetime import date
from typing import Literal

from sqlalchemy import Index

from overstrength.store.tables.base import Row, link_field, word_field

ExceedanceState = Literal["open", "notified", "resolved", "dismissed", "cleared"]


class Exceedance(Row, table=True):
    __table_args__ = (Index("ix_exceedance_queue", "state", "status", "severity"),)
    site_id: int = link_field("site")
    sample_id: int | None = link_field("sample", index=False, default=None)
    limit_set: str
    basis: str
    analyte: str
    day: date
    status: str
    qualifier: str
    value: str
    bound: str
    limit_value: str
    section: str
    note: str
    severity: int
    """Percent of the limit."""
    state: ExceedanceState = word_field(default="open")
    resample_due: date | None = None
    name: str = ""
    """Of what is limited. Like `unit` and `limit_kind`, it is empty in rows of earlier formats."""
    unit: str = ""
    limit_kind: str = ""
    strict: bool = False
