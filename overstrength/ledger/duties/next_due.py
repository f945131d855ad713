"""Keeping the list of what is due next, which pages filter and count."""

import json
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, select
from sqlmodel import col

from limits.duties import Occasion, next_due
from overstrength.ledger.duties.progress import DutyProgress, progress_of
from overstrength.store.tables import Duty, NextDue
from overstrength.store.work import Work


def note_duties_due(work: Work, which: ColumnElement[bool]) -> None:
    """Work out again what is next due of some duties."""
    if not work.rows(select(col(Duty.id)).limit(1)):
        return
    work.clear(NextDue, col(NextDue.duty_id).in_(select(col(Duty.id)).where(which)))
    rows = [
        _row(progress, occasion)
        for progress in progress_of(work, which)
        if (occasion := next_due(progress.timetable, progress.records))
    ]
    work.add_all(NextDue, rows)


def _row(progress: DutyProgress, occasion: Occasion) -> dict[str, Any]:
    duty = progress.duty
    outlives_the_duty = occasion.last_chance == date.max
    return {
        "kind": duty.kind,
        "owed_by": duty.owed_by,
        "duty_id": duty.id,
        "account_id": duty.account_id,
        "site_id": duty.site_id,
        "analytes": json.dumps([duty.analyte] if duty.analyte else []),
        "sample_kind": duty.sample_kind,
        "opens": occasion.span.start,
        "due_on": occasion.due_on,
        "until": date.max if outlives_the_duty else progress.timetable.ends,
        "wanted": occasion.wanted,
        "reason": duty.reason,
    }
