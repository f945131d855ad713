"""How often each site must be sampled, and how that has been kept up."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import paragraph
from dashboard.ui.duties import occasion_state
from dashboard.ui.forms import day_input, folded_form, form, needed
from dashboard.ui.markup import stacked
from dashboard.ui.pickers import analyte_label, choice, pick_site, search_box
from dashboard.ui.tables import Cells, listing
from lab import ANALYTES, analyte_name
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.analytes import own_analytes
from overstrength.views.frequencies import MONTHS_LOOKED_BACK, RequiredSampling, find_frequencies
from overstrength.views.workload import today
from overstrength.workflows.frequencies import set_frequency, stop_sampling

_USUAL = ["monthly", "weekly", "twice a month", "quarterly", "every 6 months", "yearly"]
_KINDS = {"Either": "", "Composite": "composite", "Grab": "grab"}


def show(db: Database, actor: Actor) -> None:
    with st.expander("Set a frequency"):
        _set(db, actor)
    lines = listing(
        partial(find_frequencies, db, actor, search_box("Site or business", "frequencies search")),
        partial(_row, now=today(db)),
        "No site has a required frequency. Set one above, and it will come up under To plan.",
    )
    if lines:
        _stop(db, actor, lines)


def _row(line: RequiredSampling, now: date) -> Cells:
    over = line.met + line.missed
    latest = line.occasions[-1] if line.occasions else None
    return {
        "Site": line.site,
        "Analyte": stacked(_analyte(line), line.kind),
        "How often": stacked(words.sentence_case(line.how_often), line.reason),
        "From": words.day(line.starts),
        f"Done in {MONTHS_LOOKED_BACK} months": f"{line.met} of {over}" if over else "",
        "Now": latest and stacked(occasion_state(latest, now), f"by {words.day(latest.due_on)}"),
    }


def _analyte(line: RequiredSampling) -> str:
    return analyte_name(line.analyte) or "Any analyte"


def _set(db: Database, actor: Actor) -> None:
    site = pick_site(db, actor, "frequency site")
    own = [name for file in own_analytes(db, actor, site) for name in file.by_analyte]
    with form("frequency", border=False) as this:
        analytes = st.multiselect(
            "Analytes", [*own, *ANALYTES], format_func=analyte_label, filter_mode="contains"
        )
        often, how, when = st.columns(3)
        frequency = often.selectbox(
            "How often", _USUAL, accept_new_options=True, help="Or type: 4 times every 6 months."
        )
        with how:
            kind = choice("Kind of sample", _KINDS)
        with when:
            starts = day_input("From")
        reason = st.text_input("Why", placeholder="Such as the bylaw’s section")
        paragraph(
            "Periods are counted from that day, which is the start of this month or week if you "
            "leave it empty. It replaces the site’s last frequency for those analytes.",
            quiet=True,
        )
        if this.pressed("Set it"):
            site = needed(site or None, "a site")
            set_frequency(
                db, actor, site, analytes, frequency, kind=kind, starts=starts, reason=reason
            )
            this.done(f"The frequency is set for {site}.")


def _stop(db: Database, actor: Actor, lines: Sequence[RequiredSampling]) -> None:
    labels = {line.id: f"{line.site} · {_analyte(line)} · {line.how_often}" for line in lines}
    with folded_form("Stop some") as this:
        chosen = st.multiselect("No longer needed", list(labels), format_func=labels.__getitem__)
        reason = st.text_input("Reason")
        if this.pressed("Stop from today"):
            stop_sampling(db, actor, chosen, reason)
            this.done("Stopped. Samples that are planned already stay in the plan.")
