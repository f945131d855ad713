"""Importing a lab's files: look, settle what is open, then confirm."""

import streamlit as st

from dashboard.common.reading import Answers, offer_to_save, pick_profile
from dashboard.technician import questions, settling
from dashboard.technician.previews import confirm_revisions, outcome, show_preview
from dashboard.technician.site_units import units_by_site
from dashboard.ui.blocks import actions, nothing_yet, paragraph, title
from dashboard.ui.forms import Form, files_input, problems_shown, progress_bar
from dashboard.ui.markup import download
from lab import InputError, Upload
from overstrength.access import Actor
from overstrength.ledger.imports.report import ImportReport
from overstrength.store.database import Database
from overstrength.views.imports import preview_import
from overstrength.workflows.imports import import_results


def show(db: Database, actor: Actor) -> None:
    title("Import lab files", "CSV, Excel or a zip, just as the lab sent them.")
    this = Form("import")
    left, right = st.columns([2, 1])
    with left:
        uploads = files_input("Lab files", this.key("files"))
    with right:
        name, profile = pick_profile(db, actor)
    key = this.key(f"answers {name}")
    if not uploads:
        st.session_state.pop("preview", None)
        st.session_state.pop(key, None)
        nothing_yet("Drop files above. You see how they were understood before anything is stored.")
        actions(download("A blank sheet to fill in", "template/results"))
        return
    answers: Answers = st.session_state.setdefault(key, Answers(profile))
    settling.matches(answers)
    report, needs_kind = None, False
    causes: list[str] = []
    with problems_shown(), questions.noted(causes):
        report = _preview(db, actor, uploads, answers, this.key())
    if answered := questions.ask(causes, report.reading if report else None, answers.profile):
        answers.settle(**dict(answered))
    if report:
        settling.unknown_sites(db, actor, report, answers)
        needs_kind = settling.unknown_kind(report, answers)
        settling.unknown_analytes(report, answers)
        show_preview(report, units_by_site(db, actor))
    settling.gaps(db, actor, answers, is_open=report is None)
    settling.columns(uploads, answers)
    offer_to_save(db, actor, answers.profile, name, "lab")
    if report:
        _confirm(db, actor, this, uploads, answers, report, needs_kind=needs_kind)


def _preview(
    db: Database, actor: Actor, uploads: list[Upload], answers: Answers, attempt: str
) -> ImportReport:
    """Kept in this user's own session, so that a large file is not read again at every click."""
    asked = (attempt, uploads, answers.options)
    if st.session_state.get("preview", (None,))[0] != asked:
        with st.spinner("Reading the files"):
            st.session_state["preview"] = asked, preview_import(db, actor, uploads, answers.options)
    report: ImportReport = st.session_state["preview"][1]
    return report


def _confirm(
    db: Database,
    actor: Actor,
    this: Form,
    uploads: list[Upload],
    answers: Answers,
    report: ImportReport,
    *,
    needs_kind: bool,
) -> None:
    supersede = confirm_revisions(report, this.key("supersede"))
    blocked = bool(report.unknown_sites or needs_kind or (report.revisions and not supersede))
    if report.unknown_sites:
        paragraph("Settle the sites that are not known, at the top, before importing.", quiet=True)
    if needs_kind:
        paragraph("Say whether these are composites or grabs, at the top, first.", quiet=True)
    if not st.button("Import", type="primary", key=this.key("import"), disabled=blocked):
        return
    with problems_shown(), progress_bar() as progress:
        try:
            saved = import_results(
                db, actor, uploads, answers.options, supersede=supersede, progress=progress
            )
        except InputError:
            del st.session_state["preview"]  # The records have changed since it was made.
            raise
        this.done(outcome(saved))
