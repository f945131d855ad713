"""Who is in significant non-compliance."""

import streamlit as st

from dashboard.ui.blocks import nothing_yet, paragraph
from dashboard.ui.forms import progress_bar
from dashboard.ui.markup import stacked
from dashboard.ui.tables import Cells, long_table
from limits import NonCompliance
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views import noncompliance as views


def show(db: Database, actor: Actor) -> None:
    def row(found: NonCompliance) -> Cells:
        return {
            "Site": found.site,
            "Analyte": found.name,
            "Period": found.period.words,
            "Test": stacked(found.test.capitalize(), found.section),
            "Failed": f"{found.failed} of {found.measured} {found.basis}s",
        }

    if not views.has_noncompliance_tests(db, actor):
        nothing_yet(
            "None of your limit sets defines significant non-compliance. "
            "An administrator can upload one that does, under Tariffs."
        )
        return
    paragraph("The months that end with each finished quarter are tested.", quiet=True)
    if st.button("Run the chronic and technical review tests", type="primary"):
        with progress_bar() as progress:
            st.session_state["noncompliance"] = views.significant_noncompliance(db, actor, progress)
        st.rerun()
    if (found := st.session_state.get("noncompliance")) is not None:
        long_table("noncompliance", found, row, "No site fails either test.")
