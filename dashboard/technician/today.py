"""Where a technician starts the day."""

from functools import partial

from dashboard.technician.imports import import_row
from dashboard.technician.planned import forms_to_print, stop_row
from dashboard.technician.visits import visit_words
from dashboard.technician.weeks import place_cell
from dashboard.ui.blocks import Tile, actions, section, tiles, title
from dashboard.ui.markup import address, joined, link, link_button, tag
from dashboard.ui.tables import listing, long_table, table
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.bench import changed_since_reported
from overstrength.views.imports import find_imports
from overstrength.views.places import planned_stops, stops_left_behind
from overstrength.views.plan import USUAL_DAYS_AHEAD, find_visits_due
from overstrength.views.planned_samples import awaiting_counts
from overstrength.views.workload import Workload, today, workload

_SHOWN = 5


def show(db: Database, actor: Actor) -> None:
    day, waiting, to_plan = today(db), workload(db, actor), find_visits_due(db, actor)
    title("Today in the lab", f"{day:%A, %B} {day.day}, {day.year}")
    actions(
        link_button("Log a sample", "log-sample"),
        link_button("Import lab files", "import"),
        link_button("Look for twins", "imports", tab="Possible twins"),
    )
    ahead = f"due within {USUAL_DAYS_AHEAD} days of this week"
    tiles(
        Tile("Sites to plan", to_plan.total, ahead, address("sampling")),
        *_waiting(db, actor, waiting),
    )
    if stops := planned_stops(db, actor, Period(day, day)):
        section("Today’s samples")
        actions(*forms_to_print(Period(day, day)))
        long_table("today", stops, partial(stop_row, actor=actor))
    if waiting.awaiting_approval:
        section("Awaiting approval")
        listing(partial(find_imports, db, actor, pending=True), import_row, None)
    section("Sample next", link("Plan the week", "sampling"))
    rows = (
        {
            "Where": place_cell(visits[0].place),
            "What": joined(*(tag("div", visit_words(visit)) for visit in visits)),
        }
        for visits in to_plan.rows[:_SHOWN]
    )
    table(rows, "Everything that is due is planned.", downloadable=False)
    section("Entered lately")
    table(
        map(import_row, find_imports(db, actor).rows[:_SHOWN]),
        "No results yet. Import a lab’s file, or log a sample.",
    )


def _waiting(db: Database, actor: Actor, waiting: Workload) -> list[Tile]:
    """Those that tell of something gone wrong are there only when it has."""
    awaited, missed = awaiting_counts(db, actor), len(stops_left_behind(db, actor))
    always = [
        Tile(
            "Resamples overdue",
            waiting.resamples_overdue,
            "after an exceedance",
            address("sampling", tab="Resamples"),
            urgent=waiting.resamples_overdue > 0,
        ),
        Tile(
            "Awaiting results",
            awaited.waiting,
            f"{awaited.running_out} short of holding time",
            address("awaiting"),
            urgent=awaited.running_out > 0,
        ),
        Tile("Awaiting approval", waiting.awaiting_approval, "not counted yet", address("imports")),
    ]
    lost = address("awaiting", tab="Never came back")
    changed = len(changed_since_reported(db, actor))
    faults = [
        Tile(
            "Not collected",
            missed,
            "past their day",
            address("sampling", tab="Planned"),
            urgent=True,
        ),
        Tile("Never came back", awaited.never_came_back, "from the lab", lost, urgent=True),
        Tile("Changed at the bench", changed, "since reported", address("bench"), urgent=True),
    ]
    return always + [tile for tile in faults if tile.value]
