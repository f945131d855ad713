"""Typing in one sample's results. Every field outlives an error, a rerun and a change of page."""

from datetime import date, datetime, time
from typing import Any

import streamlit as st

import lab
from dashboard.technician.previews import confirm_revisions, outcome, show_tally
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, paragraph, section, title, warnings
from dashboard.ui.forms import Form, day_input, needed, optional_number, problems_shown
from dashboard.ui.markup import badge, joined, stacked, tag
from dashboard.ui.pickers import pick_site
from lab import ANALYTES, InputError, Kind, Result, Sample, analyte_name
from lab.common.advice import on_a_page
from overstrength.access import Actor
from overstrength.ledger.imports.report import ImportReport
from overstrength.store.database import Database
from overstrength.views.accounts import usual_analytes
from overstrength.views.imports import preview_sample
from overstrength.views.workload import today
from overstrength.workflows.imports import log_sample

_COMMON = ("bod", "tss", "oil_grease", "ph", "temperature")
_WIDTHS = (3, 2, 2, 6)


def show(db: Database, actor: Actor) -> None:
    title("Log a sample", "Nothing is stored until you save.")
    this = Form("log a sample")
    site = pick_site(db, actor, "logged site")
    if not site:
        nothing_yet("Choose the site. An officer or an administrator adds sites to accounts.")
        return
    sample = None
    with problems_shown():
        sample = _sample(this, site, today(db))
    section("Results", "Type a number, <5, >2500 or ND. Leave blank what was not measured.")
    # The grid is still checked while the sample's details are being put right.
    results, remarks, refused = _grid(this, db, actor, sample or Sample(site, "", today(db)))
    report = preview_sample(db, actor, results)
    for result in results:
        with remarks[result.analyte]:
            paragraph(_remarks(result, report))
    warnings(map(on_a_page, report.warnings))
    show_tally(report.tally)
    supersede = confirm_revisions(report, this.key("supersede"))
    if st.button("Save sample", type="primary", key=this.key("save")):
        with problems_shown():
            if refused or sample is None:
                raise InputError("put right what is marked above; nothing has been saved")
            if not sample.id:
                raise InputError("the sample needs its number")
            this.done(outcome(log_sample(db, actor, results, supersede=supersede)))


def _sample(this: Form, site: str, now: date) -> Sample:
    def text(label: str, key: str = "") -> str:
        return st.text_input(label, key=key or this.key(label), persist_state="session").strip()

    def clock(label: str) -> time | None:
        return st.time_input(label, None, key=this.key(label), persist_state="session")

    with st.grid(3):
        label = text("Sample number")
        day = day_input("Collection ended on", now, "logged day")
        kind = st.selectbox(
            "Kind",
            (Kind.COMPOSITE, Kind.GRAB),
            format_func=str.capitalize,
            key="logged kind",
            persist_state="session",
        )
    with st.expander("Custody, times and flow"), st.grid(3):
        collector, laboratory = text("Collected by", "collector"), text("Laboratory", "laboratory")
        flow = text("Flow that day (m³)")
        first_day = day_input("Collection started on", None, this.key("first day"))
        started, ended = clock("Started at"), clock("Ended at")
    day = needed(day, "the day on which collection ended")
    start, end = _collection_times(first_day, started, day, ended)
    return Sample(
        site=site,
        id=label,
        date=day,
        kind=kind,
        start=start,
        end=end,
        flow=optional_number(flow, "Flow"),
        collector=collector,
        lab=laboratory,
    )


def _collection_times(
    first_day: date | None, started: time | None, last_day: date, ended: time | None
) -> tuple[datetime | None, datetime | None]:
    """An end may stand alone, but a start needs an end."""
    if (first_day or started) and not (started and ended):
        raise InputError("give the times at which collection started and ended")
    start = None if started is None else datetime.combine(first_day or last_day, started)
    end = None if ended is None else datetime.combine(last_day, ended)
    if start and end and end < start:
        raise InputError("collection would end before it started")
    return start, end


def _grid(
    this: Form, db: Database, actor: Actor, sample: Sample
) -> tuple[list[Result], dict[str, Any], bool]:
    """The results, the place beside each for remarks, and whether any could not be read."""
    rows = st.container(gap="xsmall")
    more = st.multiselect(
        "More analytes",
        list(ANALYTES),
        format_func=analyte_name,
        key="more analytes",
        placeholder="Add a row",
        persist_state="session",
    )
    typed = [key for key in ANALYTES if st.session_state.get(this.key(key))]
    results: list[Result] = []
    remarks, refused = {}, False
    for key in dict.fromkeys([*(usual_analytes(db, actor, sample.site) or _COMMON), *more, *typed]):
        name = analyte_name(key)
        label, value, unit, remarks[key] = rows.columns(_WIDTHS, vertical_alignment="center")
        with label:
            paragraph(name)
        options: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}
        text = value.text_input(name, key=this.key(key), **options)
        chosen = unit.selectbox(
            f"Unit of {name}", lab.entry_units(key), key=this.key(f"{key} unit"), **options
        )
        try:
            if result := lab.enter(sample, key, text, chosen):
                results.append(result)
        except InputError as error:
            refused = True
            with remarks[key]:
                paragraph(stacked(badge("Cannot be read", "bad"), error))
    return results, remarks, refused


def _remarks(result: Result, report: ImportReport) -> str:
    findings = [each for each in report.findings if each.analyte == result.analyte]
    flags = [each.message for each in report.flags if each.result.analyte == result.analyte]
    return joined(
        *(tag("div", stacked(words.state(each.status), each)) for each in findings),
        *(tag("div", stacked(badge("Check", "warn"), message)) for message in flags),
        None if findings or flags else tag("small", f"Read as {words.measured(result)}"),
    )
