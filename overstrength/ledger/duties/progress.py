"""How far duties have been met: each one's timetable and records, and so its occasions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab.common.periods import Period
from limits.duties import (
    DatedRecord,
    Deadline,
    Frequency,
    Occasion,
    Timetable,
    occasions,
)
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.results.loading import CHECKED, STANDING
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.self_monitoring.meeting import REPEAT_CAUSE, ReportsSent
from overstrength.store.tables import Duty, DutyRecord, Import, ResultRow, SampleRow
from overstrength.store.work import Snapshot, in_chunks

_DUTIES_AT_A_TIME = 500


@dataclass(frozen=True)
class DutyProgress:
    duty: Duty
    timetable: Timetable
    """It ends early if the account closes or leaves the site."""
    records: Sequence[DatedRecord]

    def during(self, period: Period) -> list[Occasion]:
        """The occasions that fall due in a period."""
        found = occasions(self.timetable, self.records, period.end)
        return [each for each in found if each.due_on in period]

    def up_to(self, day: date) -> list[Occasion]:
        """The occasions that have begun by a day."""
        return list(occasions(self.timetable, self.records, day))


def progress_of(snapshot: Snapshot, *conditions: Any) -> Iterator[DutyProgress]:
    """Of the duties that meet some conditions, withdrawn ones aside."""
    duties = snapshot.all(Duty, ~col(Duty.withdrawn), *conditions)
    for start in range(0, len(duties), _DUTIES_AT_A_TIME):
        some = duties[start : start + _DUTIES_AT_A_TIME]
        reports = ReportsSent(snapshot, some)
        accounts = Timeline.of_accounts(snapshot, {d.account_id for d in some if d.account_id})
        sites = Timeline.of_sites(snapshot, {d.site_id for d in some if d.site_id})
        records = _samples(snapshot, some, sites) | _other_records(snapshot, some)
        for duty in some:
            timetable = timetable_of(duty, _last_day(duty, accounts, sites))
            done = [*records.get(duty.id, ()), *reports.meeting(duty, timetable)]
            yield DutyProgress(duty, timetable, done)


def reports_overdue(snapshot: Snapshot, duty_ids: Iterable[int]) -> dict[int, int]:
    """How many reports are overdue under each of some duties. `NextDue` has only the first."""
    today = snapshot.today
    return {
        each.duty.id: sum(occasion.state(today) == "overdue" for occasion in each.up_to(today))
        for chunk in in_chunks(duty_ids)
        for each in progress_of(snapshot, col(Duty.id).in_(chunk))
    }


def timetable_of(duty: Duty, last_day: date = date.max) -> Timetable:
    when = Deadline(duty.deadline, duty.times) if duty.deadline else Frequency.parse(duty.frequency)
    excused = frozenset(map(date.fromisoformat, duty.excused.split()))
    return Timetable(duty.starts, when, min(duty.ends, last_day), duty.days_after, excused)


def _last_day(duty: Duty, accounts: Timeline, sites: Timeline) -> date:
    """An answer that was asked for is owed even by someone who has left. Nothing else is.

    Repeat results are not, since they could no longer be sampled.
    """
    if duty.deadline and duty.kind in ("reply", "order", "report") and duty.cause != REPEAT_CAUSE:
        return date.max
    if duty.site_id is None:
        held = accounts.open_days(duty.account_id or 0)
    elif duty.account_id:
        held = sites.days_at(duty.account_id, duty.site_id)
    elif not (held := [stay.days for stay in sites.stays(duty.site_id)]):
        return date.max
    return max((days.end for days in held), default=date.min)


def _samples(
    snapshot: Snapshot, duties: Sequence[Duty], sites: Timeline
) -> dict[int, list[DatedRecord]]:
    """A sample counts once, while it has a standing result for the duty's analyte."""
    if not (duties := [duty for duty in duties if duty.kind == "sampling"]):
        return {}
    columns = (SampleRow.id, SampleRow.merged_into, SampleRow.site_id, SampleRow.day)
    query = (
        select(*map(col, (*columns, SampleRow.kind, SampleRow.reported_by, ResultRow.analyte)))
        .add_columns(col(SampleRow.started), col(SampleRow.ended))
        .select_from(SampleRow)
        .join(ResultRow)
        .join(Import)
        .where(col(SampleRow.site_id).in_({duty.site_id for duty in duties}), CHECKED)
        .where(col(SampleRow.day) >= min(duty.starts for duty in duties), STANDING == "")
    )
    if all(duty.analyte for duty in duties):
        query = query.where(col(ResultRow.analyte).in_({duty.analyte for duty in duties}))
    at_site = defaultdict(list)
    for row in snapshot.rows(query):
        at_site[row.site_id].append(row)
    return {
        duty.id: list(
            {
                DatedRecord(row.day, row.day, row.merged_into or row.id)
                for row in at_site[duty.site_id]
                if _is_wanted(row, duty) and not _ran_too_long(snapshot, row, duty, sites)
            }
        )
        for duty in duties
    }


def _is_wanted(result: Any, duty: Duty) -> bool:
    owed_by = duty.account_id if duty.owed_by == "customer" else None
    return (
        duty.analyte in ("", result.analyte)
        and duty.sample_kind in ("", result.kind)
        and result.reported_by == owed_by
    )


def _ran_too_long(snapshot: Snapshot, sample: Any, duty: Duty, sites: Timeline) -> bool:
    """Sampling is arranged for the customer's bill, which takes no composite over its hours."""
    if duty.cause != "review" or not (sample.started and sample.ended):
        return False
    stays = sites.holders(sample.site_id, sample.day)
    tariffs = (tariff_named(snapshot, s.tariff) for s in stays if s.account_id == duty.account_id)
    lasted = sample.ended - sample.started
    return any(lasted > timedelta(hours=t.averaging.longest_composite_hours) for t in tariffs)


def _other_records(snapshot: Snapshot, duties: Sequence[Duty]) -> dict[int, list[DatedRecord]]:
    if not (duties := [duty for duty in duties if duty.kind != "sampling"]):
        return {}
    theirs = col(DutyRecord.account_id).in_({duty.account_id for duty in duties})
    of_account = defaultdict(list)
    for row in snapshot.rows(select(DutyRecord).where(theirs, ~col(DutyRecord.withdrawn))):
        of_account[row.account_id, row.kind].append(row)
    return {
        duty.id: [
            DatedRecord(row.day, row.done, row.number)
            for row in of_account[duty.account_id, duty.kind]
            if _is_for(row, duty)
        ]
        for duty in duties
    }


def _is_for(record: Any, duty: Duty) -> bool:
    if record.duty_id:
        return bool(record.duty_id == duty.id)
    return record.site_id is None or duty.site_id in (None, record.site_id)
