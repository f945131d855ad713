"""A site's own limits between two dates."""

from datetime import date

from overstrength.store.tables.base import Row, link_field


class SitePermit(Row, table=True):
    site_id: int = link_field("site")
    analyte: str
    figures: str
    starts: date
    ends: date
    reference: str
    revoked: bool = False
