"""Every page, and whose it is. The menu is a convenience: views and workflows check the role."""

from collections.abc import Callable
from typing import NamedTuple

from dashboard.administrator import audit, backup, set_up, sites, tariffs, users, volumes
from dashboard.common import accounts, emails, exports, password, statement
from dashboard.customer import compliance, requests, statements, what_if
from dashboard.officer import billing, exceedances, loose_ends, overview, proposal, revenue, reviews
from dashboard.technician import (
    awaiting,
    bench,
    collect,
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


class MenuItem(NamedTuple):
    title: str
    path: str
    icon: str
    show: Callable[[Database, Actor], None]
    listed: bool = True


_ACCOUNTS = MenuItem("Accounts", "accounts", "factory", accounts.show)
_STATEMENT = MenuItem("Statement", "statement", "receipt_long", statement.show, listed=False)
_EXPORTS = MenuItem("Exports", "exports", "download", exports.show)
_VOLUMES = MenuItem("Volumes", "volumes", "water_drop", volumes.show)
_AUDIT = MenuItem("Audit trail", "audit", "history", audit.show)
_EMAILS = MenuItem("Emails", "emails", "mail", emails.show, listed=False)
_PLAN = MenuItem("Plan the week", "sampling", "event", sampling.show)
_COLLECT = MenuItem("Collect", "collect", "colorize", collect.show)
_AWAITING = MenuItem("Awaiting results", "awaiting", "hourglass_top", awaiting.show)
_BENCH = MenuItem("Bench", "bench", "labs", bench.show)
_LAB_RECORDS = (
    MenuItem("Results", "results", "science", results.show),
    MenuItem("Imports and approvals", "imports", "inventory_2", imports.show),
)

_LINKED_FOR_OFFICERS = (_AWAITING._replace(listed=False), _BENCH._replace(listed=False))

_GROUPS: tuple[tuple[str, Role, tuple[MenuItem, ...]], ...] = (
    (
        "Compliance",
        Role.OFFICER,
        (
            MenuItem("Overview", "overview", "home", overview.show),
            MenuItem("Exceedances", "exceedances", "warning", exceedances.show),
            _ACCOUNTS,
            MenuItem("Reviews", "reviews", "balance", reviews.show),
        ),
    ),
    (
        "Billing",
        Role.OFFICER,
        (
            MenuItem("Billing", "billing", "receipt_long", billing.show),
            MenuItem("Loose ends", "loose-ends", "rule", loose_ends.show),
            _VOLUMES,
            MenuItem("Revenue", "revenue", "bar_chart", revenue.show),
            MenuItem("Try a tariff", "proposal", "tune", proposal.show),
            _EMAILS,
            _STATEMENT,
        ),
    ),
    (
        "Lab",
        Role.TECHNICIAN,
        (
            MenuItem("Today", "today", "today", today.show),
            _PLAN,
            _COLLECT,
            _AWAITING,
            _BENCH,
            MenuItem("Log a sample", "log-sample", "edit_note", log_sample.show),
            MenuItem("Import lab files", "import", "upload_file", import_files.show),
            *_LAB_RECORDS,
            MenuItem("Composite helper", "composite", "calculate", composite.show, listed=False),
        ),
    ),
    ("Lab", Role.OFFICER, (*_LAB_RECORDS, _PLAN, *_LINKED_FOR_OFFICERS)),
    (
        "Administration",
        Role.ADMINISTRATOR,
        (
            MenuItem("Set-up", "settings", "settings", set_up.show),
            MenuItem("Users", "users", "group", users.show),
            _ACCOUNTS,
            MenuItem("Sites", "sites", "location_on", sites.show),
            _VOLUMES,
            MenuItem("Tariffs", "tariffs", "gavel", tariffs.show),
            MenuItem("Backup", "backup", "backup", backup.show),
            _EMAILS,
        ),
    ),
    (
        "Your account",
        Role.CUSTOMER,
        (
            MenuItem("Statements", "statements", "receipt_long", statements.show),
            MenuItem("Compliance", "compliance", "verified", compliance.show),
            MenuItem("What if", "what-if", "tune", what_if.show),
            MenuItem("Requests", "requests", "forum", requests.show),
            _STATEMENT,
        ),
    ),
    ("Records", Role.TECHNICIAN, (_EXPORTS,)),
    ("Records", Role.OFFICER, (_EXPORTS, _AUDIT)),
    ("Records", Role.ADMINISTRATOR, (_AUDIT,)),
)


def menu_for(actor: Actor) -> dict[str, list[MenuItem]]:
    """The pages of all of someone's roles, each once. They land on the first."""
    menu: dict[str, list[MenuItem]] = {}
    offered: set[str] = set()
    for group, role, entries in _GROUPS:
        if role in actor.roles:
            menu.setdefault(group, []).extend(each for each in entries if each.path not in offered)
            offered.update(each.path for each in entries)
    return menu | {"You": [MenuItem("Password and email", "password", "key", password.show)]}
