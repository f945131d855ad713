"""Planned samples: those to collect, those whose results are awaited, and what never came back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, and_, case, or_, select
from sqlmodel import col

from lab import Result
from lab.custody import FIELD_TESTS, OVERDUE_AFTER
from lab.holding_times import holding_time
from lab.sample_numbers import our_number
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.attachments import RecordFile, files_of
from overstrength.ledger.bench.reporting import begun_at_the_bench
from overstrength.ledger.planned_samples.field_readings import stored_field_results
from overstrength.ledger.planned_samples.records import (
    TRACKING,
    TrackedSample,
    planned_numbered,
    tracked,
    tracked_from,
    tracked_one,
)
from overstrength.ledger.planned_samples.states import (
    IS_CLOSED,
    IS_IN_A_REPORT,
    IS_OPEN,
    LACKS_AN_ENTRY,
    STATE,
)
from overstrength.ledger.results.holding_times import own_holding_times
from overstrength.store.database import Database
from overstrength.store.tables import PlannedSample, Site
from overstrength.store.work import Snapshot, local
from overstrength.views.paging import Page, matching, page_from, page_of
from overstrength.views.scope import Holder, Holders, at_sites_matching

RUNNING_OUT = timedelta(days=1)
_OFFERED_AHEAD = timedelta(days=7)
_MOST_OFFERED = 200
_OLDEST_FIRST = (col(PlannedSample.day), col(PlannedSample.id))
_NEWEST_FIRST = tuple(column.desc() for column in _OLDEST_FIRST)

Shortfall = Literal["never collected", "missing from the report", "overdue"]


class AwaitedTest(NamedTuple):
    analyte: str
    stage: Literal["awaited", "at the bench", "awaiting approval"]
    left: timedelta | None
    """Until its analysis must begin. None once it has, or if it has no holding time."""


@dataclass(frozen=True)
class SampleLine:
    planned: TrackedSample
    holders: tuple[Holder, ...]
    awaited: tuple[AwaitedTest, ...]
    """Its missing tests, the most urgent first."""

    @property
    def left(self) -> timedelta | None:
        return self.awaited[0].left if self.awaited else None

    @property
    def shortfall(self) -> Shortfall:
        """Why it is listed, if it is among those that never came back."""
        if self.planned.state == "planned":
            return "never collected"
        return "missing from the report" if self.planned.stored else "overdue"


@dataclass(frozen=True)
class SampleFile:
    line: SampleLine
    readings: tuple[Result, ...]
    files: tuple[RecordFile, ...]


class AwaitingCounts(NamedTuple):
    waiting: int
    running_out: int
    """Samples with a test that has less than a day of its holding time left."""
    never_came_back: int


def clock_time(db: Database) -> datetime:
    """Now, as a sample's times are written."""
    return db.clock().astimezone().replace(tzinfo=None, second=0, microsecond=0)


def to_collect(db: Database, actor: Actor) -> list[SampleLine]:
    """Today's, then the latest that were missed, then the soonest of the days ahead."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        day, today = col(PlannedSample.day), snapshot.today
        query = TRACKING.where(IS_OPEN, STATE == "planned", day <= today + _OFFERED_AHEAD)
        ahead = case((day > today, day), else_=today)
        query = query.order_by(ahead, day.desc(), col(PlannedSample.id))
        return _lines(snapshot, tracked_from(snapshot, snapshot.rows(query.limit(_MOST_OFFERED))))


def find_awaited(db: Database, actor: Actor, search: str = "", page: int = 1) -> Page[SampleLine]:
    """What is collected or at the lab, and not yet overdue. The least time left comes first."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        return page_from(_awaited(snapshot, _found_by(search)), page)


def waiting_sites(db: Database, actor: Actor) -> dict[str, str]:
    """The same samples for a box to choose from: each number with its site, the newest first."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        query = select(col(PlannedSample.number), col(Site.name)).join(Site)
        query = query.where(_is_awaited(snapshot.today))
        return dict(snapshot.plain_rows(query.order_by(*_NEWEST_FIRST)))


def find_never_back(
    db: Database, actor: Actor, search: str = "", page: int = 1
) -> Page[SampleLine]:
    """Oldest first."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        query = TRACKING.where(_never_back(snapshot.today), _found_by(search))
        found = page_of(snapshot, query.order_by(*_OLDEST_FIRST), page)
        return found.holding(_lines(snapshot, tracked_from(snapshot, found.rows)))


