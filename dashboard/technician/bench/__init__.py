"""The bench: its sheets, starting one, and the charts of their controls."""

from functools import partial

from dashboard.technician.bench import control_charts, sheet, starting
from dashboard.ui import words
from dashboard.ui.blocks import numbered, section, tabs, title
from dashboard.ui.markup import Html, link, stacked
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import Cells, listing, table
from lab import analyte_name
from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.views.bench import SheetFile, changed_since_reported, find_sheets


def show(db: Database, actor: Actor) -> None:
    if sheet_id := numbered("sheet"):
        sheet.show(db, actor, sheet_id)
        return
    title("Bench", "BOD, CBOD, TSS, and oil and grease, from readings to results.")
    parts = {"Sheets": partial(_sheets, db, actor)}
    if Role.TECHNICIAN in actor.roles:
        parts["Start a batch"] = partial(starting.start, db, actor)
        parts["Upload a sheet"] = partial(starting.upload, db, actor)
    tabs("bench", parts | {"Control charts": partial(control_charts.show, db, actor)})


def _sheets(db: Database, actor: Actor) -> None:
    if in_doubt := changed_since_reported(db, actor):
        section("Changed since reported", "Each counts until it is reported again, or voided.")
        table({"Sheet": _sheet_link(each.sheet_id), "Result": str(each)} for each in in_doubt)
        section("All sheets")
    search = search_box("Sample number or site", "bench search")
    empty = "No sheet has such a sample." if search else "No batch has been started."
    listing(partial(find_sheets, db, actor, search), _sheet_row, empty)


def _sheet_link(sheet_id: int) -> Html:
    return link(f"Sheet\xa0{sheet_id}", "bench", sheet=sheet_id)


def _sheet_row(file: SheetFile) -> Cells:
    stored = file.sheet
    failed = (f"A {each.role} failed" for each in stored.batch.every_control if not each.passed)
    return {
        "Sheet": _sheet_link(stored.id),
        "Test": analyte_name(stored.record.test),
        "Started": words.day(stored.day),
        "Analyst": stored.details.analyst,
        "Samples": ", ".join(line.analysis[0].id for line in file.analyses),
        "Status": stacked(sheet.state_badge(file.state), *dict.fromkeys(failed)),
    }
