"""Making a flow-proportional composite by hand."""

from fractions import Fraction

import streamlit as st

import lab
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, paragraph, title
from dashboard.ui.forms import number, problems_shown
from dashboard.ui.tables import table
from overstrength.access import Actor
from overstrength.store.database import Database


def show(_db: Database, _actor: Actor) -> None:
    title("Composite helper", "How much of each grab to pour, in proportion to the flow.")
    left, right = st.columns([1, 2], gap="large")
    with left:
        bottle = st.text_input("Bottle (mL)", "1000", key="bottle", persist_state="session")
        step = st.text_input("Finest mark (mL)", "5", key="mark", persist_state="session")
        readings = st.text_area(
            "Flow at each grab, one to a line, in any one unit",
            height=260,
            key="flows",
            persist_state="session",
        )
    with right, problems_shown():
        lines = filter(str.strip, readings.splitlines())
        flows = [number(text, f"Grab {n}") for n, text in enumerate(lines, start=1)]
        if not flows:
            nothing_yet("Type or paste the flow readings, then click here.")
            return
        pours = lab.aliquots(flows, number(bottle, "Bottle"), step=number(step, "Finest mark"))
        table(
            {
                "Grab": n,
                "Flow reading": words.quantity(flow, places=6),
                "Share": words.quantity(100 * Fraction(flow) / Fraction(sum(flows)), "%"),
                "Pour": words.quantity(pour, "mL", 3),
            }
            for n, (flow, pour) in enumerate(zip(flows, pours, strict=True), start=1)
        )
        paragraph(f"{words.quantity(sum(pours), 'mL', 3)} in all.", quiet=True)
