"""The utility's own holding times, and the stored results that are past theirs."""

from datetime import timedelta

from sqlalchemy import ColumnElement, select
from sqlmodel import col

from lab import Sample
from lab.holding_times import HoldingTimes, lateness
from lab.recognition import analyte_now
from overstrength.store.tables import HoldingTime, LateAnalysis, ResultRow, SampleRow
from overstrength.store.work import Snapshot, Work

_WHEN = (SampleRow.day, SampleRow.started, SampleRow.ended)


def own_holding_times(snapshot: Snapshot) -> HoldingTimes:
    rows = snapshot.all(HoldingTime)
    return {row.analyte: timedelta(minutes=row.minutes) for row in rows if row.minutes}


def note_late_analyses(work: Work, *conditions: ColumnElement[bool]) -> None:
    """Work out again which results are late, of those whose own columns meet some conditions."""
    wanted = (col(ResultRow.analysed).is_not(None), *conditions)
    work.clear(
        LateAnalysis, col(LateAnalysis.result_id).in_(select(col(ResultRow.id)).where(*wanted))
    )
    columns = (ResultRow.id, ResultRow.analyte, ResultRow.unit, ResultRow.analysed, *_WHEN)
    query = select(*map(col, columns)).join(SampleRow).where(*wanted)
    own, late = own_holding_times(work), []
    for result_id, analyte, unit, analysed, day, started, ended in work.rows(query):
        sample = Sample(site="", id="", date=day, start=started, end=ended)
        if message := lateness(sample, analyte_now(analyte, unit), analysed, own):
            late.append({"result_id": result_id, "message": message})
    work.add_all(LateAnalysis, late)
