"""Everything that was entered together: approving it, and taking it back."""

from functools import partial

import streamlit as st

from dashboard.technician import twins
from dashboard.technician.previews import revision_row
from dashboard.technician.results import BATCH_KINDS, BATCH_STATES, result_row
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
from dashboard.ui.tables import Row, listing, long_table
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.tables import Batch
from overstrength.views.imports import BatchFile, batch_file, find_batches
from overstrength.views.results import batch_results
from overstrength.workflows.imports import approve_batch, withdraw_batch


def show(db: Database, actor: Actor) -> None:
    if batch_id := numbered("entry"):
        _one(db, actor, batch_id)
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
        partial(find_batches, db, actor, search, pending=pending),
        batch_row,
        "Nothing matches. Results appear here as they are imported or typed in.",
    )


def batch_row(batch: Batch) -> Row:
    return {
        "What": link(batch.title, "imports", entry=batch.id),
        "How": BATCH_KINDS[batch.kind],
        "Results": words.quantity(batch.results),
        "When": words.moment(batch.entered_at),
        "By": batch.entered_by,
        "Status": words.state(BATCH_STATES[batch.state]),
    }


def _one(db: Database, actor: Actor, batch_id: int) -> None:
    file = batch_file(db, actor, batch_id)
    batch, withdraws = file.batch, file.withdraws
    state = words.state(BATCH_STATES[batch.state])
    title(batch.title, state, back=("Imports and approvals", "imports"))
    facts(
        {
            BATCH_KINDS[batch.kind]: words.moment(batch.entered_at),
            "By": batch.entered_by,
            "Takes back": withdraws and link(withdraws.title, "imports", entry=withdraws.id),
            "Approved by": batch.approved_by,
            "Withdrawn because": batch.withdrawn_because,
        }
    )
    if file.files:
        actions(*(download(name, f"imported/{file_id}") for file_id, name in file.files))
    if batch.state == "pending":
        _approve(db, actor, file)
    if request := file.withdrawal:
        asked = link("Its withdrawal awaits approval", "imports", entry=request.id)
        notice("info", asked, ". It stands until then.")
    elif batch.state == "pending" or (batch.state == "active" and not withdraws):
        _withdraw(db, actor, file)
    section("Results")
    results = partial(batch_results, db, actor, (withdraws or batch).id)
    listing(results, result_row, "It changed no result.")


def _approve(db: Database, actor: Actor, file: BatchFile) -> None:
    batch = file.batch
    if file.revisions:
        section("What approving it changes", "The earlier values stay on record.")
        long_table("approval", file.revisions, revision_row)
    if file.withdraws and file.if_withdrawn:
        notice("info", bullets(file.if_withdrawn))
    if batch.entered_by == actor.name:
        notice("info", "You entered this, so someone else must approve it.")
        return
    with form(f"approve {batch.id}", border=False) as this:
        shown = this.shown(file.if_withdrawn if file.withdraws else file.revisions)
        if this.pressed("Approve"):
            outcome = approve_batch(db, actor, batch.id, shown)
            notes = outcome.notes if file.withdraws else ()
            this.done("Approved. The results are checked against the limits again.", notes)


def _withdraw(db: Database, actor: Actor, file: BatchFile) -> None:
    label = "Turn this request down" if file.withdraws else "Withdraw all of this"
    with folded_form(label, file.batch.id) as this:
        effects = () if file.withdraws else file.if_withdrawn
        if effects:
            paragraph(bullets(effects))
        shown = this.shown(effects)
        reason = st.text_input("Reason")
        if this.pressed("Turn down" if file.withdraws else "Withdraw"):
            outcome = withdraw_batch(db, actor, file.batch.id, reason, shown)
            if outcome.pending:
                this.done("It is withdrawn once someone else approves that.")
            if file.withdraws:
                this.done("Turned down. Nothing is taken back.")
            this.done("Withdrawn. What the other entries say stands.", outcome.notes)
