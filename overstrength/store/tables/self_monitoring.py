"""Self-monitoring reports."""

from datetime import date, datetime
from typing import Literal

from overstrength.store.tables.base import Row, link_field, moment_field, word_field

ReportState = Literal["submitted", "accepted", "returned"]


class Report(Row, table=True):
    """What a customer measured in a period, as they certified it."""

    account_id: int = link_field("account")
    starts: date
    ends: date
    state: ReportState = word_field(default="submitted", index=True)
    results: str
    """JSON. They reach the table of results only when the report is accepted."""
    no_discharge: bool
    note: str
    reading_notes: str
    """A line for each thing that the reader left out of the files, or warned of."""
    signer: str
    signers_title: str
    statement: str
    """The certification's words, as they were shown. Empty for a report that came on paper."""
    received_on: date
    entered_at: datetime = moment_field()
    entered_by: str
    corrects_id: int | None = link_field("report", default=None)
    """The returned report in whose place it was sent."""
    decided_at: datetime | None = moment_field(default=None)
    decided_by: str = ""
    reason: str = ""
    batch_id: int | None = link_field("batch", index=False, default=None)
    """The import that holds its results, once it has been accepted."""
