"""The chain of custody: recording a hand-over, and showing those of a sample."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

import streamlit as st

from dashboard.technician.sample_words import moment_input, when
from dashboard.ui import words
from dashboard.ui.blocks import paragraph, warnings
from dashboard.ui.drafts import DraftForm, draft_form
from dashboard.ui.forms import folded_form, needed, number
from dashboard.ui.markup import stacked
from dashboard.ui.tables import Cells, table
from lab.display_units import DisplayUnits
from lab.sample_numbers import our_number
from lab.units import Dimension, unit
from overstrength.access import Actor
from overstrength.ledger.planned_samples.records import TrackedSample
from overstrength.ledger.results.flags import custody_doubts
from overstrength.store.database import Database
from overstrength.store.tables import HandOver
from overstrength.views.planned_samples import clock_time, waiting_sites
from overstrength.views.units import display_units
from overstrength.workflows.custody import Transfer, hand_over, withdraw_hand_over

_SEALS = {"Not checked": None, "Intact": True, "Broken": False}


def of_several(db: Database, actor: Actor) -> None:
    labels = {each: f"{each} · {site}" for each, site in waiting_sites(db, actor).items()}
    with draft_form(db, actor, "hand over") as this:
        chosen = st.multiselect(
            "Samples",
            list(labels),
            format_func=lambda each: labels.get(each, each),
            filter_mode="contains",
            accept_new_options=True,
            placeholder="Choose, or type a number",
            key=this.kept("samples"),
        )
        numbers = list(dict.fromkeys(our_number(each) or each for each in chosen))
        _record(db, actor, this, numbers, display_units(db, actor))


def _record(
    db: Database, actor: Actor, this: DraftForm, numbers: Sequence[str], units: DisplayUnits
) -> None:
    def text(label: str, start: str = "") -> str:
        return st.text_input(label, key=this.kept(label, start)).strip()

    now = clock_time(db)
    with st.grid(2):
        given_by, taken_by = text("From", actor.name), text("To")
        at = moment_input(this, "Handed over", now.date(), now)
        with st.container(horizontal=True, wrap=False):
            degrees = text(f"Temperature ({units.temperature})")
            seal = st.selectbox("Seal", list(_SEALS), key=this.kept("seal"))
        lab = text("Lab, if this is its receipt")
        ours = filter(our_number, numbers) if lab else ()
        lab_numbers = {each: text(f"Lab’s number for {each}") for each in ours}
    if this.pressed("Record the hand-over"):
        transfer = Transfer(
            at=needed(at, "the time"),
            given_by=given_by,
            taken_by=taken_by,
            temperature=_celsius(degrees, units),
            seal_intact=_SEALS[seal],
            lab=lab,
            lab_numbers=lab_numbers,
        )
        hand_over(db, actor, numbers, transfer)
        what = "receipt" if lab else "hand-over"
        this.done(f"Recorded the {what} of {words.counted(len(numbers), 'sample')}.")


def _celsius(text: str, units: DisplayUnits) -> Decimal | None:
    if not text:
        return None
    size = number(text.removeprefix("-"), "Temperature")
    degrees = -size if text.startswith("-") else size
    return unit(units.temperature, Dimension.TEMPERATURE).convert(degrees)


def of_one(db: Database, actor: Actor, planned: TrackedSample, units: DisplayUnits) -> None:
    steps = planned.hand_overs
    warnings(words.sentence_case(doubt) for step in steps for doubt in custody_doubts(step))
    table(map(partial(_row, units), steps), downloadable=False)
    if not steps:
        paragraph("No hand-over is recorded.", quiet=True)
    name = f"hand over {planned.number}"
    with st.expander("Record a hand-over"), draft_form(db, actor, name, border=False) as this:
        _record(db, actor, this, [planned.number], units)
    _offer_to_withdraw(db, actor, planned)


def _offer_to_withdraw(db: Database, actor: Actor, planned: TrackedSample) -> None:
    if not (steps := planned.hand_overs):
        return
    with folded_form("Withdraw a hand-over that is wrong", planned.number) as this:
        labels = {step.id: f"{when(step.at)}, to {step.taken_by}" for step in reversed(steps)}
        chosen = st.selectbox("Hand-over", list(labels), format_func=labels.__getitem__)
        reason = st.text_input("What is wrong with it")
        if this.pressed("Withdraw"):
            withdraw_hand_over(db, actor, chosen, reason)
            this.done("The hand-over is withdrawn.")


def _row(units: DisplayUnits, step: HandOver) -> Cells:
    degrees = step.temperature and units.words(Decimal(step.temperature), Dimension.TEMPERATURE, 2)
    return {
        "When": when(step.at),
        "From": step.given_by,
        "To": stacked(step.taken_by, step.lab),
        "Temperature": degrees,
        "Seal": next((word for word, is_intact in _SEALS.items() if is_intact is step.seal_intact)),
        "Lab’s number": step.lab_number,
    }
