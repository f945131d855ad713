"""What the tabs of the plan share: the week, a sampler, and a site with its business."""

from datetime import date, timedelta

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import actions, parameter, section
from dashboard.ui.markup import Html, link_button, stacked, tag
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.places import SamplingPlace, recent_samplers
from overstrength.views.plan import week_of
from overstrength.views.workload import today

_WEEK = timedelta(days=7)


def pick_week(db: Database, tab: str) -> Period:
    """The one in the page's address, or else this one."""
    this = week_of(today(db))
    week = week_of(Period.parse(parameter("week")).start) if parameter("week") else this
    named = {this.start: "This week: ", this.start + _WEEK: "Next week: "}.get(week.start, "")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        section(f"{named}{words.day(week.start)} to {words.day(week.end)}")
        actions(
            link_button("← Week before", "sampling", week=week.start - _WEEK, tab=tab),
            link_button("Week after →", "sampling", week=week.start + _WEEK, tab=tab),
        )
    return week


def pick_sampler(
    db: Database, actor: Actor, key: str, blank: str = "Choose, or type a name"
) -> str:
    known = recent_samplers(db, actor)
    chosen = st.selectbox(
        "Sampler", known, None, key=key, placeholder=blank, accept_new_options=True
    )
    return chosen or ""


def weekday(day: date) -> str:
    return f"{day:%a} {day.day}"


def place_cell(place: SamplingPlace) -> Html:
    """At a shared site, each contact says whose it is."""
    is_shared = len(place.occupants) > 1
    known = (each for each in place.occupants if each.contact)
    contacts = (f"{each.name}: {each.contact}" if is_shared else each.contact for each in known)
    site = ": ".join(filter(None, [place.site, place.description]))
    return stacked(tag("b", place.business or "No account"), site, *contacts)
