"""The section of Set-up in which a utility gives analytes holding times of its own."""

import streamlit as st

from dashboard.ui.blocks import section
from dashboard.ui.forms import form
from dashboard.ui.tables import Cells, table
from lab import InputError
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.holding_times import HoldingTimeLine, list_holding_times
from overstrength.workflows.holding_times import USUAL, set_holding_times

_SAVE, _RESET = "Save the holding time", "Go back to the usual time"


def holding_times(db: Database, actor: Actor) -> None:
    section(
        "Holding times",
        "A result that was analysed later is flagged, and still counts. "
        "The usual times are those of 40 CFR 136.",
    )
    lines = {line.analyte: line for line in list_holding_times(db, actor)}
    if own := [line for line in lines.values() if line.own]:
        table(map(_row, own))
    with form("holding times") as this:
        left, right = st.columns(2)
        key = left.selectbox(
            "Analyte",
            list(lines),
            index=None,
            format_func=lambda key: f"{lines[key].name} ({lines[key].holding_time or 'no time'})",
            filter_mode="contains",
        )
        typed = right.text_input("Holding time", placeholder="4 days")
        if pressed := this.pressed(_SAVE, _RESET):
            if not key:
                raise InputError("choose an analyte")
            set_holding_times(db, actor, {key: typed if pressed == _SAVE else USUAL})
            this.done("The holding time is saved, and the flags of stored results follow it.")


def _row(line: HoldingTimeLine) -> Cells:
    return {"Analyte": line.name, "Here": line.holding_time, "Usually": line.usual or "None"}
