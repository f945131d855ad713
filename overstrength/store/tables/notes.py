"""Notes on an exceedance or a review."""

from datetime import datetime

from overstrength.store.tables.base import Row, link_field, moment_field


class Note(Row, table=True):
    exceedance_id: int | None = link_field("exceedance", default=None)
    review_id: int | None = link_field("review", default=None)
    at: datetime = moment_field()
    author: str
    text: str
