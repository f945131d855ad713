"""Planning samples, and moving or cancelling them."""

import json
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from sqlmodel import col

from lab import InputError, Kind, analyte_name
from lab.common.problems import located
from lab.containers import is_field_test, needs_a_grab
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.analytes import tariffs_at, tests_named, usual_tests
from overstrength.ledger.duties.visits import SAMPLING_KINDS, OnTheirWay, into_samples
from overstrength.ledger.planned_samples.records import (
    add_planned,
    audit_planned,
    planned_numbered,
    tracked_one,
)
from overstrength.store.database import Database
from overstrength.store.tables import NextDue, PlannedSample
from overstrength.store.work import Work, required

_FURTHEST_AHEAD = timedelta(days=366)


class SampleWanted(NamedTuple):
    site: str
    day: date
    tests: Collection[str] = ()
    """With none, what the site's tariff charges for."""
    kind: str = ""
    """With none, a composite, and a grab for the tests that need one."""


def plan_samples(
    db: Database,
    actor: Actor,
    wanted: Sequence[SampleWanted],
    sampler: str = "",
    *,
    again: bool = False,
) -> list[str]:
    """Give each its number. Without `again`, one that is planned for its day already is refused."""
    with db.work(actor, *LAB_STAFF) as work:
        if not wanted:
            raise InputError("choose a day for at least one sample")
        coming = None if again else OnTheirWay(work)
        numbers = []
        for each in wanted:
            with located(each.site):
                numbers += _plan(work, each, sampler.strip(), coming)
        _note_too_late(work, [planned_numbered(work, number) for number in numbers])
        return numbers


def move_samples(
    db: Database,
    actor: Actor,
    numbers: Sequence[str],
    day: date | None = None,
    sampler: str | None = None,
) -> None:
    """To another day, another sampler or both. They keep their numbers."""
    with db.work(actor, *LAB_STAFF) as work:
        if day is None and sampler is None:
            raise InputError("give another day, or another sampler")
        if day:
            _check_day(work, day)
        rows = _still_planned(work, numbers)
        for row in rows:
            before = {"day": row.day, "sampler": row.sampler}
            work.change(row, day=day or row.day)
            if sampler is not None:
                work.change(row, sampler=sampler.strip())
            after = {"day": row.day, "sampler": row.sampler}
            audit_planned(work, row, "moved a planned sample", before=before, after=after)
        _note_too_late(work, rows)


def cancel_samples(db: Database, actor: Actor, numbers: Sequence[str], reason: str) -> None:
    """What they would have met is offered again."""
    with db.work(actor, *LAB_STAFF) as work:
        for row in _still_planned(work, numbers):
            work.change(row, closed_because=required(reason, "a reason"))
            audit_planned(work, row, "cancelled a planned sample", after={"reason": reason})


def _plan(work: Work, wanted: SampleWanted, sampler: str, coming: OnTheirWay | None) -> list[str]:
    site, day = site_named(work, wanted.site), wanted.day
    _check_day(work, day)
    if wanted.kind not in ("", Kind.COMPOSITE, Kind.GRAB):
        raise InputError(f'"{wanted.kind}" is neither composite nor grab')
    timeline = Timeline.of_sites(work, [site.id])
    if not timeline.holders(site.id, day):
        work.notices.append(f"No account holds {site.name} on {day}, so no bill will use that day.")
    asked = tests_named(work, wanted.tests) or usual_tests(
        tariffs_at(work, timeline, site.id, day), day
    )
    numbers = []
    for kind, found in into_samples((test, wanted.kind) for test in asked).items():
        tests = [test for test, _ in found]
        if coming:
            _refuse_a_repeat(coming, site.id, day, kind, tests)
        row = add_planned(work, site.id, day, kind, tests, sampler)
        after = {"site": site.name, "day": day, "kind": kind, "tests": tests, "sampler": sampler}
        audit_planned(work, row, "planned a sample", after=after)
        _note_grabs_in_a_composite(work, row, tests)
        numbers.append(row.number)
    return numbers


def _refuse_a_repeat(
    coming: OnTheirWay, site_id: int, day: date, kind: Kind, tests: Sequence[str]
) -> None:
    that_day = [
        {number for number, record in records.items() if record.day == day}
        for records in (
            coming.records(site_id, test, "" if is_field_test(test) else kind) for test in tests
        )
    ]
    if all(that_day):
        raise InputError(f"{min(that_day[0])} is planned already, for the same tests on {day}")


def _note_grabs_in_a_composite(work: Work, row: PlannedSample, tests: Sequence[str]) -> None:
    by_hand = [test for test in tests if needs_a_grab(test) and not is_field_test(test)]
    if by_hand and row.kind == Kind.COMPOSITE:
        work.notices.append(
            f"{', '.join(map(analyte_name, by_hand))} cannot come from an automatic sampler. "
            "For a composite, take grabs by hand, and have the lab combine them."
        )


def _note_too_late(work: Work, rows: Sequence[PlannedSample]) -> None:
    """Say so if one of these is the first planned for something that is due before it."""
    planned = {row.number for row in rows}
    site_ids = {row.site_id for row in rows}
    coming = OnTheirWay(work, site_ids)
    ours = (col(NextDue.kind).in_(SAMPLING_KINDS), col(NextDue.owed_by) == "utility")
    ahead = (col(NextDue.site_id).in_(site_ids), col(NextDue.due_on) >= work.today)
    for due in work.all(NextDue, *ours, *ahead):
        for analyte in json.loads(due.analytes) or [""]:
            found = coming.records(due.site_id or 0, analyte, due.sample_kind)
            first = next((number for number in found if found[number].day >= due.opens), "")
            if first in planned and found[first].day > due.due_on:
                work.notices.append(f"{first} is too late for what is due by {due.due_on}.")


def _check_day(work: Work, day: date) -> None:
    if day < work.today:
        raise InputError(f"{day} has passed; choose today or a later day")
    if day > work.today + _FURTHEST_AHEAD:
        raise InputError(f"{day} is more than a year away; check its year")


def _still_planned(work: Work, numbers: Sequence[str]) -> list[PlannedSample]:
    if not numbers:
        raise InputError("choose at least one sample")
    rows = [planned_numbered(work, number) for number in numbers]
    for row in rows:
        if row.closed_because:
            raise InputError(f"{row.number} is closed already: {row.closed_because}")
        if (state := tracked_one(work, row).state) != "planned":
            raise InputError(f"{row.number} is {state}, so its plan can no longer change")
    return rows
