"""Collecting a planned sample, on one screen of a phone."""

import streamlit as st

from dashboard.technician.collection_form import collection_form
from dashboard.technician.sample_words import businesses, names_of, site_cell
from dashboard.ui import words
from dashboard.ui.blocks import (
    actions,
    nothing_yet,
    notice,
    parameter,
    section,
    title,
)
from dashboard.ui.forms import Form, day_input, folded_form, problems_shown
from dashboard.ui.markup import link, link_button, stacked
from dashboard.ui.tables import table
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.planned_samples import clock_time, sample_file, to_collect
from overstrength.workflows.collecting import (
    could_not_collect,
    undo_collection,
)


def show(db: Database, actor: Actor) -> None:
    if not (number := parameter("sample")):
        _choose(db, actor)
        return
    file = sample_file(db, actor, number)
    planned = file.line.planned
    about = (planned.site, businesses(file.line), names_of(planned.tests))
    title(f"Collect {planned.number}", *about, back=("Samples to collect", "collect"))
    if planned.closed_because and not planned.ended:
        its_page = link("Reopen it", "awaiting", sample=planned.number)
        notice("warn", f"This sample is closed: {planned.closed_because}. ", its_page)
        return
    collection_form(db, actor, file)
    if planned.ended:
        _undo(db, actor, planned.number)
    elif planned.state == "planned":
        _could_not(db, actor, planned.number)


def _choose(db: Database, actor: Actor) -> None:
    title("Collect", "Choose a planned sample, or scan its label.")
    this, flows = Form("scan"), parameter("flows")
    if scanned := st.text_input("Sample number", key=this.key(), placeholder="Scan or type"):
        with problems_shown():
            this.done("", sample=sample_file(db, actor, scanned).line.planned.number, flows=flows)
    today, lines = clock_time(db).date(), to_collect(db, actor)
    groups = {
        "Today": [line for line in lines if line.planned.day == today],
        "Missed": [line for line in lines if line.planned.day < today],
        "Coming up": [line for line in lines if line.planned.day > today],
    }
    if not groups["Today"]:
        nothing_yet("Nothing is left to collect today. ", link("Plan the week", "sampling"))
    for heading, group in groups.items():
        if group:
            section(heading)
        rows = (
            {
                "Sample": stacked(
                    link_button(
                        line.planned.number, "collect", sample=line.planned.number, flows=flows
                    ),
                    words.day(line.planned.day) if line.planned.day != today else "",
                    line.planned.sampler,
                ),
                "Site": stacked(site_cell(line), line.planned.kind.capitalize()),
            }
            for line in group
        )
        table(rows, downloadable=False)
    actions(link_button("Composite helper", "composite"))


def _could_not(db: Database, actor: Actor, number: str) -> None:
    with folded_form("Could not collect", number) as this:
        reason = st.text_input("What happened", placeholder="No flow, or the gate was locked")
        day = day_input("Try again on, or leave blank to close it")
        if this.pressed("Record that"):
            could_not_collect(db, actor, number, reason, day)
            fate = f"planned for {words.day(day)}, under the same labels" if day else "closed"
            this.done(f"Sample {number} is {fate}.", sample="")


def _undo(db: Database, actor: Actor, number: str) -> None:
    with folded_form("This sample was not collected after all", number) as this:
        reason = st.text_input("Reason", placeholder="The wrong label was scanned")
        if this.pressed("Undo the collection"):
            undo_collection(db, actor, number, reason)
            this.done(f"Sample {number} is planned again.", sample="")
