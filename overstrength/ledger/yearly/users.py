"""Who discharged in a period, under which permits, and who was in significant non-compliance."""

from collections import defaultdict

from lab.common.periods import Period
from overstrength.ledger.accounts.lookup import ON_RECORD, tariffs_held
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.noncompliance import noncompliant_accounts
from overstrength.ledger.permits.records import AccountPermit, permits_in_force
from overstrength.ledger.rules import tariffs_with_tests
from overstrength.ledger.yearly.chapters import Chapter
from overstrength.spreadsheets import Cell
from overstrength.store.tables import AccountRow
from overstrength.store.work import Snapshot


def users_and_permits(snapshot: Snapshot, period: Period) -> Chapter:
    permits: dict[int, list[AccountPermit]] = defaultdict(list)
    for permit in permits_in_force(snapshot, period):
        permits[permit.account.id].append(permit)
    with_one: list[list[Cell]] = []
    without: list[list[Cell]] = []
    accounts = _accounts_open(snapshot, period)
    for account in accounts:
        named: list[Cell] = [account.name, account.code]
        for record, _, _, days in permits[account.id]:
            term = (days[0].start, days[-1].end)
            with_one.append([*named, record.number, record.permit_class, *term])
        if not permits[account.id]:
            without.append([*named, "None", "", None, None])
    return Chapter(
        title="Users and permits",
        method=(
            "Each account that was open, with each permit in force, on any day of the period. "
            "A permit ends early if its account closes."
        ),
        header=("Business", "Account", "Permit", "Class", "From", "To"),
        rows=with_one + without,
        headlines={
            "Businesses with an account": len(accounts),
            "Of those, with a permit": len(accounts) - len(without),
        },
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
    listed = noncompliant_accounts(snapshot, period)
    return Chapter(
        title="Significant non-compliance",
        method=_grounds_tested(snapshot),
        header=("Business", "When", "Why", "Rule"),
        rows=[
            [
                found.account.name,
                _when(ground.days),
                ground.words,
                ground.section or "Officer’s finding",
            ]
            for found in listed
            for ground in found.grounds
        ],
        headlines={"Businesses in significant non-compliance": len(listed)},
    )


def _grounds_tested(snapshot: Snapshot) -> str:
    """A short list must not pass for a clean record where nothing was tested."""
    if not (tested := tariffs_with_tests(snapshot)):
        return (
            "Only officers’ own findings are listed. The limits in use define no tests of "
            "significant non-compliance, so results and late reports were not tested."
        )
    words = (
        "Each business that broke a limit too often (the chronic test) or by too much (the "
        "technical review test), was long overdue with a report or an order, or was found so by an "
        "officer. Results are tested as each quarter ends, over the months shown."
    )
    if len(tested) < len(tariffs_held(snapshot)):
        words += " Some businesses’ limits define no tests, and only a finding can list those."
    return words


def _when(days: Period) -> str:
    return str(days.start) if days.days == 1 else days.words
