"""An officer's own finding of significant non-compliance, which needs no test in the limit set."""

from datetime import date

from lab import InputError
from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.account_duties import first_day_held
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.store.database import Database
from overstrength.store.tables import OfficerFinding
from overstrength.store.work import required


def make_finding(db: Database, actor: Actor, code: str, day: date, reason: str) -> int:
    """The reason goes on the public list as it is written."""
    with db.work(actor, Role.OFFICER) as work:
        account, reason = account_coded(work, code), required(reason, "a reason")
        if day > work.today:
            raise InputError(f"{day} is still to come")
        if not first_day_held(work, account.id, None, Period(day, day)):
            raise InputError(f"account {code} was not open on {day}")
        work.audit(
            "found significant non-compliance",
            str(day),
            after={"reason": reason},
            account_id=account.id,
        )
        finding = OfficerFinding(account_id=account.id, day=day, reason=reason, found_by=actor.name)
        return work.add(finding).id


def withdraw_finding(db: Database, actor: Actor, finding_id: int, reason: str) -> None:
    with db.work(actor, Role.OFFICER) as work:
        finding, reason = (
            work.get(OfficerFinding, finding_id, "finding"),
            required(reason, "a reason"),
        )
        if finding.withdrawn_because:
            raise InputError(f"finding {finding_id} is withdrawn already")
        work.change(finding, withdrawn_because=reason)
        work.audit(
            "withdrew a finding of significant non-compliance",
            str(finding.day),
            before={"reason": finding.reason},
            after={"reason": reason},
            account_id=finding.account_id,
        )
