"""Importing a lab's files: look, settle what is open, then confirm."""

import streamlit as st

import lab
from dashboard.technician import questions, settling
from dashboard.technician.previews import confirm_revisions, outcome, show_preview
from dashboard.technician.settling import Answers
from dashboard.technician.site_units import units_by_site
from dashboard.ui.blocks import actions, nothing_yet, paragraph, title
from dashboard.ui.forms import Form, files_input, folded_form, problems_shown, progress_bar
from dashboard.ui.markup import download
from lab import InputError, Profile, Upload
from overstrength.access import Actor
from overstrength.ledger.imports.report import ImportReport
from overstrength.store.database import Database
from overstrength.views.imports import preview_import
from overstrength.views.rules import list_profiles
from overstrength.workflows.imports import import_results
from overstrength.workflows.rules import save_profile


def show(db: Database, actor: Actor) -> None:
    title("Import lab files", "CSV, Excel or a zip, just as the lab sent them.")
    this = Form("import")
    left, right = st.columns([2, 1])
    with left:
        uploads = files_input("Lab files", this.key("files"))
    with right:
        profiles = list_profiles(db, actor)
        name = st.selectbox(
            "Saved profile", sorted(profiles), index=None, placeholder="None", key="profile"
        )
    key = this.key(f"answers {name}")
    if not uploads:
        st.session_state.pop("preview", None)
        st.session_state.pop(key, None)
        nothing_yet("Drop files above. You see how they were understood before anything is stored.")
        actions(download("A blank sheet to fill in", "template/results"))
        return
    profile = lab.parse_profile(profiles[name], name) if name else Profile()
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
    _offer_to_save(db, actor, answers, name or "")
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


def _offer_to_save(db: Database, actor: Actor, answers: Answers, in_use: str) -> None:
    with folded_form("Save these answers as a profile", in_use) as this:
        name = st.text_input("Profile name", in_use, placeholder="The lab’s name").strip()
        if this.pressed("Save profile"):
            if name != in_use and name in list_profiles(db, actor):
                raise InputError(
                    f"there is a profile “{name}”; to change it, choose it above first"
                )
            text = lab.profile_text(answers.profile.model_copy(update={"name": name}))
            save_profile(db, actor, name, text)
            this.done(f"Saved the profile “{name}”. Choose it for this lab’s next files.")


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
