"""Making a flow-proportional composite by hand."""

from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

import streamlit as st

import lab
from dashboard.technician.sample_words import when
from dashboard.ui import words
from dashboard.ui.blocks import actions, nothing_yet, paragraph, title, warnings
from dashboard.ui.forms import number, problems_shown
from dashboard.ui.markup import link_button
from dashboard.ui.tables import table
from lab import InputError
from lab.display_units import DisplayUnits
from lab.flow_logs import FlowLog, flow_unit, offered_flow_units, read_flow_log
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.units import display_units
from overstrength.views.workload import today

_LOOSE = "flows"
"""The key of what is pasted for no sample in particular."""


class Composite(NamedTuple):
    pasted: str
    log: FlowLog
    cubic_metres: Fraction | None
    """The day's, once the unit is known."""


def show(db: Database, actor: Actor) -> None:
    title("Composite helper", "How much of each grab to pour, in proportion to the flow.")
    if helper(_LOOSE, today(db), display_units(db, actor)):
        actions(link_button("Keep this flow with a sample", "collect", flows="pasted"))


def loose_readings() -> str:
    return str(st.session_state.get(_LOOSE, ""))


def helper(
    key: str, last_day: date, units: DisplayUnits, *, narrow: bool = False
) -> Composite | None:
    """Draw the boxes and the pours. None until there are readings that can be used."""
    left, right = st.columns([1, 2], gap="large")
    with left:
        with st.container(horizontal=True, wrap=False):
            bottle = st.text_input("Bottle (mL)", "1000", key="bottle", persist_state="session")
            step = st.text_input("Finest mark (mL)", "5", key="mark", persist_state="session")
        text = st.text_area(
            "Time and flow at each grab, one to a line",
            height=200,
            key=key,
            placeholder="Time, Flow (L/s)\n08:00, 12.5\n10:00, 9",
            persist_state="session",
        )
    with right, problems_shown():
        if not text.strip():
            nothing_yet("Type or paste the readings, then click here. Flows alone will do.")
            return None
        log = read_flow_log(text, last_day)
        _pours(log, bottle, step, narrow=narrow)
        return Composite(text, log, _volume(log, key, units))
    return None


def _pours(log: FlowLog, bottle: str, step: str, *, narrow: bool) -> None:
    """Only a table of two columns keeps its shape on a phone."""
    pours = lab.aliquots(log.flows, number(bottle, "Bottle"), step=number(step, "Finest mark"))
    total = Fraction(sum(log.flows))
    rows = [
        {
            "Grab": n + 1,
            "Time": f"{log.times[n]:%H:%M}" if log.times else "",
            "Flow reading": words.quantity(flow, log.unit, places=6),
            "Share": words.quantity(100 * Fraction(flow) / total, "%"),
            "Pour": words.quantity(pour, "mL", 3),
        }
        for n, (flow, pour) in enumerate(zip(log.flows, pours, strict=True))
    ]
    shown = ("Time" if log.times else "Grab", "Pour") if narrow else rows[0]
    table({name: row[name] for name in shown} for row in rows)
    paragraph(f"{words.quantity(sum(pours), 'mL', 3)} in all.", quiet=True)
    if not log.is_even:
        warnings(["The grabs are not evenly spaced. The pours go by the flow readings alone."])


def _volume(log: FlowLog, key: str, units: DisplayUnits) -> Fraction | None:
    if not (unit := _unit(log, key)):
        return None
    with problems_shown():
        volume = log.days_volume(unit)
        hours = words.quantity(Fraction(log.period // timedelta(minutes=1), 60), "hours")
        span = f", over {hours} from {when(log.times[0])}" if log.intervals else ""
        paragraph(f"The day’s flow comes to {words.volume(volume, units, 3)}{span}.")
        if log.intervals and log.period < timedelta(days=1):
            paragraph("Add anything that was discharged outside those hours.", quiet=True)
        return volume
    return None


def _unit(log: FlowLog, key: str) -> str | None:
    """The readings' own, or else one that is chosen. A bare gallon may be either of two."""
    try:
        flow_unit(log.unit)
    except InputError:
        return st.selectbox(
            "Unit of the readings",
            offered_flow_units(),
            index=None,
            key=f"{key} unit",
            placeholder="Choose, to work out the day’s flow",
            persist_state="session",
        )
    return log.unit
