"""The lists of accounts or of volumes that have been imported, and taking one back."""

from functools import partial

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import Tile, facts, numbered, section, tiles, warnings
from dashboard.ui.forms import form, problems_shown
from dashboard.ui.markup import link
from dashboard.ui.tables import Cells, listing
from lab.list_forms import ListKind
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.tables import ImportedList
from overstrength.views.lists import ListFile, find_lists, imported_list
from overstrength.workflows.lists import preview_withdrawal, withdraw_list

TAB = "Imported lists"


def show(kind: ListKind, db: Database, actor: Actor) -> None:
    if list_id := numbered("list"):
        _one(db, actor, imported_list(db, actor, list_id))
    else:
        listing(partial(find_lists, db, actor, kind), _row, "No list has been imported yet.")


def _row(record: ImportedList) -> Cells:
    return {
        "File": link(record.name, record.kind, tab=TAB, list=record.id),
        "When": words.moment(record.entered_at),
        "By": record.entered_by,
        "New": words.quantity(record.new),
        "Changed": words.quantity(record.changed),
        "Unchanged": words.quantity(record.unchanged),
        "Status": words.state("withdrawn" if record.withdrawn_because else "in effect"),
    }


def _one(db: Database, actor: Actor, file: ListFile) -> None:
    record = file.record
    section(record.name, f"List {record.id}, of {record.kind}")
    facts({**_row(record), "File": "", "Withdrawn because": record.withdrawn_because})
    if not file.can_be_withdrawn:
        return
    if record.withdrawn_because:
        section("If it is withdrawn again", "Some of its accounts had to stay the last time.")
    else:
        section("If it is withdrawn", "It stays on record, and what it replaced counts again.")
    with problems_shown():
        effects = preview_withdrawal(db, actor, record.id)
        tiles(*(Tile(what, count) for what, count in effects.counts.items()))
        warnings(effects.cautions)
        with form(f"withdraw list {record.id}") as this:
            shown, reason = this.shown(effects), st.text_input("Reason")
            if this.pressed("Withdraw the list"):
                outcome = withdraw_list(db, actor, record.id, reason, shown)
                this.done("The list is withdrawn.", outcome.cautions)
