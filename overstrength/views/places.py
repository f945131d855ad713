"""Where planned samples are to be taken, and whom to ask for there."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.periods import Period
from overstrength.access import LAB_STAFF, Actor
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.planned_samples.records import TrackedSample, planned_numbered, tracked
from overstrength.ledger.planned_samples.states import IS_CLOSED, IS_OPEN, STATE
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, PlannedSample, Site
from overstrength.store.work import Snapshot, in_chunks

_LONGEST_PLAN_DAYS = 62


class Occupant(NamedTuple):
    code: str
    name: str
    contact: str
    """Its address, and whom to ask for."""


@dataclass(frozen=True)
class SamplingPlace:
    site_id: int
    site: str
    description: str
    occupants: tuple[Occupant, ...]

    @property
    def business(self) -> str:
        return ", ".join(occupant.name for occupant in self.occupants)


class Stop(NamedTuple):
    """A planned sample, with where it is taken."""

    sample: TrackedSample
    place: SamplingPlace


def planned_stops(
    db: Database, actor: Actor, days: Period, sampler: str | None = None
) -> list[Stop]:
    """By day, sampler and site. What was cancelled is left out."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        if days.days > _LONGEST_PLAN_DAYS:
            raise InputError(f"{days.words} is too long; ask for {_LONGEST_PLAN_DAYS} days at most")
        wanted: list[Any] = [col(PlannedSample.day).between(days.start, days.end)]
        if sampler is not None:
            wanted.append(col(PlannedSample.sampler) == sampler)
        return _stops(snapshot, *wanted, ~(IS_CLOSED & (STATE == "planned")))


def stops_numbered(db: Database, actor: Actor, numbers: Sequence[str]) -> list[Stop]:
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        ids = [planned_numbered(snapshot, number).id for number in numbers]
        return _stops(snapshot, col(PlannedSample.id).in_(ids))


def stops_left_behind(db: Database, actor: Actor) -> list[Stop]:
    """Their day has passed, and they were neither collected nor cancelled."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        past = (col(PlannedSample.day) < snapshot.today, col(PlannedSample.ended).is_(None))
        return _stops(snapshot, *past, IS_OPEN, STATE == "planned")


def recent_samplers(db: Database, actor: Actor) -> list[str]:
    """The latest first."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        latest = select(col(PlannedSample.sampler)).order_by(col(PlannedSample.id).desc())
        return list(filter(None, dict.fromkeys(snapshot.session.scalars(latest.limit(200)))))


def _stops(snapshot: Snapshot, *conditions: Any) -> list[Stop]:
    samples = tracked(snapshot, *conditions)
    places = {
        day: places_of(snapshot, {each.site_id for each in samples if each.day == day}, day)
        for day in {sample.day for sample in samples}
    }
    in_order = sorted(samples, key=lambda each: (each.day, each.sampler, each.site, each.id))
    return [Stop(sample, places[sample.day][sample.site_id]) for sample in in_order]


def places_of(snapshot: Snapshot, site_ids: Collection[int], day: date) -> dict[int, SamplingPlace]:
    """Some sites, with whoever holds them on a day."""
    timeline, places = Timeline.of_sites(snapshot, site_ids), {}
    for chunk in in_chunks(site_ids):
        held = {n: [stay.account_id for stay in timeline.holders(n, day)] for n in chunk}
        holding = col(AccountRow.id).in_({n for ids in held.values() for n in ids})
        known = {
            a.id: Occupant(a.code, a.name, a.contact) for a in snapshot.all(AccountRow, holding)
        }
        for site in snapshot.all(Site, col(Site.id).in_(chunk)):
            occupants = tuple(known[account_id] for account_id in held[site.id])
            places[site.id] = SamplingPlace(site.id, site.name, site.description, occupants)
    return places
