"""Planned samples on their way into and out of the tables."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from operator import attrgetter
from typing import Any

from sqlalchemy import Select, select
from sqlmodel import col

from lab import InputError, Kind, Sample
from lab.common.advice import command
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.planned_samples.numbers import next_number, our_number
from overstrength.ledger.planned_samples.states import (
    LAB_RESULTS,
    STATE,
    TEST_IS_ENTERED,
    TEST_IS_REPORTED,
    SampleState,
)
from overstrength.ledger.results.loading import sample_from
from overstrength.store.tables import (
    HandOver,
    PlannedLink,
    PlannedSample,
    PlannedTest,
    SampleRow,
    Site,
    UnreportedSample,
)
from overstrength.store.tables.base import table_of
from overstrength.store.work import Snapshot, Work, in_chunks, local

_WATCHES_DIFFER_BY = timedelta(minutes=15)
_identity = attrgetter("site", "date", "kind")


@dataclass(frozen=True)
class TrackedSample:
    """A planned sample, and how far it has come."""

    id: int
    number: str
    site_id: int
    site: str
    day: date
    kind: Kind
    sampler: str
    state: SampleState
    closed_because: str
    started: datetime | None
    ended: datetime | None
    flow: Decimal | None
    notes: str
    tests: tuple[str, ...]
    missing: tuple[str, ...]
    """The tests with no standing result."""
    awaiting_approval: tuple[str, ...]
    """Those of the missing whose result is entered."""
    hand_overs: tuple[HandOver, ...]
    """In order of time."""
    stored: Sample | None
    """What the lab's results are stored under, once there are any."""

    @property
    def is_open(self) -> bool:
        return bool(self.missing) and not self.closed_because

    @property
    def receipt(self) -> HandOver | None:
        return next((each for each in reversed(self.hand_overs) if each.lab), None)

    @property
    def sample(self) -> Sample:
        """What its results are entered under. Those that are in may have been corrected."""
        as_planned = Sample(
            site=self.site,
            id=self.number,
            date=self.day,
            kind=self.kind,
            start=self.started,
            end=self.ended,
            flow=self.flow,
            collector=self.sampler,
            lab=self.receipt.lab if self.receipt else "",
        )
        if self.stored and _identity(self.stored) != _identity(as_planned):
            return self.stored._replace(id=self.number)
        return as_planned.with_client_id(self.receipt.lab_number if self.receipt else "")


def add_planned(
    work: Work, site_id: int, day: date, kind: Kind, analytes: Iterable[str], sampler: str = ""
) -> PlannedSample:
    """It gets the next number. The caller audits."""
    if not (tests := list(dict.fromkeys(analytes))):
        raise InputError("a planned sample needs at least one test")
    if kind not in (Kind.COMPOSITE, Kind.GRAB):
        raise InputError("a planned sample is a composite or a grab")
    number = next_number(work, day.year)
    row = PlannedSample(number=number, site_id=site_id, day=day, kind=str(kind), sampler=sampler)
    work.add(row)
    work.add_all(PlannedTest, [{"planned_id": row.id, "analyte": key} for key in tests])
    work.add(UnreportedSample(planned_id=row.id))
    return row


def planned_numbered(snapshot: Snapshot, number: str) -> PlannedSample:
    """By its number, as it was typed or scanned."""
    if found := snapshot.all(PlannedSample, col(PlannedSample.number) == our_number(number)):
        return found[0]
    raise InputError(f'there is no planned sample "{number.strip()}"')


def tracked_one(snapshot: Snapshot, row: PlannedSample) -> TrackedSample:
    return tracked(snapshot, col(PlannedSample.id) == row.id)[0]


def tracked(snapshot: Snapshot, *conditions: Any) -> list[TrackedSample]:
    """Those that meet some conditions on `PlannedSample` or `Site`, by day and number."""
    query = TRACKING.where(*conditions).order_by(col(PlannedSample.day), col(PlannedSample.id))
    return tracked_from(snapshot, snapshot.rows(query))


TRACKING: Select[Any] = select(
    *table_of(PlannedSample).c,
    col(Site.name).label("site"),
    STATE.label("state"),
).join(Site)
"""To order or page in another way, add to this, and give its rows to `tracked_from`."""


def tracked_from(snapshot: Snapshot, rows: Sequence[Any]) -> list[TrackedSample]:
    tests: dict[int, list[Any]] = defaultdict(list)
    hand_overs: dict[int, list[HandOver]] = defaultdict(list)
    stored: dict[int, Sample] = {}
    of_tests = select(
        col(PlannedTest.planned_id),
        col(PlannedTest.analyte),
        TEST_IS_REPORTED.label("is_reported"),
        TEST_IS_ENTERED.label("is_entered"),
    ).order_by(col(PlannedTest.id))
    for chunk in in_chunks(row.id for row in rows):
        for test in snapshot.rows(of_tests.where(col(PlannedTest.planned_id).in_(chunk))):
            tests[test.planned_id].append(test)
        standing = col(HandOver.planned_id).in_(chunk), ~col(HandOver.withdrawn)
        for each in sorted(snapshot.all(HandOver, *standing), key=lambda each: each.at):
            hand_overs[each.planned_id].append(HandOver(**each.model_dump()))
        stored |= _stored_under(snapshot, chunk)
    return [_tracked(row, tests[row.id], hand_overs[row.id], stored.get(row.id)) for row in rows]


def _stored_under(snapshot: Snapshot, planned_ids: Sequence[int]) -> dict[int, Sample]:
    """Where a planned sample has results under several, the first."""
    columns = (*table_of(SampleRow).c, col(PlannedLink.planned_id), col(Site.name))
    query = LAB_RESULTS.with_only_columns(*columns).join(Site, col(Site.id) == SampleRow.site_id)
    query = query.where(col(PlannedLink.planned_id).in_(planned_ids)).distinct()
    rows = snapshot.rows(query.order_by(col(SampleRow.id).desc()))
    return {row.planned_id: sample_from(row, row.name) for row in rows}


def _tracked(
    row: Any, tests: Sequence[Any], hand_overs: Sequence[HandOver], stored: Sample | None
) -> TrackedSample:
    missing = [test for test in tests if not test.is_reported]
    typed = {"kind": Kind(row.kind), "flow": row.flow and Decimal(row.flow)}
    return TrackedSample(
        **row._asdict() | typed,
        tests=tuple(test.analyte for test in tests),
        missing=tuple(test.analyte for test in missing),
        awaiting_approval=tuple(test.analyte for test in missing if test.is_entered),
        hand_overs=tuple(hand_overs),
        stored=stored,
    )


def audit_planned(
    work: Work, row: PlannedSample, action: str, *, before: object = None, after: object = None
) -> None:
    """In the history of each account that holds the site on the sample's day."""
    holders = Timeline.of_sites(work, [row.site_id]).holders(row.site_id, row.day)
    account_ids: list[int | None] = [stay.account_id for stay in holders]
    for account_id in account_ids or [None]:
        work.audit(
            action, f"sample {row.number}", before=before, after=after, account_id=account_id
        )


def refuse_closed(planned: TrackedSample) -> None:
    if planned.closed_because:
        raise InputError(
            f"sample {planned.number} is closed ({planned.closed_because}); reopen it first"
            + command(f"custody reopen {planned.number}", page="Awaiting results, All samples")
        )


def refuse_future(snapshot: Snapshot, moment: datetime) -> None:
    if moment > local(snapshot.now) + _WATCHES_DIFFER_BY:
        raise InputError(f"{moment:%F %R} has not come yet")
