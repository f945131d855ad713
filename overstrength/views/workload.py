"""How much is waiting, for the pages on which people start their day."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.duties.resamples import resample_is_overdue
from overstrength.ledger.reviews.states import OPEN
from overstrength.ledger.settings import settings_of
from overstrength.store.database import Database
from overstrength.store.tables import (
    AccountRow,
    AdjustmentDue,
    Exceedance,
    Import,
    IssuedBill,
    NextDue,
    ResultRow,
    Review,
    Row,
    StoredRules,
    User,
    VolumeRow,
)
from overstrength.store.work import Snapshot

SAMPLING_NOTICE_DAYS = 60


class Workload(NamedTuple):
    sites_to_sample: int
    resamples_overdue: int
    awaiting_approval: int
    open_exceedances: int
    open_reviews: int
    adjustments_due: int


class SetUp(NamedTuple):
    """What a new installation has so far."""

    named: bool
    own_tariff: bool
    accounts: bool
    volumes: bool
    results: bool
    bills: bool
    roles: frozenset[Role]


def today(db: Database) -> date:
    """By the clock that the workflows go by."""
    return db.clock().astimezone().date()


def workload(db: Database, actor: Actor) -> Workload:
    with db.snapshot(actor, Role.TECHNICIAN, Role.OFFICER) as snapshot:
        soon = snapshot.today + timedelta(days=SAMPLING_NOTICE_DAYS)
        short = select(col(NextDue.site_id)).where(col(NextDue.kind) == "mean").distinct()
        in_force = (col(NextDue.due_on) <= soon, col(NextDue.until) >= snapshot.today)
        return Workload(
            snapshot.count(short.where(*in_force)),
            _how_many(snapshot, Exceedance, resample_is_overdue(snapshot.today)),
            _how_many(snapshot, Import, col(Import.state) == "pending"),
            _how_many(snapshot, Exceedance, col(Exceedance.state) == "open"),
            _how_many(snapshot, Review, col(Review.state).in_(OPEN)),
            _how_many(snapshot, AdjustmentDue),
        )


def set_up_so_far(db: Database, actor: Actor) -> SetUp:
    with db.snapshot(actor, Role.ADMINISTRATOR) as snapshot:

        def has(model: type[Row], *conditions: Any) -> bool:
            return bool(snapshot.rows(select(col(model.id)).where(*conditions).limit(1)))

        held = snapshot.session.scalars(select(col(User.roles)).where(col(User.active)).distinct())
        return SetUp(
            named=bool(settings_of(snapshot).utility),
            own_tariff=has(StoredRules, col(StoredRules.kind) == "tariff"),
            accounts=has(AccountRow, ~col(AccountRow.withdrawn)),
            volumes=has(VolumeRow, ~col(VolumeRow.superseded)),
            results=has(ResultRow),
            bills=has(IssuedBill),
            roles=frozenset(Role(role) for each in held for role in each.split()),
        )


def _how_many(snapshot: Snapshot, model: type[Row], *conditions: Any) -> int:
    return snapshot.count(select(col(model.id)).where(*conditions))
