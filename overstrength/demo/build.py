"""Living through the demo's eighteen months, with the database's clock set to each day in turn."""

import secrets
from calendar import SATURDAY, SUNDAY
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from pathlib import Path

from lab import InputError, Problem, Upload
from lab.common.periods import DAY, Period
from lab.common.rule_files import RuleFile
from overstrength.access import Role
from overstrength.demo import bench, duties, notices, permits, planned_samples, self_monitoring
from overstrength.demo.casework import CASEWORK, Event
from overstrength.demo.cast import (
    ADMINISTRATOR,
    CUSTOMERS_ACCOUNT,
    DEMO_USERS,
    OFFICER,
    SAMPLE_DATA,
    TECHNICIAN,
    sample_file,
)
from overstrength.progress import Progress, quietly
from overstrength.store.database import Database, connect, open_database, revision
from overstrength.workflows import (
    accounts,
    bills,
    imports,
    mail,
    postings,
    rules,
    settings,
    users,
    volumes,
)

_OPENING_DAY = date(2025, 6, 2)
_LAST_MONTH = Period.parse("2026-11")
"""It has its results and volumes, and is left for the officer to bill."""

_LAST_POSTED = Period.parse("2026-09")
"""October's bills are issued, and are left for the officer to post."""

_STORIES = (
    *permits.EVENTS,
    *duties.EVENTS,
    *planned_samples.EVENTS,
    *bench.EVENTS,
    *notices.EVENTS,
    *self_monitoring.EVENTS,
)

_SITES = {
    "MEAT-NORTH": "Manhole by the north loading dock (kill floor)",
    "MEAT-SOUTH": "Manhole in the staff car park (cutting and packing)",
    "DAIRY": "Flume after the balancing tank",
    "FOOD-PARK": "Manhole in the lane, shared by both units",
    "LAUNDRY": "Pit after the lint screen",
    "NOODLES": "Cleanout at the property line",
    "BREWERY": "Manhole outside the brewhouse door",
    "PLATING": "Weir after pretreatment",
    "FRYER": "Outlet of the grease interceptor",
    "TRUCK-WASH": "Outlet of the grit sump",
    "LODGE": "Inspection chamber below the car park",
    "GRILL": "Inspection chamber behind the kitchen",
}


def build_demo(location: str | Path, progress: Progress = quietly) -> Database:
    """Make a new database that holds the demo. One that exists already is refused."""
    db = _new_database(location)
    events = sorted(
        [(_OPENING_DAY, _set_up), *_routine(), *CASEWORK, *_STORIES], key=lambda event: event[0]
    )
    for done, (day, act) in enumerate(events):
        progress(f"Building the demo: {day:%B %Y}", done / len(events))
        act(_on(db, day))
    return db


def _new_database(location: str | Path) -> Database:
    with closing(connect(location)) as db:
        if revision(db):
            raise InputError(Problem(db.place, "is a database already; the demo needs a new one"))
    return open_database(location, create=True)


def _on(db: Database, day: date) -> Database:
    return replace(db, clock=lambda: datetime.combine(day, time(10)).astimezone(UTC))


def _set_up(db: Database) -> None:
    settings.change_settings(
        db,
        ADMINISTRATOR,
        utility="Demo City Wastewater (invented)",
        contact="Source Control Office, 1 Example Avenue, Demo City\nsurcharges@demo.example",
    )
    mail.forbid_mail(db, ADMINISTRATOR)
    settings.change_logo(db, ADMINISTRATOR, sample_file("invented-logo.png"))
    tariff = sample_file("tariffs", "epcor-demo.toml")
    rules.add_rules(db, ADMINISTRATOR, RuleFile(tariff.name, tariff.data.decode()))
    accounts.import_accounts(db, ADMINISTRATOR, sample_file("accounts.csv"))
    for site, description in _SITES.items():
        accounts.describe_site(db, ADMINISTRATOR, site, description)
    for role, name in DEMO_USERS.items():
        own = [CUSTOMERS_ACCOUNT] if role is Role.CUSTOMER else []
        users.add_user(db, ADMINISTRATOR, name, secrets.token_urlsafe(), [role], own)


def _routine() -> Iterator[Event]:
    """Each report is imported on the day in its name, and each month is billed in the next."""
    for name in sorted(file.name for file in (SAMPLE_DATA / "reports").iterdir()):
        yield date.fromisoformat(name[:10]), partial(_import_report, name=name)
    month = Period.month_of(_OPENING_DAY)
    while month <= _LAST_MONTH:
        yield _working_day(month.end + 2 * DAY), partial(_record_volumes, month=month)
        if month < _LAST_MONTH:
            yield _working_day(month.end + 6 * DAY), partial(_issue_bills, month=month)
        month = Period.month_of(month.end + DAY)


def _working_day(day: date) -> date:
    return day + timedelta(days={SATURDAY: 2, SUNDAY: 1}.get(day.weekday(), 0))


def _import_report(db: Database, name: str) -> None:
    report = sample_file("reports", name)
    is_reissue = "revised" in name  # 2026-06-16-plant-lab-revised.csv
    imports.import_results(db, TECHNICIAN, [report], supersede=is_reissue)


def _record_volumes(db: Database, month: Period) -> None:
    """Import one month's rows of the file, as if the meters had just been read."""
    title, header, *rows = sample_file("volumes.csv").data.decode().splitlines()
    text = "\n".join([title, header, *(row for row in rows if f",{month}," in row)])
    volumes.import_volumes(db, OFFICER, Upload(f"volumes-{month}.csv", text.encode()))


def _issue_bills(db: Database, month: Period) -> None:
    bills.issue_bills(db, OFFICER, month)
    if month <= _LAST_POSTED:
        postings.post_batch(db, OFFICER)
