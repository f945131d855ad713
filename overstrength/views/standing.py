"""How accounts stand, and what they have been billed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import func, select
from sqlmodel import col

from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.progress import reports_overdue
from overstrength.ledger.exceedances.follow_up import UNSETTLED
from overstrength.ledger.exceedances.records import status_on
from overstrength.ledger.noncompliance import lately, noncompliant_accounts
from overstrength.ledger.permits.records import PermitState, permits_to_renew
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import (
    AccountRow,
    Exceedance,
    IssuedBill,
    NextDue,
    PermitRow,
)
from overstrength.store.work import Snapshot, in_chunks
from overstrength.views.accounts import AccountFile, find_accounts
from overstrength.views.duties import due_within
from overstrength.views.paging import Page

_AT_A_TIME = 500


class AccountStanding(NamedTuple):
    is_noncompliant: bool
    """Significantly so, in the last finished quarter or since."""
    late: int
    """Duties that the customer is late with. Each unsent report is one."""
    open_exceedances: int
    permit: PermitState | None
    """That of a permit which wants renewing."""

    @property
    def is_good(self) -> bool:
        has_lapsed = self.permit == "expired"
        return not (self.is_noncompliant or self.late or self.open_exceedances or has_lapsed)


class StandingLine(NamedTuple):
    account: AccountFile
    standing: AccountStanding
    billed: dict[str, Decimal]
    """By currency, net of adjustments, for the periods that ended in the last 12 months."""


def find_standings(
    db: Database, actor: Actor, search: str = "", page: int = 1
) -> Page[StandingLine]:
    actor.require(Role.OFFICER)
    found = find_accounts(db, actor, search, page)
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        chunks = (found.rows[n : n + _AT_A_TIME] for n in range(0, len(found.rows), _AT_A_TIME))
        return found.holding(line for chunk in chunks for line in _lines(snapshot, chunk))


def standing_of(db: Database, actor: Actor, code: str) -> AccountStanding:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        account_id = account_coded(snapshot, code).id
        return _standings(snapshot, [account_id])[account_id]


def _lines(snapshot: Snapshot, accounts: Sequence[AccountFile]) -> Iterator[StandingLine]:
    query = select(col(AccountRow.code), col(AccountRow.id))
    listed = col(AccountRow.code).in_([account.code for account in accounts])
    ids: dict[str, int] = dict(snapshot.plain_rows(query.where(listed)))
    standings, billed = _standings(snapshot, [*ids.values()]), _billed(snapshot, [*ids.values()])
    for account in accounts:
        yield StandingLine(account, standings[ids[account.code]], billed[ids[account.code]])


def _standings(snapshot: Snapshot, account_ids: Sequence[int]) -> dict[int, AccountStanding]:
    found = noncompliant_accounts(snapshot, lately(snapshot.today), account_ids)
    noncompliant = {each.account.id for each in found}
    theirs = (col(NextDue.account_id).in_(account_ids), col(NextDue.owed_by) == "customer")
    overdue = snapshot.rows(due_within(snapshot, -1).where(*theirs))
    reports = reports_overdue(snapshot, (row.duty_id for row in overdue if row.kind == "report"))
    late: Counter[int] = Counter()
    for row in overdue:
        late[row.account_id] += reports.get(row.duty_id) or 1
    exceedances = _open_exceedances(snapshot, account_ids)
    to_renew = permits_to_renew(snapshot, col(PermitRow.account_id).in_(account_ids))
    permits = {permit.account.id: permit.state for permit in reversed(to_renew)}
    return {
        n: AccountStanding(n in noncompliant, late[n], exceedances[n], permits.get(n))
        for n in account_ids
    }


def _open_exceedances(snapshot: Snapshot, account_ids: Sequence[int]) -> Counter[int]:
    """Each counts against whoever held its site that day."""
    timeline = Timeline.of_accounts(snapshot, account_ids)
    keys = (col(Exceedance.site_id), col(Exceedance.day))
    query = select(*keys, func.count()).group_by(*keys)
    query = query.where(col(Exceedance.state).in_(UNSETTLED))
    query = query.where(status_on(snapshot.today) == "exceeds")
    found: Counter[int] = Counter()
    for chunk in in_chunks(timeline.site_names):
        for site_id, day, number in snapshot.rows(query.where(keys[0].in_(chunk))):
            for stay in timeline.holders(site_id, day):
                found[stay.account_id] += number
    return found


def _billed(snapshot: Snapshot, account_ids: Sequence[int]) -> dict[int, dict[str, Decimal]]:
    keys = (col(IssuedBill.account_id), col(IssuedBill.currency))
    query = select(*keys, func.sum(IssuedBill.cents)).group_by(*keys)
    recent = col(IssuedBill.ends) >= Period.months_to(snapshot.today, 12).start
    billed: dict[int, dict[str, Decimal]] = defaultdict(dict)
    for account_id, currency, cents in snapshot.rows(query.where(keys[0].in_(account_ids), recent)):
        billed[account_id][currency] = from_cents(int(cents))
    return billed
