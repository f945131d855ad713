"""Everything that was entered together: approving it, and taking it back."""

from functools import partial

import streamlit as st

from dashboard.technician.results import BATCH_KINDS, result_row
from dashboard.ui import words
from dashboard.ui.blocks import actions, facts, notice, numbered, section, title
from dashboard.ui.forms import folded_form, form
from dashboard.ui.markup import download, link
from dashboard.ui.pickers import choice, search_box
from dashboard.ui.tables import Row, listing
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.tables import Batch
from overstrength.views.batches import batch_file, find_batches
from overstrength.views.results import batch_results
from overstrength.workflows.corrections import approve_batch, withdraw_batch

_STATES = {"pending": "awaiting approval", "active": "counts", "withdrawn": "withdrawn"}


def show(db: Database, actor: Actor) -> None:
    if batch_id := numbered("entry"):
        _one(db, actor, batch_id)
        return
    title("Imports and approvals", "Every import, typed sample, correction and void.")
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
        "Status": words.state(_STATES[batch.state]),
    }


def _one(db: Database, actor: Actor, batch_id: int) -> None:
    file = batch_file(db, actor, batch_id)
    batch = file.batch
    title(batch.title, words.state(_STATES[batch.state]), back=("Imports and approvals", "imports"))
    facts(
        {
            BATCH_KINDS[batch.kind]: words.moment(batch.entered_at),
            "By": batch.entered_by,
            "Approved by": batch.approved_by,
            "Withdrawn because": batch.withdrawn_because,
        }
    )
    if file.files:
        actions(*(download(name, f"imported/{file_id}") for file_id, name in file.files))
    if batch.state == "pending" and batch.entered_by == actor.name:
        notice("info", "You entered this, so someone else must approve it.")
    elif batch.state == "pending":
        with form(f"approve {batch.id}", border=False) as this:
            if this.pressed("Approve"):
                approve_batch(db, actor, batch.id)
                this.done("Approved. The results count, and are checked against the limits.")
    if batch.state != "withdrawn":
        with folded_form("Withdraw all of this", batch.id) as this:
            reason = st.text_input("Reason")
            if this.pressed("Withdraw"):
                cautions = withdraw_batch(db, actor, batch.id, reason)
                this.done("Withdrawn. Whatever it superseded counts again.", cautions)
    section("Results")
    listing(partial(batch_results, db, actor, batch.id), result_row, "It changed no result.")
