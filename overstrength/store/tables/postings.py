"""What has been handed to the billing system, and the layout that it takes."""

from datetime import datetime

from overstrength.store.tables.base import Row, link_field, moment_field


class Posting(Row, table=True):
    """A batch, whose number is its `id`.

    Bills are numbered as they are issued, so a batch is a run of them that starts where the last
    one ended.
    """

    first_bill_id: int = link_field("issuedbill", index=False)
    last_bill_id: int = link_field("issuedbill", index=False)
    posted_at: datetime = moment_field()
    posted_by: str
    row_count: int
    totals: str
    """The control total: cents by currency, as JSON."""
    marked_because: str = ""
    """Set for a mark, which says that the bills were posted in some other way. It has no rows."""
    withdrawn: bool = False
    """Only a mark can be."""


class PostingContents(Row, table=True):
    """A batch's rows and layout, kept apart so that the list of batches stays quick."""

    posting_id: int = link_field("posting", index=False, unique=True)
    compressed: bytes


class StoredLayout(Row, table=True):
    """How postings are laid out, as JSON. The newest is in force."""

    __tablename__ = "postinglayout"
    text: str
