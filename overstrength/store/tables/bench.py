"""Bench sheets, and the results that were reported from them."""

from datetime import datetime

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, moment_field


class BenchSheet(Row, table=True):
    """One batch. All that it says is in its entries."""

    test: str
    opened_at: datetime = moment_field()
    opened_by: str
    sha256: str = ""
    """Of the file that it began as, if any."""


class BenchEntry(Row, table=True):
    """What someone wrote in one cell. The latest entry stands, and the rest are its history."""

    sheet_id: int = link_field("benchsheet")
    line: int
    """The number of its row, or 0 for what is said of the whole batch."""
    heading: str
    text: str = Field(index=True)
    """Indexed, to find the sheets that a sample is on."""
    entered_at: datetime = moment_field()
    entered_by: str


class BenchResult(Row, table=True):
    """An import brought this result from a sheet, or brought it again with other readings."""

    result_id: int = link_field("result")
    batch_id: int = link_field("batch", index=False)
    sheet_id: int = link_field("benchsheet")
    line: int
    entry_id: int = link_field("benchentry", index=False)
    """The sheet's last entry at the time."""
    flags: str
    """One on each line."""
    doubt: str = ""
    """What the sheet gives now, if that is no longer what was reported."""
