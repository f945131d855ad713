"""Next year's rates and thresholds beside this year's: adding, replacing and taking back."""

from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction

import streamlit as st

from dashboard.common.rates import next_start, rates_input
from dashboard.ui import words
from dashboard.ui.blocks import bullets, label, notice, paragraph, section
from dashboard.ui.forms import Form, day_input, needed, problems_shown
from dashboard.ui.tables import table
from dashboard.ui.words import Figure
from lab import InputError, Problem
from lab.common.periods import Period
from lab.common.problems import attempt, located, refuse
from lab.common.rule_fields import percentage
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.workload import today
from overstrength.workflows import rules
from overstrength.writing.boxes import with_unit
from overstrength.writing.rate_sheets import (
    OldAndNew,
    moved,
    rate_labels,
    threshold_label,
    thresholds_of,
    tried_sheet,
)
from surcharge import Tariff
from surcharge.new_rates import RateSheet, escalate, has_added_rates, taken_back

_ISSUED_BILLS = (
    "A bill that has been issued never changes. If this reprices any, you are told by how much "
    "before it is saved, and adjustments fall due."
)


def show(db: Database, actor: Actor, tariff: Tariff) -> None:
    this, since = Form(f"rates {tariff.name}"), words.day(tariff.versions[-1].start)
    jobs = {
        "Add new rates": _add,
        f"Replace the rates from {since}": _replace,
        f"Take back the rates from {since}": _take_back,
    }
    job = _add
    if has_added_rates(tariff):
        job = jobs[st.radio("What to do", list(jobs), horizontal=True, key=this.key("job"))]
    job(db, actor, tariff, this)


def _add(db: Database, actor: Actor, tariff: Tariff, this: Form) -> None:
    start = next_start(tariff, today(db))
    suggested = RateSheet(start, Period.months_from(start, 12).end, {})
    if rule := tariff.escalation:
        section("Work them out from inflation", f"{rule.section}. Or leave this blank.")
        with problems_shown():
            suggested = _escalated(tariff) or suggested
    _enter(db, actor, tariff, this, suggested)


def _replace(db: Database, actor: Actor, tariff: Tariff, this: Form) -> None:
    newest = tariff.versions[-1]
    end = newest.end or Period.months_from(newest.start, 12).end
    present = RateSheet(newest.start, end, {}, newest.rules.terms.notice, replaces=True)
    _enter(db, actor, tariff, this, present)


def _enter(db: Database, actor: Actor, tariff: Tariff, this: Form, suggested: RateSheet) -> None:
    section("The new rates", "A figure alone keeps the rate’s unit.")
    ends, shown = tariff.versions[-1].end, this.shown(tariff.files[-1].text)
    with st.grid(3, vertical_alignment="bottom"):
        first = day_input("First day", suggested.start)
        is_open_ended = st.checkbox("They have no last day", ends is None)
        last = None if is_open_ended else day_input("Last day", suggested.end)
    rates, thresholds = rates_input(tariff, suggested.rates), _thresholds_input(tariff)
    note = st.text_input("A note to print on every bill (optional)", suggested.notice)

    def sheet() -> RateSheet:
        return RateSheet(
            start=needed(first, "the first day"),
            end=None if is_open_ended else needed(last, "the last day"),
            rates=rates,
            notice=note.strip(),
            thresholds=thresholds,
            replaces=suggested.replaces,
        )

    problems: list[Problem] = []
    section("What changes", _ISSUED_BILLS)
    if changed := attempt(problems, lambda: tried_sheet(tariff, sheet())):
        _old_beside_new(moved(taken_back(tariff) if suggested.replaces else tariff, changed))
    else:
        notice("warn", bullets(map(words.problem, problems)))
    runs_to = None if suggested.replaces else ends
    cut_short = runs_to and st.checkbox(f"They replace the rates that run to {words.day(runs_to)}")
    confirmed = this.confirmed()
    button = "Replace the rates" if suggested.replaces else "Add these rates"
    if st.button(button, type="primary", key=this.key(button)):
        with problems_shown(), this.asking():
            refuse(problems)
            if runs_to and not cut_short:
                _refuse_overlap(sheet().start, runs_to)
            rules.add_rates(db, actor, tariff.name, sheet(), confirmed, shown)
            this.done(f"The rates apply from {words.day(first)}.", name=tariff.name)


def _refuse_overlap(start: date, runs_to: date) -> None:
    if start <= runs_to:
        raise InputError(
            f"these start on {words.day(start)}, before the present rates end; "
            "tick the box to replace them from that day"
        )


def _thresholds_input(tariff: Tariff) -> Mapping[str, str]:
    labels, typed = rate_labels(tariff), {}
    if thresholds := thresholds_of(tariff):
        with st.expander("Change thresholds too"), st.grid(3, vertical_alignment="bottom"):
            for name, was in thresholds.items():
                with st.container(gap="xxsmall"):
                    named = label(threshold_label(labels[name]))
                    key = f"threshold {tariff.name} {name} {was}"
                    text = st.text_input(
                        named, was, key=key, label_visibility="collapsed", live=True
                    )
                typed[name] = with_unit(text, was)
    return typed


def _old_beside_new(changes: Iterable[OldAndNew]) -> None:
    rows = (
        {
            "Rate": each.label,
            "Old": Figure(each.before or "none"),
            "New": Figure(each.after or "none"),
            "Change": Figure(each.percent),
        }
        for each in changes
    )
    table(rows, "No rate or threshold changes.")


def _take_back(db: Database, actor: Actor, tariff: Tariff, this: Form) -> None:
    earlier, start = taken_back(tariff), tariff.versions[-1].start
    shown, resumed = this.shown(tariff.files[-1].text), earlier.versions[-1]
    until = f", until {words.day(resumed.end)}" if resumed.end else ""
    section("What changes", _ISSUED_BILLS)
    paragraph(
        f"All that was changed from {words.day(start)} is dropped, and the rates from "
        f"{words.day(resumed.start)} go on{until}. The audit trail keeps what is dropped."
    )
    _old_beside_new(moved(tariff, earlier))
    confirmed = this.confirmed()
    if st.button("Take them back", type="primary", key=this.key("take back")):
        with problems_shown(), this.asking():
            rules.take_back_rates(db, actor, tariff.name, start, confirmed, shown)
            this.done(f"The rates from {words.day(start)} are taken back.", name=tariff.name)


def _escalated(tariff: Tariff) -> RateSheet | None:
    with st.grid(3):
        typed = {
            "Consumer prices": st.text_input("Forecast change in consumer prices (%)"),
            "Labour": st.text_input("Forecast change in labour costs (%)"),
            "Correction": st.text_input("Last year’s actual less its forecast (%)", "0"),
        }
    if not all(text.strip() for text in typed.values()):
        return None
    shares: list[Fraction] = []
    for what, text in typed.items():
        with located(what):
            shares.append(percentage(f"{text.strip().removesuffix('%')}%"))
    sheet = escalate(tariff, *shares)
    notice("info", f"Each year builds on the last, and the next is from {words.day(sheet.start)}.")
    return sheet
