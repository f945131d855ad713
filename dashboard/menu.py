"""Every page, and whose it is. The menu is a convenience: views and workflows check the role."""

from collections.abc import Callable
from typing import NamedTuple

from dashboard.administrator import audit, backup, set_up, sites, tariffs, users, volumes
from dashboard.common import accounts, exports, password, statement
from dashboard.customer import requests, statements, what_if
from dashboard.officer import billing, exceedances, loose_ends, overview, proposal, revenue, reviews
from dashboard.technician import (
    composite,
    import_files,
    imports,
    log_sample,
    results,
    sampling,
    today,
)
from overstrength.access import Actor, Role
from overstrength.store.database import Database


class Entry(NamedTuple):
    title: str
    path: str
    icon: str
    show: Callable[[Database, Actor], None]
    listed: bool = True


_ACCOUNTS = Entry("Accounts", "accounts", "factory", accounts.show)
_STATEMENT = Entry("Statement", "statement", "receipt_long", statement.show, listed=False)
_EXPORTS = Entry("Exports", "exports", "download", exports.show)
_VOLUMES = Entry("Volumes", "volumes", "water_drop", volumes.show)
_AUDIT = Entry("Audit trail", "audit", "history", audit.show)
_LAB_RECORDS = (
    Entry("Results", "results", "science", results.show),
    Entry("Imports and approvals", "imports", "inventory_2", imports.show),
    Entry("Sampling due", "sampling", "event", sampling.show),
)

_GROUPS: tuple[tuple[str, Role, tuple[Entry, ...]], ...] = (
    (
        "Compliance",
        Role.OFFICER,
        (
            Entry("Overview", "overview", "home", overview.show),
            Entry("Exceedances", "exceedances", "warning", exceedances.show),
            _ACCOUNTS,
            Entry("Reviews", "reviews", "balance", reviews.show),
        ),
    ),
    (
        "Billing",
        Role.OFFICER,
        (
            Entry("Billing", "billing", "receipt_long", billing.show),
            Entry("Loose ends", "loose-ends", "rule", loose_ends.show),
            _VOLUMES,
            Entry("Revenue", "revenue", "bar_chart", revenue.show),
            Entry("Try a tariff", "proposal", "tune", proposal.show),
            _STATEMENT,
        ),
    ),
    (
        "Lab",
        Role.TECHNICIAN,
        (
            Entry("Today", "today", "today", today.show),
            Entry("Log a sample", "log-sample", "edit_note", log_sample.show),
            Entry("Import lab files", "import", "upload_file", import_files.show),
            *_LAB_RECORDS,
            Entry("Composite helper", "composite", "calculate", composite.show),
        ),
    ),
    ("Lab", Role.OFFICER, _LAB_RECORDS),
    (
        "Administration",
        Role.ADMINISTRATOR,
        (
            Entry("Set-up", "settings", "settings", set_up.show),
            Entry("Users", "users", "group", users.show),
            _ACCOUNTS,
            Entry("Sites", "sites", "location_on", sites.show),
            _VOLUMES,
            Entry("Tariffs", "tariffs", "gavel", tariffs.show),
            Entry("Backup", "backup", "backup", backup.show),
        ),
    ),
    (
        "Your account",
        Role.CUSTOMER,
        (
            Entry("Statements", "statements", "receipt_long", statements.show),
            Entry("What if", "what-if", "tune", what_if.show),
            Entry("Requests", "requests", "forum", requests.show),
            _STATEMENT,
        ),
    ),
    ("Records", Role.TECHNICIAN, (_EXPORTS,)),
    ("Records", Role.OFFICER, (_EXPORTS, _AUDIT)),
    ("Records", Role.ADMINISTRATOR, (_AUDIT,)),
)


def menu_for(actor: Actor) -> dict[str, list[Entry]]:
    """The pages of all of someone's roles, each once. They land on the first."""
    menu: dict[str, list[Entry]] = {}
    for group, role, entries in _GROUPS:
        if role in actor.roles:
            new = [each for each in entries if not any(each in known for known in menu.values())]
            menu.setdefault(group, []).extend(new)
    return menu | {"You": [Entry("Password", "password", "key", password.show)]}