def find_planned_samples(
    db: Database, actor: Actor, search: str = "", *, closed: bool = False, page: int = 1
) -> Page[SampleLine]:
    """In any state, newest first."""
    query = TRACKING.where(_found_by(search)).order_by(*_NEWEST_FIRST)
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        found = page_of(snapshot, query.where(IS_CLOSED) if closed else query, page)
        return found.holding(_lines(snapshot, tracked_from(snapshot, found.rows)))


def sample_file(db: Database, actor: Actor, number: str) -> SampleFile:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        row = planned_numbered(snapshot, number)
        (line,) = _lines(snapshot, [tracked_one(snapshot, row)])
        return SampleFile(
            line, tuple(stored_field_results(snapshot, row.id)), files_of(snapshot, row)
        )


def awaiting_counts(db: Database, actor: Actor) -> AwaitingCounts:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        lines = _awaited(snapshot)
        lost = select(col(PlannedSample.id)).where(_never_back(snapshot.today))
        return AwaitingCounts(len(lines), sum(map(_is_running_out, lines)), snapshot.count(lost))


def _is_running_out(line: SampleLine) -> bool:
    left = (test.left for test in line.awaited if test.left is not None)
    return any(timedelta() <= each < RUNNING_OUT for each in left)


def _found_by(search: str) -> ColumnElement[bool]:
    return or_(
        matching(our_number(search) or search, PlannedSample.number),
        at_sites_matching(PlannedSample.site_id, search),
    )


def _awaited(snapshot: Snapshot, *conditions: Any) -> list[SampleLine]:
    found = tracked(snapshot, _is_awaited(snapshot.today), *conditions)
    return sorted(_lines(snapshot, found), key=lambda line: _urgency(line.left))


def _urgency(left: timedelta | None) -> timedelta:
    return timedelta.max if left is None else left


def _is_awaited(today: date) -> ColumnElement[bool]:
    is_taken = or_(col(PlannedSample.ended).is_not(None), STATE != "planned")
    return and_(IS_OPEN, col(PlannedSample.day) >= today - OVERDUE_AFTER, is_taken)


def _never_back(today: date) -> ColumnElement[bool]:
    day = col(PlannedSample.day)
    is_missed = and_(day < today, STATE == "planned")
    is_late = or_(is_missed, day < today - OVERDUE_AFTER, IS_IN_A_REPORT)
    return and_(IS_OPEN, is_late, LACKS_AN_ENTRY)


def _lines(snapshot: Snapshot, found: Sequence[TrackedSample]) -> list[SampleLine]:
    holders = Holders(snapshot, {planned.site_id for planned in found})
    own, now = own_holding_times(snapshot), local(snapshot.now)
    begun = begun_at_the_bench(snapshot, [planned.number for planned in found])

    def awaited(planned: TrackedSample, analyte: str) -> AwaitedTest:
        if analyte in planned.awaiting_approval:
            return AwaitedTest(analyte, "awaiting approval", None)
        if (planned.number, analyte) in begun:
            return AwaitedTest(analyte, "at the bench", None)
        allowed = None if analyte in FIELD_TESTS else holding_time(analyte, own)
        if not (allowed and planned.is_open) or planned.state == "planned":
            return AwaitedTest(analyte, "awaited", None)
        ended = planned.ended or datetime.combine(planned.sample.date, time.min)
        return AwaitedTest(analyte, "awaited", ended + allowed - now)

    def line(planned: TrackedSample) -> SampleLine:
        tests = (awaited(planned, analyte) for analyte in planned.missing)
        in_order = tuple(sorted(tests, key=lambda test: _urgency(test.left)))
        return SampleLine(planned, holders.on(planned.site_id, planned.day), in_order)

    return list(map(line, found))
