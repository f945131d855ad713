"""Choosing days and a sampler for what is due."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

import streamlit as st

from dashboard.technician.weeks import pick_sampler, pick_week, place_cell, weekday
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, notice, paragraph
from dashboard.ui.duties import due_by
from dashboard.ui.forms import Form, day_input, form, needed
from dashboard.ui.markup import Html, joined, link, stacked, tag
from dashboard.ui.pickers import analyte_label, choice, pick_site, search_box
from lab import ANALYTES, InputError, analyte_name
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.analytes import own_analytes
from overstrength.views.duties import NOW, DueLine
from overstrength.views.places import stops_left_behind
from overstrength.views.plan import USUAL_DAYS_AHEAD, VisitDue, find_visits_due
from overstrength.views.workload import today
from overstrength.workflows.plan import SampleWanted, plan_samples

_AHEAD = {
    f"Due within {USUAL_DAYS_AHEAD} days of it": USUAL_DAYS_AHEAD,
    "Due by its end": 0,
    "Due within a year of it": 366,
}
_KINDS = {"As its tests need": "", "Composite": "composite", "Grab": "grab"}


def show(db: Database, actor: Actor) -> None:
    week = pick_week(db, "To plan")
    if week.end < today(db):
        nothing_yet("That week has passed.")
        return
    if left_behind := stops_left_behind(db, actor):
        notice(
            "warn",
            f"Not collected on the day planned: {words.counted(len(left_behind), 'sample')}. ",
            "Those tests are not offered again here. ",
            link("Move or cancel", "sampling", tab="Planned"),
        )
    left, right = st.columns([2, 1])
    with left:
        search = search_box("Site or business", "visits search")
    with right:
        days_ahead = choice("Show", _AHEAD, "visits ahead")
    key = f"page of visits {week} {days_ahead} {search}"
    found = find_visits_due(db, actor, week, days_ahead, search, st.session_state.get(key, 1))
    _choose_days(db, actor, week, found.rows)
    if found.pages > 1:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.pagination(found.pages, key=key, persist_state="page", width=340)
            paragraph(f"{found.counted} sites. Plan these before you turn the page.", quiet=True)
    with st.expander("Plan an extra sample"):
        _extra(db, actor, max(week.start, today(db)))


def visit_words(visit: VisitDue) -> Html:
    """A reason names its tests, unless it is for them all."""
    tests_for: dict[Html, list[str]] = defaultdict(list)
    for line in visit.reasons:
        tests_for[_reason_words(line)] += [test for test in line.analytes if test in visit.tests]
    reasons = (
        joined(reason, f" · {_names(tests)}") if tests and {*tests} != {*visit.tests} else reason
        for reason, tests in tests_for.items()
    )
    return stacked(f"{visit.kind.capitalize()}: {_names(visit.tests)}", *reasons)


def _names(tests: Sequence[str]) -> str:
    return ", ".join(map(analyte_name, dict.fromkeys(tests)))


def _reason_words(line: DueLine) -> Html:
    when = joined(line.what, " " if line.due_on == NOW else " by ", due_by(line))
    why = filter(None, [words.sentence_case(line.frequency), line.reason])
    return joined(when, *(f" · {each}" for each in why))


def _choose_days(
    db: Database, actor: Actor, week: Period, sites: Sequence[Sequence[VisitDue]]
) -> None:
    if not sites:
        nothing_yet("Nothing more is due. What is planned already is under Planned.")
        return
    with form(f"visits {week}") as this:
        chosen: dict[str, SampleWanted | None] = {}
        for visits in sites:
            where, what = st.columns([1, 3])
            with where:
                paragraph(place_cell(visits[0].place))
            with what:
                chosen |= dict(_pick_day(this, visit, week, today(db)) for visit in visits)
            st.html(tag("hr", style="margin: 0; border-color: var(--rule)"))
        gone = this.shown(set(chosen)) - set(chosen)
        sampler = pick_sampler(db, actor, this.key("sampler"))
        if this.pressed("Plan the chosen days"):
            if any(st.session_state.get(key) for key in gone):
                raise InputError("what is due has just changed; check the list, and press again")
            numbers = plan_samples(db, actor, list(filter(None, chosen.values())), sampler)
            this.done(_news(numbers), week=week.start, tab="Planned")


def _pick_day(
    this: Form, visit: VisitDue, week: Period, now: date
) -> tuple[str, SampleWanted | None]:
    """The key tells apart what the day was chosen for."""
    tests, pills = st.columns([3, 2])
    with tests:
        paragraph(visit_words(visit))
    days = [week.start + timedelta(days=n) for n in range(week.days)]
    key = this.key(f"{visit.place.site_id} {visit.kind} {visit.tests}")
    day = pills.pills(
        f"Day of the {visit.kind}",
        [day for day in days if day >= max(now, visit.opens)],
        format_func=weekday,
        key=key,
        label_visibility="collapsed",
        wrap=True,
    )
    return key, SampleWanted(visit.place.site, day, visit.tests, visit.kind) if day else None


def _extra(db: Database, actor: Actor, first_day: date) -> None:
    site = pick_site(db, actor, "extra site")
    own = [name for file in own_analytes(db, actor, site) for name in file.by_analyte]
    with form("extra sample", border=False) as this:
        tests = st.multiselect(
            "Tests",
            [*own, *ANALYTES],
            format_func=analyte_label,
            filter_mode="contains",
            placeholder="What the site’s tariff charges for",
        )
        when, how, who = st.columns(3)
        with when:
            day = day_input("Day", first_day)
        with how:
            kind = choice("Kind", _KINDS)
        with who:
            sampler = pick_sampler(db, actor, this.key("sampler"))
        if this.pressed("Plan it"):
            wanted = SampleWanted(needed(site or None, "a site"), needed(day, "a day"), tests, kind)
            numbers = plan_samples(db, actor, [wanted], sampler, again=True)
            this.done(_news(numbers), week=wanted.day, tab="Planned")


def _news(numbers: Sequence[str]) -> str:
    return f"Planned {words.counted(len(numbers), 'sample')}: {', '.join(numbers)}."
