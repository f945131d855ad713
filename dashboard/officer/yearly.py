"""The yearly report, and the public list as it will be published."""

import streamlit as st

from dashboard.ui.blocks import actions, paragraph, section
from dashboard.ui.markup import download
from dashboard.ui.tables import long_table
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.workload import today
from overstrength.views.yearly import public_list


def show(db: Database, actor: Actor) -> None:
    typed = st.text_input(
        "Year",
        str(_year_to_report(db)),
        help="Or any twelve months, such as 2025-04..2026-03.",
        width=280,
    )
    period = Period.parse(typed)
    (listed,) = public_list(db, actor, period).chapters
    section(
        "Report to council or the regulator",
        "Users and permits, work done against required, exceedances, actions, loads and revenue.",
    )
    _downloads("Yearly report", "yearly-report", period)
    section(
        "Public non-compliance list",
        "Read it before you publish it. An officer’s finding appears in the officer’s own words.",
    )
    paragraph(listed.method, quiet=True)
    long_table(
        "public list",
        listed.rows,
        lambda row: dict(zip(listed.header, row, strict=True)),
        f"Nobody was in significant non-compliance in {period.words}.",
    )
    _downloads("Public list", "public-list", period)


def _year_to_report(db: Database) -> int:
    """Last year's is written in the first half of this one."""
    day = today(db)
    return day.year - 1 if day.month <= 6 else day.year


def _downloads(name: str, path: str, period: Period) -> None:
    actions(
        download(f"{name} (PDF)", f"{path}.pdf", period=period),
        download(f"{name} (Excel)", f"{path}.xlsx", period=period),
    )
