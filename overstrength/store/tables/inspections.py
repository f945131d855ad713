"""Inspections, interceptor maintenance, and an officer's own findings of non-compliance."""

from datetime import date
from typing import Literal

from overstrength.store.tables.base import Row, link_field, word_field

CheckupKind = Literal["inspection", "maintenance"]

InspectionOutcome = Literal["satisfactory", "needs correction", "violation found"]


class Checkup(Row, table=True):
    """An inspection, or work on an interceptor."""

    kind: CheckupKind = word_field()
    account_id: int = link_field("account")
    site_id: int | None = link_field("site", index=False, default=None)
    """None if it was of the whole premises."""
    day: date
    done_by: str
    outcome: str = ""
    """Only an inspection has one."""
    notes: str
    entered_by: str
    voided_because: str = ""


class OfficerFinding(Row, table=True):
    """An officer's own decision that an account was in significant non-compliance."""

    account_id: int = link_field("account")
    day: date
    reason: str
    found_by: str
    withdrawn_because: str = ""
