"""Planning the week: the visits that are due, and those that are planned."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from sqlalchemy import func
from sqlmodel import col

from lab import Kind
from lab.common.periods import Period
from limits.duties import next_due
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.analytes import tariffs_at, usual_tests
from overstrength.ledger.duties.progress import DutyProgress, progress_of
from overstrength.ledger.duties.visits import SAMPLING_KINDS, OnTheirWay, into_samples
from overstrength.store.database import Database
from overstrength.store.tables import Duty, NextDue
from overstrength.store.work import Snapshot, in_chunks
from overstrength.views.duties import NOW, DueLine, due_lines, due_within
from overstrength.views.paging import Page, Query, page_from
from overstrength.views.places import SamplingPlace, places_of
from overstrength.views.scope import at_sites_matching

USUAL_DAYS_AHEAD = 30


@dataclass(frozen=True)
class VisitDue:
    """One sample that would meet some of what is due at a site."""

    place: SamplingPlace
    kind: Kind
    tests: tuple[str, ...]
    reasons: tuple[DueLine, ...]
    """Soonest first."""

    @property
    def opens(self) -> date:
        """An earlier sample would not meet all of them."""
        return max(line.opens for line in self.reasons)


def week_of(day: date) -> Period:
    monday = day - timedelta(days=day.weekday())
    return Period(monday, monday + timedelta(days=6))


def find_visits_due(
    db: Database,
    actor: Actor,
    week: Period | None = None,
    days_ahead: int = USUAL_DAYS_AHEAD,
    search: str = "",
    page: int = 1,
) -> Page[tuple[VisitDue, ...]]:
    """Each site's visits, soonest first: what a sample in the week can meet, and none will yet.

    `days_ahead` is how long after the week it may be due.
    """
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        week = week or week_of(snapshot.today)
        last_day = week.end + timedelta(days=days_ahead)
        query = due_within(snapshot, (last_day - snapshot.today).days).where(
            col(NextDue.kind).in_(SAMPLING_KINDS),
            col(NextDue.owed_by) == "utility",
            col(NextDue.opens) <= week.end,
            col(NextDue.until) >= week.start,
            at_sites_matching(NextDue.site_id, search),
        )
        coming = OnTheirWay(snapshot)
        lines: dict[int, list[DueLine]] = defaultdict(list)
        for line in _unplanned(snapshot, query, coming, max(snapshot.today, week.start)):
            if line.opens <= week.end and line.due_on <= last_day:
                lines[line.site_id].append(line)
        soonest = {n: due_on for n, due_on in _soonest(snapshot, query) if n not in coming.site_ids}
        soonest |= {n: min(line.due_on for line in lines[n]) for n in lines}
        # A mean that is short has no day, and gives way to what is due by the end of the week.
        urgency = {n: week.end if day == NOW else day for n, day in soonest.items()}
        found = page_from(sorted(soonest, key=lambda n: (urgency[n], n)), page)
        for line in _lines_at(snapshot, query, set(found.rows) - coming.site_ids):
            lines[line.site_id].append(line)
        places = places_of(snapshot, found.rows, week.end)
        timeline = Timeline.of_sites(snapshot, found.rows)
        return found.holding(_visits(snapshot, timeline, places[n], lines[n]) for n in found.rows)


def _soonest(snapshot: Snapshot, query: Query) -> Sequence[tuple[int, date]]:
    by_site = query.with_only_columns(col(NextDue.site_id), func.min(NextDue.due_on))
    return snapshot.rows(by_site.order_by(None).group_by(col(NextDue.site_id)))


def _lines_at(snapshot: Snapshot, query: Query, site_ids: Collection[int]) -> Iterator[DueLine]:
    for chunk in in_chunks(site_ids):
        yield from due_lines(snapshot, snapshot.rows(query.where(col(NextDue.site_id).in_(chunk))))


def _unplanned(
    snapshot: Snapshot, query: Query, coming: OnTheirWay, first_day: date
) -> Iterator[DueLine]:
    """What will be left at the sites that have samples on their way, once those are reported."""
    lines = list(_lines_at(snapshot, query, coming.site_ids))
    duties = {
        progress.duty.id: progress
        for chunk in in_chunks(line.duty_id for line in lines if line.duty_id)
        for progress in progress_of(snapshot, col(Duty.id).in_(chunk))
    }
    for line in lines:
        if line.duty_id:
            left = _left_of_duty(line, duties[line.duty_id], coming, first_day)
        else:
            left = _left_of_tests(line, coming)
        if left:
            yield replace(left, is_overdue=NOW < left.due_on < snapshot.today)


def _left_of_duty(
    line: DueLine, progress: DutyProgress, coming: OnTheirWay, first_day: date
) -> DueLine | None:
    planned = coming.records(line.site_id, progress.duty.analyte, line.sample_kind)
    occasion = next_due(progress.timetable, [*progress.records, *planned.values()], first_day)
    if occasion is None:
        return None
    return replace(line, opens=occasion.span.start, due_on=occasion.due_on, wanted=occasion.wanted)


def _left_of_tests(line: DueLine, coming: OnTheirWay) -> DueLine | None:
    if not coming.numbers(line.site_id, line.analytes, line.sample_kind, line.opens):
        return line
    left = tuple(
        analyte
        for analyte in line.analytes
        if not coming.numbers(line.site_id, [analyte], line.sample_kind, line.opens)
    )
    return replace(line, analytes=left) if left else None


def _visits(
    snapshot: Snapshot, timeline: Timeline, place: SamplingPlace, lines: Sequence[DueLine]
) -> tuple[VisitDue, ...]:
    today = snapshot.today
    usual = usual_tests(tariffs_at(snapshot, timeline, place.site_id, today), today)
    asking: dict[tuple[str, str], list[DueLine]] = defaultdict(list)
    for line in lines:
        for test in line.analytes or usual:
            asking[test, line.sample_kind].append(line)
    visits = []
    for kind, wanted in into_samples(asking).items():
        tests = tuple(dict.fromkeys(test for test, _ in wanted))
        reasons = dict.fromkeys(line for each in wanted for line in asking[each])
        visits.append(VisitDue(place, kind, tests, tuple(sorted(reasons, key=lambda r: r.due_on))))
    return tuple(visits)
