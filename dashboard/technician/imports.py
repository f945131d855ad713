"""Everything that was entered together: approving it, and taking it back."""

from functools import partial

import streamlit as st

from dashboard.technician import attachments, twins
from dashboard.technician.previews import revision_row
from dashboard.technician.results import IMPORT_KINDS, IMPORT_STATES, result_row
from dashboard.technician.site_units import units_by_site
from dashboard.ui import words
from dashboard.ui.blocks import (
    actions,
    bullets,
    facts,
    notice,
    numbered,
    paragraph,
    section,
    tabs,
    title,
)
from dashboard.ui.forms import folded_form, form
from dashboard.ui.markup import download, link
from dashboard.ui.pickers import choice, search_box
from dashboard.ui.tables import Cells, listing, long_table
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.tables import Import
from overstrength.views.imports import ImportFile, find_imports, import_file
from overstrength.views.results import import_contents
from overstrength.workflows.imports import approve_import, withdraw_import


def show(db: Database, actor: Actor) -> None:
    if import_id := numbered("entry"):
        _one(db, actor, import_id)
        return
    title("Imports and approvals", "Every import, typed sample, correction, void and merge.")
    parts = {"Entries": _entries, "Possible twins": twins.show}
    tabs("imports", {name: partial(part, db, actor) for name, part in parts.items()})


def _entries(db: Database, actor: Actor) -> None:
    left, right = st.columns([2, 1])
    with left:
        search = search_box("File, reason or person", "imports search")
    with right:
        pending = choice("Show", {"Everything": False, "Awaiting approval": True}, "imports shown")
    listing(
        partial(find_imports, db, actor, search, pending=pending),
        import_row,
        "Nothing matches. Results appear here as they are imported or typed in.",
    )


def import_row(entry: Import) -> Cells:
    return {
        "What": link(entry.title, "imports", entry=entry.id),
        "How": IMPORT_KINDS[entry.kind],
        "Results": words.quantity(entry.results),
        "When": words.moment(entry.entered_at),
        "By": entry.entered_by,
        "Status": words.state(IMPORT_STATES[entry.state]),
    }


def _one(db: Database, actor: Actor, import_id: int) -> None:
    file = import_file(db, actor, import_id)
    entry, withdraws = file.record, file.withdraws
    state = words.state(IMPORT_STATES[entry.state])
    title(entry.title, state, back=("Imports and approvals", "imports"))
    facts(
        {
            IMPORT_KINDS[entry.kind]: words.moment(entry.entered_at),
            "By": entry.entered_by,
            "Takes back": withdraws and link(withdraws.title, "imports", entry=withdraws.id),
            "Approved by": entry.approved_by,
            "Withdrawn because": entry.withdrawn_because,
        }
    )
    if file.files:
        actions(*(download(name, f"imported/{file_id}") for file_id, name in file.files))
    if entry.state == "pending":
        _approve(db, actor, file)
    if request := file.withdrawal:
        asked = link("Its withdrawal awaits approval", "imports", entry=request.id)
        notice("info", asked, ". It stands until then.")
    elif entry.state == "pending" or (entry.state == "active" and not withdraws):
        _withdraw(db, actor, file)
    if entry.kind != "review":
        attachments.of_import(db, actor, entry.id)
    section("Results")
    results = partial(import_contents, db, actor, (withdraws or entry).id)
    listing(results, partial(result_row, units_by_site(db, actor)), "It changed no result.")


def _approve(db: Database, actor: Actor, file: ImportFile) -> None:
    entry = file.record
    if file.revisions:
        section("What approving it changes", "The earlier values stay on record.")
        long_table("approval", file.revisions, revision_row)
    if file.withdraws and file.if_withdrawn:
        notice("info", bullets(file.if_withdrawn))
    if entry.entered_by == actor.name:
        notice("info", "You entered this, so someone else must approve it.")
        return
    with form(f"approve {entry.id}", border=False) as this:
        shown = this.shown(file.if_withdrawn if file.withdraws else file.revisions)
        if this.pressed("Approve"):
            outcome = approve_import(db, actor, entry.id, shown)
            notes = outcome.notes if file.withdraws else ()
            this.done("Approved. The results are checked against the limits again.", notes)


def _withdraw(db: Database, actor: Actor, file: ImportFile) -> None:
    is_theirs_to_judge = file.record.state == "pending" and file.record.entered_by != actor.name
    label = "Turn this down, and withdraw it" if is_theirs_to_judge else "Withdraw all of this"
    if file.withdraws:
        label = "Turn this request down"
    with folded_form(label, file.record.id) as this:
        effects = () if file.withdraws else file.if_withdrawn
        if effects:
            paragraph(bullets(effects))
        shown = this.shown(effects)
        reason = st.text_input("Reason")
        if this.pressed("Turn down" if file.withdraws else "Withdraw"):
            outcome = withdraw_import(db, actor, file.record.id, reason, shown)
            if outcome.pending:
                this.done("It is withdrawn once someone else approves that.")
            if file.withdraws:
                this.done("Turned down. Nothing is taken back.")
            this.done("Withdrawn. What the other entries say stands.", outcome.notes)
