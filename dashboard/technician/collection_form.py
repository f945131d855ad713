"""What a sampler writes down. It outlives a refresh, as when a phone opens its camera."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import streamlit as st

from dashboard.technician.composite import Composite, helper, loose_readings
from dashboard.technician.sample_words import moment_input
from dashboard.technician.site_units import typed_flow
from dashboard.ui import words
from dashboard.ui.attachments import file_links
from dashboard.ui.blocks import (
    notice,
    paragraph,
    parameter,
    warnings,
)
from dashboard.ui.drafts import DraftForm, draft_form
from dashboard.ui.forms import needed, problems_shown
from lab import Kind, Upload
from lab.common.numbers import Number, plain
from lab.common.problems import Problem, attempt, refuse
from lab.display_units import DisplayUnits
from lab.units import Dimension
from overstrength.access import Actor
from overstrength.ledger.attachments import LARGEST_FILE
from overstrength.ledger.imports.report import ImportReport
from overstrength.ledger.planned_samples.field_readings import TypedReadings, field_results
from overstrength.ledger.planned_samples.records import TrackedSample
from overstrength.store.database import Database
from overstrength.views.imports import preview_sample
from overstrength.views.planned_samples import SampleFile, clock_time
from overstrength.views.units import display_units
from overstrength.workflows.collecting import (
    FieldRecord,
    collect_sample,
)

_KINDS = (Kind.COMPOSITE, Kind.GRAB)


def collection_form(db: Database, actor: Actor, file: SampleFile) -> None:
    planned = file.line.planned
    if planned.ended:
        notice("info", "This sample is collected. What you save here corrects that record.")
    # If someone else changes the record meanwhile, this is another form, and shows their version.
    version = hash((planned.sample, planned.notes, file.readings))
    with draft_form(db, actor, f"collect {planned.number} {version}", border=False) as this:
        units = display_units(db, actor, site=planned.site)
        record, problems = _fields(this, db, actor, file, units)
        if file.files:
            paragraph(file_links(file.files))
        reason = _text(this, "Why it is corrected") if planned.ended else ""
        if st.button("Save", type="primary", key=this.key("save"), width="stretch"):
            refuse(problems)
            report = collect_sample(db, actor, planned.number, record, reason)
            this.done(" ".join(_outcome(planned, report)), sample="")


def _fields(
    this: DraftForm, db: Database, actor: Actor, file: SampleFile, units: DisplayUnits
) -> tuple[FieldRecord, list[Problem]]:
    """What is typed so far, and what stands in the way of saving it."""
    planned, now, problems = file.line.planned, clock_time(db), list[Problem]()
    kind = st.radio(
        "Kind",
        _KINDS,
        format_func=str.capitalize,
        key=this.kept("kind", planned.kind),
        horizontal=True,
        label_visibility="collapsed",
    )
    made = _composite(this, planned, now, units, problems) if kind is Kind.COMPOSITE else None
    started, ended = _times(this, planned, kind, made, now)
    ended = attempt(problems, needed, ended, "the time of collection") or now
    readings = _readings(this, file, units)
    _check(db, actor, planned, ended, readings, units)
    flow = made.cubic_metres if made and made.cubic_metres else planned.flow
    with st.container(horizontal=True, wrap=False):
        flow_text = _text(this, f"Flow that day ({units.volume})", _flow_text(flow, units))
        sampler = _text(this, "Collected by", planned.sampler or actor.name)
    if made and not flow_text:
        warnings(["No flow is kept until the helper has a unit, or you type the day’s flow."])
    is_as_stored = flow_text == _flow_text(planned.flow, units)
    notes = st.text_area("Notes", height=68, key=this.kept("notes", planned.notes))
    photos = this.files_input("Photo", megabytes=LARGEST_FILE // 10**6)
    record = FieldRecord(
        ended=ended,
        started=started,
        kind=kind,
        sampler=sampler,
        flow=planned.flow if is_as_stored else attempt(problems, typed_flow, flow_text, units),
        readings=readings,
        notes=notes,
        files=[*photos, Upload("flow-readings.txt", made.pasted.encode())] if made else photos,
    )
    return record, problems


def _text(this: DraftForm, label: str, start: str = "") -> str:
    """Another starting value, such as the helper's flow, makes a new box."""
    return st.text_input(label, key=this.kept(f"{label} {start}", start)).strip()


def _flow_text(cubic_metres: Number | None, units: DisplayUnits) -> str:
    return "" if cubic_metres is None else units.figure(cubic_metres, Dimension.VOLUME, 3)


def _composite(
    this: DraftForm,
    planned: TrackedSample,
    now: datetime,
    units: DisplayUnits,
    problems: list[Problem],
) -> Composite | None:
    brought = loose_readings() if parameter("flows") else ""
    key = this.kept(f"flows {brought}", brought)
    with st.expander("Composite helper: paste times and flows", expanded=bool(brought)):
        made = helper(key, (planned.ended or now).date(), units, narrow=True)
    if st.session_state[key].strip() and not made:
        problems.append(Problem("", "put the composite helper’s readings right, or clear them"))
    return made


def _times(
    this: DraftForm, planned: TrackedSample, kind: Kind, made: Composite | None, now: datetime
) -> tuple[datetime | None, datetime | None]:
    started, ended = planned.started, planned.ended
    if kind is Kind.GRAB:
        return None, moment_input(this, "Taken", ended or now.date(), now)
    if made and made.log.times:
        started, ended = made.log.times[0], made.log.times[-1]
    return (
        moment_input(this, "Started", started or (ended or now).date() - timedelta(days=1)),
        moment_input(this, "Ended", ended or now.date(), now),
    )


def _readings(this: DraftForm, file: SampleFile, units: DisplayUnits) -> TypedReadings:
    stored = {
        each.analyte: each.qualifier + plain(units.converted(each.value, Dimension(each.unit)), 6)
        for each in file.readings
        if each.value is not None
    }
    with st.container(horizontal=True, wrap=False):
        ph = _text(this, "pH", stored.get("ph", ""))
        degrees = _text(this, f"Temperature ({units.temperature})", stored.get("temperature", ""))
    return {"ph": (ph, "pH"), "temperature": (degrees, units.temperature)}


def _check(
    db: Database,
    actor: Actor,
    planned: TrackedSample,
    at: datetime,
    readings: TypedReadings,
    units: DisplayUnits,
) -> None:
    """Say at once what is over a limit, while the sampler can still measure again."""
    with problems_shown():
        if results := field_results(planned, at, "", readings):
            report = preview_sample(db, actor, results)
            for finding in report.findings:
                notice("warn", words.state(finding.status), " ", finding.shown_in(units))
            warnings(flag.message for flag in report.flags)


def _outcome(planned: TrackedSample, report: ImportReport | None) -> Iterator[str]:
    yield f"Sample {planned.number} is {'corrected' if planned.ended else 'collected'}."
    if report and report.pending:
        yield "Its readings count once someone else has approved them."
    elif report and report.exceedances_opened:
        found = words.counted(report.exceedances_opened, "finding")
        yield f"{found} against the limits went to the compliance officer."
