"""Where a technician starts the day."""

from functools import partial

from dashboard.technician.imports import import_row
from dashboard.technician.sampling import resamples, sites_due
from dashboard.ui.blocks import Tile, actions, section, tiles, title
from dashboard.ui.markup import address, link_button
from dashboard.ui.tables import listing, table
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.imports import find_imports
from overstrength.views.sampling import find_sampling_due
from overstrength.views.workload import SAMPLING_NOTICE_DAYS, today, workload

_SHOWN = 5


def show(db: Database, actor: Actor) -> None:
    day, waiting = today(db), workload(db, actor)
    title("Today in the lab", f"{day:%A, %B} {day.day}, {day.year}")
    actions(
        link_button("Log a sample", "log-sample"),
        link_button("Import lab files", "import"),
        link_button("Look for twins", "imports", tab="Possible twins"),
    )
    tiles(
        Tile(
            "Sites to sample",
            waiting.sites_to_sample,
            f"short now, or within {SAMPLING_NOTICE_DAYS} days",
            address("sampling"),
        ),
        Tile(
            "Resamples overdue",
            waiting.resamples_overdue,
            "after an exceedance",
            address("sampling", tab="Resamples"),
        ),
        Tile("Awaiting approval", waiting.awaiting_approval, "not counted yet", address("imports")),
    )
    if waiting.awaiting_approval:
        section("Awaiting approval")
        listing(partial(find_imports, db, actor, pending=True), import_row, None)
    section("Sample next")
    sites_due(find_sampling_due(db, actor, SAMPLING_NOTICE_DAYS).rows)
    section("Resamples")
    resamples(db, actor, _SHOWN)
    section("Entered lately")
    table(
        map(import_row, find_imports(db, actor).rows[:_SHOWN]),
        "No results yet. Import a lab’s file, or log a sample.",
    )
