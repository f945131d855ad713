"""Setting and ending the limits of a permit."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import paragraph
from dashboard.ui.forms import day_input, folded_form, needed
from lab.display_units import DisplayUnits
from limits.kinds import LimitKind
from limits.limit import LIMIT_KINDS
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.tables import PermitRow
from overstrength.views.permits import GrantedPermit, permit_holders
from overstrength.views.workload import today
from overstrength.workflows.permits import end_permit_limit, set_permit_limit

_HOW_TO_FILL_IN = (
    "Give the figures that the permit sets, each with its unit. Put < or > before one that a "
    "result may not equal. They replace this permit’s earlier limit on the analyte. Any rate for "
    "restricted wastewater applies while they run."
)


def set_limit(
    db: Database,
    actor: Actor,
    permit: PermitRow,
    sites: Sequence[str],
    subjects: Mapping[str, str],
    units: DisplayUnits,
) -> None:
    with folded_form("Add or change a limit", permit.id) as this:
        with st.grid(3):
            site = st.selectbox("Site", sites)
            analyte = st.selectbox("Analyte", list(subjects), format_func=subjects.__getitem__)
            starts = day_input("Applies from", permit.starts)
        paragraph(_HOW_TO_FILL_IN, quiet=True)
        with st.grid(4, vertical_alignment="bottom"):
            figures = {key: _figure_input(kind, units) for key, kind in LIMIT_KINDS.items()}
        if this.pressed("Set the limit"):
            limit_id = set_permit_limit(db, actor, permit.id, site, analyte, figures, starts)
            holders = permit_holders(db, actor, limit_id)
            this.done(f"The limit is set, and the site’s results are checked again. {holders}")


def _figure_input(kind: LimitKind, units: DisplayUnits) -> str:
    if kind.outright:
        return "true" if st.checkbox(kind.label) else ""
    example = f"5 {units.mass}/d" if kind.basis.is_load else "5 mg/L"
    return st.text_input(kind.label, placeholder=example)


def end_limit(
    db: Database, actor: Actor, permit: PermitRow, limits: Sequence[GrantedPermit]
) -> None:
    labels = {
        each.id: f"{each.permit.title} · {each.permit.site} · {words.day(each.permit.start)}"
        for each in limits
    }
    with folded_form("End a limit", permit.id) as this:
        with st.grid(3):
            chosen = st.selectbox("Limit", list(labels), None, format_func=labels.__getitem__)
            last = day_input("Limit’s last day", today(db))
            reason = st.text_input("Why the limit ends")
        end, remove = "End the limit", "Remove it, as if never set"
        if pressed := this.pressed(end, remove):
            last_day = needed(last, "the last day") if pressed == end else None
            end_permit_limit(db, actor, needed(chosen, "the limit"), reason, last_day)
            this.done("The limit is ended, and the site’s results are checked again.")
