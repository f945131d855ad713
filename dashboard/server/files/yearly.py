"""The yearly report and the public non-compliance list."""

from collections.abc import Callable
from functools import partial

from dashboard.server.files import Asked, Files
from lab import Upload
from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.documents.yearly import report_file
from overstrength.ledger.yearly.chapters import ProgrammeReport
from overstrength.store.database import Database
from overstrength.views.settings import get_settings
from overstrength.views.yearly import public_list, yearly_report


def _report(
    view: Callable[[Database, Actor, Period], ProgrammeReport],
    db: Database,
    actor: Actor,
    asked: Asked,
) -> Upload:
    actor.require(Role.OFFICER)
    report = view(db, actor, Period.parse(asked.get("period", "")))
    file = report_file(report, get_settings(db, actor), asked["form"])
    return Upload(f"{report.title} {report.period}.{asked['form']}", file)


FILES: Files = {
    "yearly-report.{form}": partial(_report, yearly_report),
    "public-list.{form}": partial(_report, public_list),
}
