"""The sites that need sampling."""

from datetime import date

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field


class SamplingDue(Row, table=True):
    """The first day on which a site lacks, or will lack, an established mean."""

    sealed = False
    site_id: int = link_field("site")
    due_on: date = Field(index=True)
    until: date = date.max
    """The last day on which any account holds the site."""
