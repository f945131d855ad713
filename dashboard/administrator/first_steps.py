"""The way from an empty database to a first bill."""

from typing import NamedTuple

from dashboard.ui.markup import Html, badge, link, stacked, tag
from dashboard.ui.tables import table
from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.views.workload import SetUp, set_up_so_far


class _FirstStep(NamedTuple):
    words: str
    about: str
    is_done: bool
    role: Role
    """Whose page it is on."""
    path: str
    tab: str = ""

    def named_for(self, actor: Actor) -> Html | str:
        if self.role not in actor.roles:
            return f"{self.words}, as a user with the {self.role} role"
        return link(self.words, self.path, tab=self.tab)


def _steps(so_far: SetUp) -> list[_FirstStep]:
    administrator = Role.ADMINISTRATOR
    return [
        _FirstStep(
            "Name the utility", "It heads every document.", so_far.named, administrator, "settings"
        ),
        _FirstStep(
            "Write your tariff",
            "Skip this if your bylaw is among the bundled ones.",
            so_far.own_tariff or so_far.accounts,
            administrator,
            "tariffs",
            tab="Write a tariff",
        ),
        _FirstStep(
            "Import the accounts",
            "The billing system’s own customer list will do.",
            so_far.accounts,
            administrator,
            "accounts",
            tab="Import a list",
        ),
        _FirstStep(
            "Import the volumes",
            "Meter readings, or a volume for each account and month.",
            so_far.volumes,
            administrator,
            "volumes",
            tab="Import a list",
        ),
        _FirstStep(
            "Add a technician and an officer",
            "One person can hold both roles, and yours too.",
            so_far.roles >= {Role.TECHNICIAN, Role.OFFICER},
            administrator,
            "users",
        ),
        _FirstStep(
            "Import the lab’s results",
            "As the lab sent them.",
            so_far.results,
            Role.TECHNICIAN,
            "import",
        ),
        _FirstStep(
            "Draft and issue the bills",
            "A draft charges nobody.",
            so_far.bills,
            Role.OFFICER,
            "billing",
        ),
    ]


def checklist(db: Database, actor: Actor) -> None:
    steps = _steps(set_up_so_far(db, actor))
    rows = (
        {
            "Step": stacked(step.named_for(actor), step.about),
            "Status": badge("Done", "good") if step.is_done else badge("To do"),
        }
        for step in steps
    )
    table(rows, downloadable=False)


def next_step(db: Database, actor: Actor, path: str) -> Html | None:
    """Until the first bill, what leads an administrator on from the page at `path`."""
    if Role.ADMINISTRATOR not in actor.roles or (so_far := set_up_so_far(db, actor)).bills:
        return None
    step = next(step for step in _steps(so_far) if not step.is_done)
    if path == step.path:
        return None
    return tag("div", "Next, on the way to a first bill: ", step.named_for(actor))
