"""Importing a lab's files: look, settle what is open, then confirm."""

import streamlit as st

from dashboard.common.pdf_pages import confirm_in_turn, pages_of_results
from dashboard.common.reading import Answers, offer_to_save, pick_profile
from dashboard.technician import questions, settling
from dashboard.technician.attachments import offer_to_attach
from dashboard.technician.previews import confirm_revisions, outcome, show_preview
from dashboard.technician.site_units import units_by_site
from dashboard.ui.blocks import actions, bullets, nothing_yet, notice, paragraph, title
from dashboard.ui.forms import Form, files_input, problems_shown, progress_bar
from dashboard.ui.markup import download
from lab import InputError, Reading, Upload
from lab.reading.files.pdfs import is_pdf
from overstrength.access import Actor
from overstrength.ledger.imports.pdfs import PdfConfirmation
from overstrength.ledger.imports.report import ImportReport
from overstrength.ledger.planned_samples.matching import GoBy
from overstrength.store.database import Database
from overstrength.views.imports import preview_import
from overstrength.workflows.imports import import_results

_GO_BY = {
    "plan": "The plan: store these results under our own site, day and kind",
    "file": "The file: store them as it says",
}


def show(db: Database, actor: Actor) -> None:
    title("Import lab files", "CSV, Excel, PDF or a zip, just as the lab sent them.")
    this = Form("import")
    left, right = st.columns([2, 1])
    with left:
        uploads = files_input("Lab files", this.key("files"))
    with right:
        name, profile = pick_profile(db, actor)
    key = this.key(f"{_drop_number(uploads)} answers {name}")
    if not uploads:
        st.session_state.pop("preview", None)
        nothing_yet("Drop files above. You see how they were understood before anything is stored.")
        actions(download("A blank sheet to fill in", "template/results"))
        return
    answers: Answers = st.session_state.setdefault(key, Answers(profile))
    settling.matches(answers)
    report, confirmed, needs_kind = None, None, False
    with_pdfs = not st.session_state.get(f"{key} only attach") or _are_all_pdfs(uploads)
    causes: list[str] = []
    go_by: GoBy | None = st.session_state.get(f"{key} go by")
    with problems_shown(), questions.noted(causes):
        report = _preview(db, actor, uploads, answers, this.key(), go_by, with_pdfs=with_pdfs)
    if answered := questions.ask(causes, report.reading if report else None, answers.profile):
        answers.settle(**dict(answered))
    if report:
        _settle_conflicts(report, f"{key} go by")
        settling.unknown_sites(db, actor, report, answers, key)
        needs_kind = settling.unknown_kind(report, answers)
        settling.unknown_analytes(report, answers)
        confirmed = _checked_pdfs(report.reading, key, with_pdfs=with_pdfs)
        show_preview(report, units_by_site(db, actor))
    settling.gaps(db, actor, answers, key, is_open=report is None)
    settling.columns(uploads, answers)
    offer_to_save(db, actor, answers.profile, name, "lab")
    if report:
        _confirm(db, actor, this, uploads, answers, report, confirmed, go_by, needs_kind=needs_kind)
    elif _are_all_pdfs(uploads):
        offer_to_attach(db, actor, this, uploads)


def _settle_conflicts(report: ImportReport, key: str) -> None:
    if report.conflicts:
        notice("warn", "The file and the plan disagree.", bullets(report.conflicts))
    if report.conflicts or st.session_state.get(key):
        st.radio("Which is right?", list(_GO_BY), None, format_func=_GO_BY.__getitem__, key=key)


def _are_all_pdfs(uploads: list[Upload]) -> bool:
    return all(is_pdf(upload.data) for upload in uploads)


def _drop_number(uploads: list[Upload]) -> int:
    """It goes up when a file is added, so that no answer, such as a site, outlives its files."""
    number, before = st.session_state.get("dropped", (0, []))
    if any(upload not in before for upload in uploads):
        number += 1
    st.session_state["dropped"] = number, uploads
    return int(number)


def _checked_pdfs(reading: Reading, key: str, *, with_pdfs: bool) -> PdfConfirmation | None:
    """What is confirmed of the PDFs' results, or None while a page has yet to be checked."""
    pages = pages_of_results(reading)
    confirmed = confirm_in_turn(pages, f"{key} pages") if pages else False
    if not with_pdfs or 0 < sum(len(page.results) for page in pages) < len(reading.results):
        label = "Only attach the PDFs, and import the other files’ results"
        st.checkbox(label, key=f"{key} only attach")
    return confirmed


def _preview(
    db: Database,
    actor: Actor,
    uploads: list[Upload],
    answers: Answers,
    attempt: str,
    go_by: GoBy | None,
    *,
    with_pdfs: bool,
) -> ImportReport:
    """Kept in this user's own session, so that a large file is not read again at every click."""
    asked = (attempt, uploads, answers.options, go_by, with_pdfs)
    if st.session_state.get("preview", (None,))[0] != asked:
        with st.spinner("Reading the files"):
            made = preview_import(
                db, actor, uploads, answers.options, with_pdfs=with_pdfs, go_by=go_by
            )
            st.session_state["preview"] = asked, made
    report: ImportReport = st.session_state["preview"][1]
    return report


def _confirm(
    db: Database,
    actor: Actor,
    this: Form,
    uploads: list[Upload],
    answers: Answers,
    report: ImportReport,
    confirmed: PdfConfirmation | None,
    go_by: GoBy | None,
    *,
    needs_kind: bool,
) -> None:
    supersede = confirm_revisions(report, this.key("supersede"))
    blocked = bool(report.unknown_sites or needs_kind or (report.revisions and not supersede))
    blocked |= confirmed is None or bool(report.conflicts)
    if report.conflicts:
        paragraph("Say whether the plan or the file is right, at the top, first.", quiet=True)
    if report.unknown_sites:
        paragraph("Settle the sites that are not known, at the top, before importing.", quiet=True)
    if needs_kind:
        paragraph("Say whether these are composites or grabs, at the top, first.", quiet=True)
    if confirmed is None:
        paragraph("Check the results against the PDF, at the top, first.", quiet=True)
    if not st.button("Import", type="primary", key=this.key("import"), disabled=blocked):
        return
    with problems_shown(), progress_bar() as progress:
        try:
            saved = import_results(
                db,
                actor,
                uploads,
                answers.options,
                supersede=supersede,
                confirm_pdf=confirmed or False,
                progress=progress,
                go_by=go_by,
            )
        except InputError:
            del st.session_state["preview"]  # The records have changed since it was made.
            raise
        this.done(outcome(saved))
