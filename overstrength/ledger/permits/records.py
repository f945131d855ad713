"""Which permits are in force, and which want renewing."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, Literal, NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.periods import DAY, Period
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import within
from overstrength.store.tables import AccountRow, PermitRow
from overstrength.store.work import Snapshot

WARNING_DAYS = 90

PermitState = Literal[
    "not started", "in force", "expires soon", "expired", "renewed", "ended", "revoked"
]

TO_RENEW: tuple[PermitState, ...] = ("expires soon", "expired")


class AccountPermit(NamedTuple):
    record: PermitRow
    account: AccountRow
    state: PermitState
    """Today's."""
    days: Sequence[Period]
    """Those of its term on which the account is open."""


def permits_where(snapshot: Snapshot, *conditions: Any) -> list[AccountPermit]:
    """The soonest to end come first."""
    query = select(PermitRow, AccountRow).join(AccountRow).where(*conditions)
    found = snapshot.session.execute(query.order_by(col(PermitRow.ends), col(PermitRow.id))).all()
    timeline = Timeline.of_accounts(snapshot, {account.id for _, account in found})
    renewals = select(col(PermitRow.renews_id)).where(col(PermitRow.renews_id) > 0)
    renewed = set(snapshot.session.scalars(renewals.where(~col(PermitRow.revoked))))
    permits = []
    for record, account in found:
        open_days = timeline.open_days(account.id)
        state = _state(snapshot, record, open_days, is_renewed=record.id in renewed)
        permits.append(AccountPermit(record, account, state, within(term_of(record), open_days)))
    return permits


def permits_in_force(snapshot: Snapshot, period: Period) -> list[AccountPermit]:
    """On any of a period's days."""
    overlaps = (col(PermitRow.starts) <= period.end, col(PermitRow.ends) >= period.start)
    found = permits_where(snapshot, ~col(PermitRow.revoked), *overlaps)
    return [permit for permit in found if within(period, permit.days)]


def permits_to_renew(snapshot: Snapshot, *conditions: Any) -> list[AccountPermit]:
    """Those that expire soon or have expired, and are neither renewed nor left to lapse."""
    soon = col(PermitRow.ends) <= snapshot.today + timedelta(days=WARNING_DAYS)
    found = permits_where(snapshot, soon, col(PermitRow.ended_because) == "", *conditions)
    return [permit for permit in found if permit.state in TO_RENEW]


def standing_permit(snapshot: Snapshot, permit_id: int) -> PermitRow:
    permit = snapshot.get(PermitRow, permit_id, "permit")
    if permit.revoked:
        raise InputError(f"permit {permit.number} is revoked; issue a new one")
    return permit


def title_of(permit: PermitRow) -> str:
    """`Permit 25-001`, whether or not its number was typed with the word."""
    return permit.number if "permit" in permit.number.casefold() else f"Permit {permit.number}"


def term_of(permit: PermitRow) -> Period:
    return Period(permit.starts, permit.ends)


def following_term(permit: PermitRow) -> Period:
    """As many months again, from the day after. A part of a month counts as a whole one."""
    months = 1
    while Period.months_from(permit.starts, months).end < permit.ends:
        months += 1
    return Period.months_from(permit.ends + DAY, months)


def _state(
    snapshot: Snapshot, permit: PermitRow, open_days: Sequence[Period], *, is_renewed: bool
) -> PermitState:
    today = snapshot.today
    if permit.revoked:
        return "revoked"
    if not open_days or open_days[-1].end < today:
        return "ended"
    needs_no_renewal = permit.ended_because or open_days[-1].end <= permit.ends
    if permit.ends < today:
        if is_renewed:
            return "renewed"
        return "ended" if needs_no_renewal else "expired"
    if today < permit.starts:
        return "not started"
    if is_renewed or needs_no_renewal or (permit.ends - today).days > WARNING_DAYS:
        return "in force"
    return "expires soon"
