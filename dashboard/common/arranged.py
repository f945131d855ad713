"""Sampling that is arranged in answer to a request, and how far it has got."""

from datetime import date

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.duties import occasion_state
from dashboard.ui.forms import day_input
from dashboard.ui.pickers import analyte_label
from dashboard.ui.tables import Cells, table
from lab import ANALYTES, analyte_name
from overstrength.access import Actor
from overstrength.ledger.duties.arranged import USUAL_WAIT, Arrangement
from overstrength.store.database import Database
from overstrength.views.accounts import account_file
from overstrength.views.frequencies import RequiredSampling, arranged_sampling
from overstrength.views.workload import today


def arrangement_fields(db: Database, actor: Actor, code: str) -> Arrangement:
    """For the form in which an officer decides an account's request."""
    terms = account_file(db, actor, code).current
    sites = terms.sites if terms else ()
    paragraph("Sampling that you arrange goes into the lab’s plan.", quiet=True)
    by, samples, site, tests = st.columns([2, 2, 3, 4])
    with by:
        last_day = day_input("Sample by", today(db) + USUAL_WAIT)
    return Arrangement(
        by=last_day,
        samples=samples.number_input("How many samples", 1, 100, 1),
        site=site.selectbox("At", list(sites), None, placeholder="Each of its sites") or "",
        analytes=tests.multiselect(
            "For",
            list(ANALYTES),
            format_func=analyte_label,
            filter_mode="contains",
            placeholder="What its tariff charges for",
        ),
    )


def show_arranged(db: Database, actor: Actor, review_id: int) -> None:
    """Nothing, unless sampling was arranged. Analytes that are as far along share a row."""
    alike: dict[tuple[object, ...], list[RequiredSampling]] = {}
    for each in arranged_sampling(db, actor, review_id):
        alike.setdefault((each.site, each.occasions), []).append(each)
    if alike:
        section("The sampling that was arranged", "A sample is shown here once it has results.")
        table((_row(lines, today(db)) for lines in alike.values()), downloadable=False)


def _row(lines: list[RequiredSampling], day: date) -> Cells:
    occasion = next(iter(lines[0].occasions), None)
    counted = occasion.records[: occasion.required] if occasion else ()
    taken = [words.day(record.day) for record in counted]
    return {
        "Site": lines[0].site,
        "For": ", ".join(analyte_name(line.analyte) for line in lines),
        "By": words.day(occasion.due_on) if occasion else "",
        "Samples": f"{len(taken)} of {occasion.required}" if occasion else "",
        "Taken on": "; ".join(taken),
        "State": occasion_state(occasion, day) if occasion else "Called off",
    }
