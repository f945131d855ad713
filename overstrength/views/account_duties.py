"""The duties that an account has been set, and how it has kept them."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlmodel import col

from limits.duties import Occasion, OccasionState
from limits.programme import Programme
from overstrength.access import Actor, Role
from overstrength.ledger.account_duties import ACCOUNT_DUTY_KINDS, OFFICERS_CAUSES, programme_of
from overstrength.ledger.accounts.lookup import account_coded, site_names
from overstrength.ledger.duties.progress import progress_of
from overstrength.store.database import Database
from overstrength.store.tables import Duty
from overstrength.store.work import Snapshot


class AccountDuty(NamedTuple):
    duty: Duty
    site: str
    ends: date
    """Earlier than the duty's own last day, if the account closes or gives up the site."""
    so_far: Sequence[tuple[Occasion, OccasionState]]
    """The occasions that have been met or have fallen due, oldest first."""


def duties_of_account(db: Database, actor: Actor, code: str) -> list[AccountDuty]:
    """The latest to end come first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        its_own = col(Duty.account_id) == account_coded(snapshot, code).id
        kinds = (col(Duty.kind).in_(ACCOUNT_DUTY_KINDS), col(Duty.cause).in_(OFFICERS_CAUSES))
        return sorted(duties_where(snapshot, its_own, *kinds), key=lambda d: d.ends, reverse=True)


def account_programme(db: Database, actor: Actor, code: str) -> Programme | None:
    """What the account's limit set says about duties and permits today."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return programme_of(snapshot, account_coded(snapshot, code).id, snapshot.today)


def duties_where(snapshot: Snapshot, *conditions: Any) -> list[AccountDuty]:
    found, today = list(progress_of(snapshot, *conditions)), snapshot.today
    sites = site_names(snapshot, {each.duty.site_id for each in found if each.duty.site_id})
    duties = []
    for progress in found:
        states = ((occasion, occasion.state(today)) for occasion in progress.up_to(today))
        so_far = [(occasion, state) for occasion, state in states if state != "due"]
        site = sites.get(progress.duty.site_id or 0, "")
        duties.append(AccountDuty(progress.duty, site, progress.timetable.ends, so_far))
    return duties
