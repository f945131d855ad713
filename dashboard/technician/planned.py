"""A week's planned samples: their forms to print, and moving or cancelling them."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.technician.weeks import pick_sampler, pick_week, place_cell
from dashboard.ui import words
from dashboard.ui.blocks import actions, nothing_yet, section
from dashboard.ui.forms import day_input, folded_form
from dashboard.ui.markup import Html, address, badge, download, joined, link, stacked, tag
from dashboard.ui.tables import Cells, long_table
from lab import analyte_name
from lab.common.periods import Period
from lab.containers import bottles_for
from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.views.places import Stop, planned_stops, stops_left_behind
from overstrength.workflows.plan import cancel_samples, move_samples

_TONES = {"planned": "plain", "collected": "info", "at the lab": "info", "reported": "good"}


def show(db: Database, actor: Actor) -> None:
    week = pick_week(db, "Planned")
    stops, left_behind = planned_stops(db, actor, week), stops_left_behind(db, actor)
    row = partial(stop_row, actor=actor)
    if stops:
        _print(week, stops)
        long_table("planned", stops, row)
    else:
        nothing_yet("Nothing is planned for this week. Choose days under To plan.")
    if left_behind:
        section(
            "Not collected",
            "Their day has passed. Record their collection, or move or cancel them.",
        )
        long_table("left behind", left_behind, row)
    if movable := [stop for stop in (*left_behind, *stops) if stop.sample.state == "planned"]:
        _change(db, actor, movable)


def forms_to_print(days: Period, **narrowed: object) -> list[Html]:
    titles = {"run-sheet": "Run sheet", "labels": "Bottle labels", "custody": "Custody forms"}
    return [download(title, path, period=days, **narrowed) for path, title in titles.items()]


def stop_row(stop: Stop, actor: Actor) -> Cells:
    sample = stop.sample
    can_collect = Role.TECHNICIAN in actor.roles and sample.state == "planned"
    forms = {"labels": "Labels", "custody": "Custody"} if bottles_for(sample.tests) else {}
    return {
        "Sample": link(
            sample.number, "collect" if can_collect else "awaiting", sample=sample.number
        ),
        "Day": stacked(words.day(sample.day), f"{sample.day:%A}"),
        "Where": place_cell(stop.place),
        "What": stacked(sample.kind.capitalize(), ", ".join(map(analyte_name, sample.tests))),
        "Sampler": sample.sampler,
        "State": stacked(
            badge(words.sentence_case(sample.state), _TONES[sample.state]), sample.closed_because
        ),
        "Print": joined(*(_file_link(forms[path], path, sample.number) for path in forms)),
    }


def _file_link(text: str, path: str, number: str) -> Html:
    return tag("div", tag("a", text, href=address(f"download/{path}", sample=number)))


def _print(week: Period, stops: Sequence[Stop]) -> None:
    days = {Period(each.day, each.day): f"{each.day:%A}" for each, _ in stops}
    samplers = sorted({each.sampler for each, _ in stops} - {""})
    when, who, files = st.columns([2, 2, 5], vertical_alignment="bottom")
    period = when.selectbox(
        "Print for", list(days), None, days.__getitem__, placeholder="The whole week"
    )
    sampler = who.selectbox("Taken by", samplers, None, placeholder="Anyone")
    with files:
        actions(*forms_to_print(period or week, sampler=sampler))


def _change(db: Database, actor: Actor, stops: Sequence[Stop]) -> None:
    labels = {
        sample.number: f"{sample.number} · {sample.site} · {sample.kind} · {words.day(sample.day)}"
        for sample, _ in stops
    }
    with folded_form("Move or cancel") as this:
        numbers = st.multiselect(
            "Samples", list(labels), format_func=labels.__getitem__, key=this.key("samples")
        )
        when, who, why = st.columns(3)
        with when:
            day = day_input("To the day")
        with who:
            sampler = pick_sampler(db, actor, this.key("sampler"), "No change")
        reason = why.text_input("Reason for cancelling")
        pressed, counted = (
            this.pressed("Move", "Cancel them"),
            words.counted(len(numbers), "sample"),
        )
        if pressed == "Move":
            move_samples(db, actor, numbers, day, sampler or None)
            this.done(f"Moved {counted}. Print their labels and forms again.")
        elif pressed:
            cancel_samples(db, actor, numbers, reason)
            this.done(f"Cancelled {counted}. Whatever is still due is back under To plan.")
