"""The days from one meter reading to the next, for a utility that bills by them."""

from collections import defaultdict
from typing import Any, NamedTuple

from sqlalchemy import func, select
from sqlmodel import col

from lab.common.periods import DAY, Period
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import ON_RECORD, account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.bills.billed_days import last_billed_days
from overstrength.ledger.bills.runs import is_a_month
from overstrength.ledger.volumes.coverage import read_cycle
from overstrength.ledger.volumes.meters import SEWER_FLOW, Meters, bearing_on, touching, volumes_of
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, IssuedBill, VolumeRow
from overstrength.store.work import Snapshot, in_chunks

_MOST_CYCLES = 60


class AccountsByCycle(NamedTuple):
    cycles: dict[Period, list[str]]
    unread: list[str]
    """The open accounts that have no cycle to bill."""


class CycleMembers(NamedTuple):
    """The accounts, divided by whether a run for one read cycle is for them."""

    members: list[str]
    read_on_other_days: list[str]


def _is_supply() -> tuple[Any, ...]:
    is_whole = col(VolumeRow.site_id).is_(None)
    return ~col(VolumeRow.superseded), col(VolumeRow.basis).in_(SEWER_FLOW), is_whole


def recorded_cycles(
    db: Database, actor: Actor, ending_in: Period | None = None
) -> dict[Period, int]:
    """The latest that are not calendar months, each with its number of accounts."""
    ends, starts = col(VolumeRow.ends), col(VolumeRow.starts)
    query = (
        select(starts, ends, func.count(col(VolumeRow.account_id).distinct()))
        .where(*_is_supply(), starts < ends)
        .group_by(ends, starts)
        .order_by(ends.desc(), starts.desc())
        .limit(_MOST_CYCLES)
    )
    if ending_in:
        query = query.where(ends.between(ending_in.start, ending_in.end))
    with db.snapshot(actor, Role.OFFICER, Role.ADMINISTRATOR) as snapshot:
        counts = {Period(start, end): count for start, end, count in snapshot.rows(query)}
    return {days: count for days, count in counts.items() if not is_a_month(days)}


def cycle_members(db: Database, actor: Actor, cycle: Period) -> CycleMembers:
    """An account with no reading in the cycle stays in its run, where that is seen."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        read = select(col(VolumeRow.account_id)).where(*_is_supply(), *touching(cycle))
        account = col(AccountRow.id)
        starts_with_it = account.in_(read.where(col(VolumeRow.starts) == cycle.start))
        ends_with_it = account.in_(read.where(col(VolumeRow.ends) == cycle.end))
        is_other = account.in_(read) & ~(starts_with_it & ends_with_it)
        query = select(col(AccountRow.code), is_other).where(ON_RECORD)
        rows = snapshot.rows(query.order_by(col(AccountRow.code)))
    return CycleMembers(
        members=[code for code, other in rows if not other],
        read_on_other_days=[code for code, other in rows if other],
    )


def accounts_by_cycle(
    db: Database, actor: Actor, period: Period, codes: list[str] | None = None
) -> AccountsByCycle:
    """For each account, or those named, the days of its readings that end in a period."""
    found = AccountsByCycle(defaultdict(list), [])
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        accounts = dict(snapshot.plain_rows(select(col(AccountRow.id), col(AccountRow.code))))
        named = {account_coded(snapshot, code).id for code in codes or ()}
        for chunk in in_chunks(named or accounts):
            for account_id, cycle in _cycles(snapshot, chunk, period).items():
                (found.cycles[cycle] if cycle else found.unread).append(accounts[account_id])
    return AccountsByCycle(dict(sorted(found.cycles.items())), sorted(found.unread))


def _cycles(snapshot: Snapshot, account_ids: list[int], period: Period) -> dict[int, Period | None]:
    """Where nothing is left to bill, it is the cycle that was billed, so a run can be repeated."""
    timeline = Timeline.of_accounts(snapshot, account_ids)
    volumes = volumes_of(snapshot, timeline, account_ids, *bearing_on(period))
    billed_to = last_billed_days(snapshot, account_ids, before=period.end + DAY)
    billed = select(col(IssuedBill.account_id), col(IssuedBill.starts), col(IssuedBill.ends)).where(
        col(IssuedBill.account_id).in_(account_ids),
        col(IssuedBill.ends).between(period.start, period.end),
    )
    issued = {key: Period(*days) for key, *days in sorted(snapshot.rows(billed))}
    return {
        key: read_cycle(Meters(volumes[key], period).supply(), period, billed_to[key])
        or issued.get(key)
        for key in account_ids
        if timeline.during(key, period)
    }
