"""What the checks of quality, and bench sheets, say of a result."""

from typing import NamedTuple

from lab.records import Result


class Flag(NamedTuple):
    """A doubt about one result."""

    result: Result
    code: str
    """One of holding_time, part_above_whole, duplicates_differ, unusual_value and future_date."""
    message: str
