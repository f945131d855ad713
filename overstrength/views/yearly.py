"""The yearly report to council or the regulator, and the public non-compliance list."""

from lab import InputError
from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.yearly import billing, enforcement, monitoring, users
from overstrength.ledger.yearly.chapters import ProgrammeReport, in_brief
from overstrength.store.database import Database
from overstrength.store.work import Snapshot


def yearly_report(db: Database, actor: Actor, period: Period) -> ProgrammeReport:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        _check_it_has_begun(snapshot, period)
        due = monitoring.occasions_due(snapshot, period)
        businesses = users.users_and_permits(snapshot, period)
        chapters = (
            monitoring.done_against_required(snapshot, period, due),
            monitoring.not_done(snapshot, due),
            enforcement.exceedances_by_kind(snapshot, period),
            enforcement.actions_taken(snapshot, period),
            users.noncompliance(snapshot, period),
            billing.loads(snapshot, period),
            billing.revenue(snapshot, period),
        )
        brief = in_brief((businesses, *chapters))
        return ProgrammeReport(
            "Yearly report", period, snapshot.today, (brief, *chapters, businesses)
        )


def public_list(db: Database, actor: Actor, period: Period) -> ProgrammeReport:
    """For publishing. It holds no account number, contact or amount."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        _check_it_has_begun(snapshot, period)
        chapters = (users.noncompliance(snapshot, period),)
        return ProgrammeReport("Public list", period, snapshot.today, chapters)


def _check_it_has_begun(snapshot: Snapshot, period: Period) -> None:
    if period.start > snapshot.today:
        raise InputError(f"{period.words} is still to come")
