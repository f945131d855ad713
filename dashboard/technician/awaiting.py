"""Samples whose results are awaited, what never came back, and the record of any one sample."""

from functools import partial

import streamlit as st

from dashboard.technician import hand_overs
from dashboard.technician.sample_words import (
    awaited_tests,
    businesses,
    names_of,
    option_label,
    site_cell,
    state_badge,
    when,
)
from dashboard.ui import words
from dashboard.ui.attachments import file_links
from dashboard.ui.blocks import actions, facts, paragraph, parameter, section, tabs, title
from dashboard.ui.forms import folded_form, form
from dashboard.ui.markup import badge, download, link, link_button, stacked
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import listing
from lab.custody import OVERDUE_AFTER
from overstrength.access import Actor, Role
from overstrength.ledger.planned_samples.records import TrackedSample
from overstrength.ledger.results.flags import custody_doubts
from overstrength.store.database import Database
from overstrength.views.planned_samples import (
    SampleLine,
    find_awaited,
    find_never_back,
    find_planned_samples,
    sample_file,
)
from overstrength.views.units import display_units
from overstrength.workflows.custody import close_samples, reopen_sample

_SEARCH = "Find a sample, site or business"


def show(db: Database, actor: Actor) -> None:
    if number := parameter("sample"):
        _one(db, actor, number)
        return
    title("Awaiting results", "Samples from their collection until their results are in.")
    parts = {
        "Waiting": _waiting,
        "Hand over": hand_overs.of_several,
        "Never came back": _never_back,
        "All samples": _all,
    }
    tabs("awaiting", {name: partial(part, db, actor) for name, part in parts.items()})


def _waiting(db: Database, actor: Actor) -> None:
    if (lost := find_never_back(db, actor)).total:
        see = link("See which", "awaiting", tab="Never came back")
        paragraph(badge(f"{lost.counted.capitalize()} never came back", "warn"), " ", see)
    listing(
        partial(find_awaited, db, actor, search_box(_SEARCH, "awaited search")),
        lambda line: _row(line) | {"Holding time left": awaited_tests(line)},
        "No sample is waiting for results.",
    )


def _never_back(db: Database, actor: Actor) -> None:
    paragraph(
        "Plans whose day has passed, tests that a lab’s report left out, and samples with no "
        f"result after {OVERDUE_AFTER.days} days.",
        quiet=True,
    )
    lines = listing(
        partial(find_never_back, db, actor, search_box(_SEARCH, "never back search")),
        lambda line: (
            _row(line) | {"Why": words.sentence_case(line.shortfall), "Lacks": awaited_tests(line)}
        ),
        "Everything has come back.",
    )
    if not lines:
        return
    section("Stop waiting", "Any results that they have still count. You can reopen them.")
    with form("close samples") as this:
        labels = {line.planned.number: option_label(line) for line in lines}
        numbers = st.multiselect("Samples", list(labels), format_func=labels.__getitem__)
        reason = st.text_input("Reason", placeholder="The bottle broke in transit")
        if this.pressed("Close"):
            close_samples(db, actor, numbers, reason)
            this.done(f"Closed {words.counted(len(numbers), 'sample')}.")


def _all(db: Database, actor: Actor) -> None:
    search = search_box(_SEARCH, "all samples search")
    closed = st.checkbox("Only those that are closed", key="closed samples")
    listing(
        partial(find_planned_samples, db, actor, search, closed=closed),
        lambda line: (
            _row(line)
            | {"Lacks": names_of(line.planned.missing), "Closed": line.planned.closed_because}
        ),
        "No planned sample matches.",
    )


def _row(line: SampleLine) -> dict[str, object]:
    planned = line.planned
    doubts = [doubt for step in planned.hand_overs for doubt in custody_doubts(step)]
    lab = planned.receipt.lab if planned.receipt else ""
    return {
        "Sample": link(planned.number, "awaiting", sample=planned.number),
        "Site": site_cell(line),
        "Day": words.day(planned.day),
        "State": stacked(state_badge(planned), lab, *map(words.sentence_case, doubts)),
    }


def _one(db: Database, actor: Actor, number: str) -> None:
    file = sample_file(db, actor, number)
    planned, units = file.line.planned, display_units(db, actor, site=file.line.planned.site)
    about = (planned.site, businesses(file.line), state_badge(planned))
    title(f"Sample {planned.number}", *about, back=("Awaiting results", "awaiting"))
    readings = (
        f"{words.measured(each, units)}{f' ({each.withheld})' if each.withheld else ''}"
        for each in file.readings
    )
    facts(
        {
            "Kind": planned.kind.capitalize(),
            "Planned for": None if planned.ended else words.day(planned.day),
            "Started": when(planned.started),
            "Collected": when(planned.ended),
            "Sampler": planned.sampler,
            "Flow that day": planned.flow is not None and words.volume(planned.flow, units, 3),
            "In the field": ", ".join(readings),
            "Notes": planned.notes,
            "Reported": names_of(test for test in planned.tests if test not in planned.missing),
            "Missing": awaited_tests(file.line),
            "Closed because": planned.closed_because,
            "Files": file_links(file.files),
        }
    )
    _ways_on(actor, planned, has_results=bool(planned.stored or file.readings))
    if planned.ended:
        section("Custody")
        hand_overs.of_one(db, actor, planned, units)
    if planned.closed_because:
        with form(f"reopen {planned.number}", border=False) as this:
            if this.pressed("Reopen"):
                reopen_sample(db, actor, planned.number)
                this.done(f"Sample {planned.number} is open again.")
    elif planned.is_open:
        with folded_form("Stop waiting for what it lacks", planned.number) as this:
            reason = st.text_input("Reason")
            if this.pressed("Close"):
                close_samples(db, actor, [planned.number], reason)
                this.done(f"Closed sample {planned.number}.")


def _ways_on(actor: Actor, planned: TrackedSample, *, has_results: bool) -> None:
    number, buttons = planned.number, []
    if has_results:
        buttons.append(link_button("Its results", "results", search=number))
    if Role.TECHNICIAN in actor.roles and (planned.ended or not planned.closed_because):
        label = "Correct the collection" if planned.ended else "Record the collection"
        buttons.append(link_button(label, "collect", sample=number))
    if Role.TECHNICIAN in actor.roles and planned.is_open and planned.state != "planned":
        buttons.append(link_button("Type its results", "log-sample", sample=number))
    actions(*buttons, download("Custody form", "custody", sample=number))
