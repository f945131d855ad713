"""The yearly report to council or the regulator, and the public non-compliance list."""

from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.yearly import billing, enforcement, monitoring, users
from overstrength.ledger.yearly.chapters import ProgrammeReport
from overstrength.store.database import Database


def yearly_report(db: Database, actor: Actor, period: Period) -> ProgrammeReport:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        due = monitoring.occasions_due(snapshot, period)
        chapters = (
            monitoring.done_against_required(snapshot, period, due),
            enforcement.exceedances_by_kind(snapshot, period),
            enforcement.actions_taken(snapshot, period),
            users.noncompliance(snapshot, period),
            billing.loads(snapshot, period),
            billing.revenue(snapshot, period),
            monitoring.not_done(snapshot, due),
            users.users_and_permits(snapshot, period),
        )
        return ProgrammeReport("Yearly report", period, snapshot.today, chapters)


def public_list(db: Database, actor: Actor, period: Period) -> ProgrammeReport:
    """For publishing. It holds no account number, contact or amount."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        chapters = (users.noncompliance(snapshot, period),)
        return ProgrammeReport("Public list", period, snapshot.today, chapters)
