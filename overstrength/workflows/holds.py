"""Holding an account's means, where its tariff allows that, and releasing them."""

from datetime import date

from sqlmodel import col

from lab import InputError
from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.bills.inputs import gather
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.rules import tariff_of
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Hold
from overstrength.store.work import Work
from surcharge.discharges import tariff_means


def hold_means(db: Database, actor: Actor, code: str, period: Period) -> None:
    """Keep the means in force at a period's end, while new results stay in their range."""
    with db.work(actor, Role.OFFICER) as work:
        account = account_coded(work, code)
        rule = tariff_of(work, account, period.end).averaging
        if not rule.hold_section:
            raise InputError("this account's tariff lets no mean be held")
        _end_holds(work, account, period.end)
        if not any(
            mean.value is not None
            for inputs in gather(work, [account.id], period)
            for sewer in inputs.stretches[-1].account.sewers
            for mean in tariff_means(
                inputs.tariff, sewer, inputs.tariff.version_on(period.end).analytes, period
            ).values()
        ):
            raise InputError(f"account {code} had no established mean for {period.words}")
        work.add(Hold(account_id=account.id, since=period.end))
        work.audit("held the means", code, after={"since": period.end}, account_id=account.id)
        amounts_changed(work, [account.id], period.end)


def release_hold(db: Database, actor: Actor, code: str, last_period: Period) -> None:
    """Go back to the running means after a period."""
    with db.work(actor, Role.OFFICER) as work:
        account = account_coded(work, code)
        if not _end_holds(work, account, last_period.end):
            raise InputError(f"account {code} has no held means")
        work.audit(
            "released the held means", code, after={"until": last_period.end}, account_id=account.id
        )
        amounts_changed(work, [account.id], last_period.end)


def _end_holds(work: Work, account: AccountRow, day: date) -> int:
    holds = work.all(Hold, col(Hold.account_id) == account.id)
    running = [hold for hold in holds if hold.until is None or hold.until > day]
    for hold in running:
        work.change(hold, until=day)
    return len(running)
