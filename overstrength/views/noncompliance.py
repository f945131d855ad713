"""Who is in significant non-compliance."""

from datetime import date

from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.noncompliance import (
    Ground,
    NoncompliantAccount,
    lately,
    noncompliant_accounts,
)
from overstrength.ledger.rules import tariffs_with_tests
from overstrength.store.database import Database

_LONG_AGO = date(1900, 1, 1)


def has_noncompliance_tests(db: Database, actor: Actor) -> bool:
    """Whether the limit set of any tariff in use defines significant non-compliance."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return bool(tariffs_with_tests(snapshot))


def significant_noncompliance(
    db: Database, actor: Actor, period: Period | None = None
) -> list[NoncompliantAccount]:
    """By default, in the last finished quarter or since."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return noncompliant_accounts(snapshot, period or lately(snapshot.today))


def noncompliance_of(db: Database, actor: Actor, code: str) -> list[Ground]:
    """Every ground that there has ever been against an account, newest first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        ever = Period(_LONG_AGO, snapshot.today)
        found = noncompliant_accounts(snapshot, ever, [account_coded(snapshot, code).id])
    return [ground for each in found for ground in reversed(each.grounds)]
