"""Whatever falls due, what was done about it, and what is due next."""

from datetime import date
from typing import Literal

from sqlmodel import Field

from overstrength.store.tables.base import Row, link_field, word_field

DutyKind = Literal[
    "sampling",
    "mean",
    "resample",
    "report",
    "inspection",
    "maintenance",
    "reply",
    "order",
]

OwedBy = Literal["utility", "customer"]


class Duty(Row, table=True):
    """It has either a frequency or a deadline, and an account, a site or both."""

    kind: DutyKind = word_field()
    owed_by: OwedBy = word_field(default="utility")
    account_id: int | None = link_field("account", default=None)
    site_id: int | None = link_field("site", default=None)
    analyte: str = ""
    sample_kind: str = ""
    """Empty if any will do."""
    starts: date
    ends: date = date.max
    frequency: str = ""
    """In words, such as "twice a year"."""
    days_after: int | None = None
    """How long after each span it is due, if it is handed in afterwards."""
    deadline: date | None = None
    times: int = 1
    """How many are needed by the deadline."""
    reason: str = ""
    cause: str = ""
    """The kind of record that it follows from, if any, such as "permit" or "review"."""
    cause_id: int | None = Field(default=None, index=True)
    withdrawn: bool = False
    """It was never owed."""
    excused: str = ""
    """The first days of the spans that an officer has excused, with spaces between."""


class DutyRecord(Row, table=True):
    """Something that meets duties of its kind. Samples need none, as their results do that."""

    kind: DutyKind = word_field()
    number: int = Field(index=True)
    """That of the report, inspection or other record."""
    account_id: int = link_field("account")
    site_id: int | None = link_field("site", index=False, default=None)
    duty_id: int | None = link_field("duty", index=False, default=None)
    """Set if it meets that duty alone."""
    day: date
    done: date
    withdrawn: bool = False


class NextDue(Row, table=True):
    """A duty's first unmet occasion. Means and resamples follow from results, with no `Duty`."""

    sealed = False
    kind: DutyKind = word_field()
    owed_by: OwedBy = word_field(default="utility")
    duty_id: int | None = link_field("duty", default=None)
    exceedance_id: int | None = link_field("exceedance", default=None)
    account_id: int | None = link_field("account", default=None)
    site_id: int | None = link_field("site", default=None)
    analytes: str = "[]"
    """As a JSON list."""
    sample_kind: str = ""
    opens: date = date.min
    """What is done before this day does not count."""
    due_on: date = Field(index=True)
    until: date = date.max
    """The last day on which it is worth listing."""
    wanted: int = 1
    """How many more are needed."""
    reason: str = ""
