"""Sending a self-monitoring report. An officer enters one that came on paper the same way."""

from dataclasses import replace
from datetime import date

import streamlit as st

from dashboard.common import report_files
from dashboard.common.pdf_pages import confirm_in_turn, pages_of_results
from dashboard.common.report_typing import typed_results
from dashboard.common.reports import show_results
from dashboard.technician.questions import noted
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, notice, paragraph, section, warnings
from dashboard.ui.drafts import DraftForm, draft_form
from dashboard.ui.forms import day_input, needed, problems_shown
from lab import InputError, Problem
from lab.common.advice import on_a_page
from lab.common.periods import DAY, Period
from lab.common.problems import refuse
from overstrength.access import Actor
from overstrength.ledger.attachments import LARGEST_FILE
from overstrength.ledger.self_monitoring.drafts import CERTIFICATION, Certification, ReportDraft
from overstrength.store.database import Database
from overstrength.views.report_forms import ReportForm, periods_to_report, report_form
from overstrength.views.self_monitoring import ReportFile, ReportPreview, preview_report
from overstrength.views.workload import today
from overstrength.workflows.self_monitoring import submit_report

_TYPED, _FILE, _NO_DISCHARGE = "Type the results", "Send the lab’s file", "No discharge"
_OTHER_DATES = "Other dates"
_MEGABYTES = LARGEST_FILE // 10**6


def send_report(db: Database, actor: Actor, code: str, returned: ReportFile | None = None) -> None:
    """With `returned`, the form starts from that report and is sent in its place."""
    corrects = returned.record.id if returned else None
    with draft_form(db, actor, f"report {code} {corrects}", border=False) as this:
        problems: list[Problem] = []
        draft = _contents(db, actor, this, code, returned, problems)
        other_files = this.files_input("Other files (optional)", _MEGABYTES)
        note = st.text_area(
            "Note (optional)", key=this.kept("note", returned and returned.record.note)
        )
        certification, received_on = _certification(this, actor, today(db))
        if this.pressed("Send the report" if actor.is_customer else "Enter the report"):
            refuse(problems)
            if not draft:
                raise InputError("the report is not complete; see what is asked above")
            if not actor.is_customer:
                needed(received_on, "the day on which it was received")
            draft = replace(draft, other_files=other_files, note=note, corrects=corrects)
            number = submit_report(db, actor, draft, certification, received_on)
            this.done(f"Report {number} now awaits an officer’s decision.", report=number)


def _contents(
    db: Database,
    actor: Actor,
    this: DraftForm,
    code: str,
    returned: ReportFile | None,
    problems: list[Problem],
) -> ReportDraft | None:
    """The period and its results. What would stop them from being sent is added to `problems`."""
    period = _period(this, periods_to_report(db, actor, code), today(db), returned)
    before = _NO_DISCHARGE if returned and returned.record.no_discharge else None
    ways = (_TYPED, _FILE, _NO_DISCHARGE)
    way = st.radio("What to report", ways, key=this.kept("way", before), horizontal=True)
    with st.container():
        if not period:
            nothing_yet("Give the first day of the period, and then its last.")
            return None
        if way == _NO_DISCHARGE:
            paragraph(f"No wastewater was discharged in {period.words}.")
            return ReportDraft(code, period, no_discharge=True)
        if not (offered := report_form(db, actor, code, period)).sites:
            nothing_yet(f"The account has no sampling site in {period.words}.")
            return None
        if way == _FILE:
            return _from_files(db, actor, this, ReportDraft(code, period), offered, problems)
        earlier = [line.result for line in returned.results] if returned else []
        draft = ReportDraft(code, period, typed_results(this, offered, earlier, problems))
        with problems_shown():
            refuse(problems)
            if draft.typed:
                _show(preview_report(db, actor, draft), offered)
        return draft


def _period(
    this: DraftForm, due: dict[Period, date], now: date, returned: ReportFile | None
) -> Period | None:
    last_month = Period.month_of(now.replace(day=1) - DAY)
    periods = [*([returned.period] if returned else []), *due, last_month]
    labels = {p.words + (f" · due {words.day(due[p])}" if p in due else ""): p for p in periods}
    chosen = st.selectbox("Period", [*labels, _OTHER_DATES], key=this.kept("period"))
    period = labels.get(chosen) or _other_dates(this, last_month)
    if period and period not in due:
        for owed in due:
            if 0 < owed.overlap(period) < owed.days:
                notice("info", f"This covers only part of {owed.words}, whose report may stay due.")
    return period


def _other_dates(this: DraftForm, start: Period) -> Period | None:
    with st.grid(2):
        first = day_input("First day", None, this.kept("first day", start.start))
        last = day_input("Last day", None, this.kept("last day", start.end))
    return Period(first, last) if first and last and first <= last else None


def _from_files(
    db: Database,
    actor: Actor,
    this: DraftForm,
    draft: ReportDraft,
    offered: ReportForm,
    problems: list[Problem],
) -> ReportDraft | None:
    if not (uploads := this.files_input("Lab results (CSV, Excel or PDF)", _MEGABYTES)):
        return None
    answers = report_files.answers_about(this, uploads)
    draft = replace(draft, lab_files=uploads, options=answers.options)
    preview, causes = None, list[str]()
    with problems_shown(), noted(causes):
        preview = _kept_preview(db, actor, this, draft)
    understood = preview.understood if preview else None
    report_files.settle(uploads, answers, offered.sites, understood, causes)
    if not preview:
        paragraph(
            "If it cannot be read, type the results and send it under Other files.", quiet=True
        )
        return None
    if pages := pages_of_results(preview.understood.reading):
        confirmed = confirm_in_turn(pages, this.key("pdf pages"))
        if confirmed is None:
            problems.append(Problem("", "check the results against the PDF, above, first"))
        draft = replace(draft, confirm_pdf=confirmed or ())
    with problems_shown():
        _show(preview, offered)
    return draft


def _kept_preview(db: Database, actor: Actor, this: DraftForm, draft: ReportDraft) -> ReportPreview:
    """Kept in this user's own session, so that the files are not read again at every click."""
    if st.session_state.get("report preview", (None,))[0] != (this.key(), draft):
        with st.spinner("Reading the files"):
            st.session_state["report preview"] = (
                (this.key(), draft),
                preview_report(db, actor, draft),
            )
    preview: ReportPreview = st.session_state["report preview"][1]
    return preview


def _show(preview: ReportPreview, offered: ReportForm) -> None:
    if preview.results:
        section("What will be sent", "Check it against the lab’s report.")
        show_results("report preview", preview.results, offered.units)
    warnings(map(on_a_page, preview.warnings))
    refuse(preview.understood.problems)


def _certification(this: DraftForm, actor: Actor, now: date) -> tuple[Certification, date | None]:
    """With the day received, for a report that came on paper."""
    section("Certification")
    if actor.is_customer:
        paragraph(CERTIFICATION)
    with st.grid(2):
        signer = st.text_input("Certified by", key=this.kept("signer"))
        job = st.text_input("Their job title", key=this.kept("title"))
    if not actor.is_customer:
        return Certification(signer, job), day_input(
            "Received on", None, this.kept("received", now)
        )
    agrees = st.checkbox("I certify this", key=this.key("agrees"))
    return Certification(signer, job, CERTIFICATION if agrees else ""), None
