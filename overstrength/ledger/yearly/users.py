"""Who discharged in a period, under which permits, and who was in significant non-compliance."""

from collections import defaultdict

from lab.common.periods import Period
from overstrength.ledger.accounts.lookup import ON_RECORD
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.noncompliance import noncompliant_accounts
from overstrength.ledger.permits.records import permits_in_force
from overstrength.ledger.yearly.chapters import Chapter
from overstrength.spreadsheets import Cell
from overstrength.store.tables import AccountRow, PermitRow
from overstrength.store.work import Snapshot


def users_and_permits(snapshot: Snapshot, period: Period) -> Chapter:
    permits: dict[int, list[PermitRow]] = defaultdict(list)
    for permit in permits_in_force(snapshot, period):
        permits[permit.account.id].append(permit.record)
    with_one: list[list[Cell]] = []
    without: list[list[Cell]] = []
    for account in _accounts_open(snapshot, period):
        named: list[Cell] = [account.name, account.code]
        for each in permits[account.id]:
            with_one.append([*named, each.number, each.permit_class, each.starts, each.ends])
        if not permits[account.id]:
            without.append([*named, "None", "", None, None])
    return Chapter(
        title="Users and permits",
        method="Each account that was open, with each permit in force, on any day of the period.",
        header=("Business", "Account", "Permit", "Class", "From", "To"),
        rows=with_one + without,
    )


def _accounts_open(snapshot: Snapshot, period: Period) -> list[AccountRow]:
    accounts = snapshot.all(AccountRow, ON_RECORD)
    timeline = Timeline.of_accounts(snapshot, [account.id for account in accounts])
    return [
        account
        for account in sorted(accounts, key=lambda account: account.name.casefold())
        if any(days.overlap(period) for days in timeline.open_days(account.id))
    ]


def noncompliance(snapshot: Snapshot, period: Period) -> Chapter:
    return Chapter(
        title="Significant non-compliance",
        method=(
            "Each business that failed a test of its results in months that ended in the period, "
            "was significantly late with a report or an order, or was found so by an officer."
        ),
        header=("Business", "When", "Why", "Under"),
        rows=[
            [found.account.name, ground.days.words, ground.words, ground.section]
            for found in noncompliant_accounts(snapshot, period)
            for ground in found.grounds
        ],
    )
