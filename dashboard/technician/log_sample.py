"""Typing in one sample's results. Every field outlives an error, a rerun and a change of page."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any, NamedTuple

import streamlit as st

import lab
from dashboard.technician.previews import confirm_revisions, outcome, show_tally
from dashboard.technician.site_units import typed_flow, usual_first
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, paragraph, parameter, section, title, warnings
from dashboard.ui.forms import Form, day_input, needed, problems_shown
from dashboard.ui.markup import badge, joined, stacked, tag
from dashboard.ui.pickers import analyte_label, pick_site
from lab import ANALYTES, InputError, Kind, Result, Sample, analyte_name
from lab.common.advice import on_a_page
from lab.definitions import OwnAnalyte
from lab.display_units import DisplayUnits
from overstrength.access import Actor
from overstrength.ledger.imports.report import ImportReport
from overstrength.ledger.planned_samples.records import TrackedSample
from overstrength.store.database import Database
from overstrength.views.accounts import usual_analytes
from overstrength.views.analytes import own_analytes
from overstrength.views.imports import preview_sample
from overstrength.views.planned_samples import sample_file, waiting_sites
from overstrength.views.units import display_units
from overstrength.views.workload import today
from overstrength.workflows.imports import log_sample

_COMMON = ("bod", "tss", "oil_grease", "ph", "temperature")
_WIDTHS = (3, 2, 2, 6)


class _TypedRow(NamedTuple):
    analyte: str
    result: Result
    remarks: Any
    """The place for them, beside the value."""


def show(db: Database, actor: Actor) -> None:
    title("Log a sample", "Nothing is stored until you save.")
    this = Form("log a sample")
    planned = _pick_waiting(this, db, actor)
    site = planned.site if planned else pick_site(db, actor, "logged site")
    if not site:
        nothing_yet("Choose the site. An officer or an administrator adds sites to accounts.")
        return
    sample, units = None, display_units(db, actor, site=site)
    with problems_shown():
        sample = planned.sample if planned else _sample(this, site, today(db), units)
    if planned:
        paragraph(f"{planned.kind.capitalize()} of {words.day(planned.sample.date)}.", quiet=True)
    section("Results", "Type a number, <5, >2500 or ND. Leave blank what was not measured.")
    # The grid is still checked while the sample's details are being put right.
    asked = planned.missing if planned else usual_analytes(db, actor, site) or _COMMON
    rows, refused = _grid(this, db, actor, sample or Sample(site, "", today(db)), asked, units)
    analyst, analysed = _analysis(this)
    results = [row.result._replace(analysed=analysed).with_analyst(analyst) for row in rows]
    report = preview_sample(db, actor, results)
    for row in rows:
        with row.remarks:
            paragraph(_remarks(row, report, units))
    warnings(map(on_a_page, (*map(str, report.conflicts), *report.warnings)))
    show_tally(report.tally)
    supersede = confirm_revisions(report, this.key("supersede"))
    if st.button("Save sample", type="primary", key=this.key("save")):
        with problems_shown():
            if refused or sample is None:
                raise InputError("put right what is marked above; nothing has been saved")
            if not sample.id:
                raise InputError("the sample needs its number")
            if analysed and not sample.date <= analysed.date() <= today(db):
                raise InputError("the day of analysis must be from the sample’s day to today")
            this.done(outcome(log_sample(db, actor, results, supersede=supersede)), sample="")


def _pick_waiting(this: Form, db: Database, actor: Actor) -> TrackedSample | None:
    """The box is there only while samples are waiting. A link can choose one."""
    waiting = waiting_sites(db, actor)
    if linked := parameter("sample"):
        planned = sample_file(db, actor, linked).line.planned
        waiting = {planned.number: planned.site} | waiting
    if not waiting:
        return None
    chosen = st.selectbox(
        "Waiting sample",
        list(waiting),
        index=0 if linked else None,
        format_func=lambda number: f"{number} · {waiting[number]}",
        filter_mode="contains",
        placeholder="None: a sample that was not planned",
        key=this.key(f"waiting {linked}"),
        persist_state="session",
    )
    return sample_file(db, actor, chosen).line.planned if chosen else None


def _analysis(this: Form) -> tuple[str, datetime | None]:
    """Who made the analyses, and on which day."""
    with st.expander("Analyst and date of analysis"), st.grid(3):
        analyst = st.text_input("Analyst", key=this.key("analyst"), persist_state="session")
        day = day_input("Analysed on", None, this.key("analysed"))
    return analyst.strip(), datetime.combine(day, time.min) if day else None


def _sample(this: Form, site: str, now: date, units: DisplayUnits) -> Sample:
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
        flow = text(f"Flow that day ({units.volume})")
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
        flow=typed_flow(flow, units),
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
    this: Form,
    db: Database,
    actor: Actor,
    sample: Sample,
    asked: Sequence[str],
    units: DisplayUnits,
) -> tuple[list[_TypedRow], bool]:
    """The rows that hold a result, and whether any could not be read."""
    files = own_analytes(db, actor, sample.site)
    own = {name: each for file in files for name, each in file.by_analyte.items()}
    offered = list(dict.fromkeys([*own, *ANALYTES]))
    grid = st.container(gap="xsmall")
    more = st.multiselect(
        "More analytes",
        offered,
        format_func=analyte_label,
        filter_mode="contains",
        select_all=False,
        key="more analytes",
        placeholder="Type part of a name, or a CAS number",
        persist_state="session",
    )
    typed = [key for key in offered if st.session_state.get(this.key(key))]
    rows, refused = [], False
    for key in dict.fromkeys([*asked, *more, *typed]):
        name, definition = analyte_name(key), None if key in ANALYTES else own.get(key)
        label, value, picker, remarks = grid.columns(_WIDTHS, vertical_alignment="center")
        with label:
            paragraph(name)
        options: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}
        text = value.text_input(name, key=this.key(key), **options)
        spellings = [definition.unit] if definition else usual_first(lab.entry_units(key), units)
        # Only a new widget goes back to its first unit, as it must at a site under another tariff.
        unit_key = this.key(f"{key} unit {spellings[0]}")
        chosen = picker.selectbox(f"Unit of {name}", spellings, key=unit_key, **options)
        try:
            if result := _entered(sample, key, definition, text, chosen):
                rows.append(_TypedRow(key, result, remarks))
        except InputError as error:
            refused = True
            with remarks:
                paragraph(stacked(badge("Cannot be read", "bad"), error))
    return rows, refused


def _entered(
    sample: Sample, key: str, own: OwnAnalyte | None, text: str, spelling: str
) -> Result | None:
    result = lab.enter(sample, key, text, spelling)
    if result and own:
        own.converted(result.value, result.unit)  # Refuses what no rule could use.
    return result


def _remarks(row: _TypedRow, report: ImportReport, units: DisplayUnits) -> str:
    """A finding on a sum is shown beside each of its members."""
    findings = [f for f in report.findings if any(r.analyte == row.analyte for r in f.results)]
    flags = [each.message for each in report.flags if each.result.analyte == row.result.analyte]
    return joined(
        *(tag("div", stacked(words.state(each.status), each.shown_in(units))) for each in findings),
        *(tag("div", stacked(badge("Check", "warn"), message)) for message in flags),
        None if findings or flags else tag("small", f"Read as {words.measured(row.result, units)}"),
    )
