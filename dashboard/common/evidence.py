"""The files that go with a request: how they are read, and what they leave open."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import streamlit as st

import lab
from dashboard.common import report_files
from dashboard.common.pdf_pages import confirm_in_a_form, pages_of_results
from dashboard.technician.questions import noted
from dashboard.ui import words
from dashboard.ui.blocks import notice, paragraph, warnings
from dashboard.ui.drafts import DraftForm
from dashboard.ui.forms import Form, problems_shown
from lab import InputError, Reading, ReadOptions, Upload
from lab.common.advice import on_a_page
from lab.reading.files.pdfs import is_pdf
from overstrength.ledger.imports.pdfs import PdfConfirmation, UnconfirmedError
from overstrength.ledger.self_monitoring.drafts import Understood
from overstrength.workflows.review_requests import LARGEST_ATTACHMENT, Evidence

MEGABYTES = LARGEST_ATTACHMENT // 10**6

_MOST_PAGES = 20


def evidence_input(this: DraftForm) -> Evidence:
    results = this.files_input("Lab results (CSV, Excel or PDF)", MEGABYTES)
    options = _how_to_read(this, results) if results else ReadOptions()
    quality = this.files_input("The lab’s accuracy and precision data", MEGABYTES)
    other = this.files_input("Other documents", MEGABYTES)
    return Evidence(results, quality, other, options, _confirmed(this, results))


def _how_to_read(this: DraftForm, results: list[Upload]) -> ReadOptions:
    """Say what was read, and put the reader's questions, as for a self-monitoring report."""
    answers = report_files.answers_about(this, results)
    understood, causes = None, list[str]()
    with problems_shown(), noted(causes):
        reading = _read(results, answers.options)
        understood = Understood(reading, reading.results, unknown_sites=(), problems=())
        samples = words.counted(len({result.sample for result in reading.results}), "sample")
        paragraph(f"Read {words.counted(len(reading.results), 'result')} from {samples}.")
        skips = (f"{skip.place}: left out: {on_a_page(skip.reason)}" for skip in reading.skipped)
        warnings([*skips, *map(on_a_page, reading.warnings)])
    if not understood:
        paragraph("If a file cannot be read here, attach it under Other documents.", quiet=True)
    report_files.settle(results, answers, (), understood, causes)
    site = st.text_input("Your site, if the file gives no name or another", key=this.kept("site"))
    return replace(answers.options, site=site)


def _read(results: list[Upload], options: ReadOptions) -> Reading:
    """Kept in this user's own session, since each pause in the typing draws the page again.

    Whose site the results are from is settled when the request is sent, so any name will do here.
    """
    if st.session_state.get("evidence read", (None,))[0] != (results, options):
        reading = lab.read(*results, options=replace(options, site="your site"))
        st.session_state["evidence read"] = (results, options), reading
    kept: Reading = st.session_state["evidence read"][1]
    return kept


@contextmanager
def showing_pdfs(this: Form, evidence: Evidence) -> Iterator[None]:
    """Draw the form again with any results from a PDF that have yet to be confirmed."""
    try:
        yield
    except UnconfirmedError as error:
        pages = pages_of_results(error.reading)
        if len(pages) > _MOST_PAGES:
            raise InputError(
                f"more than {_MOST_PAGES} pages of results are too many to check here; send the "
                "lab's CSV or Excel export, or attach the PDF under Other documents"
            ) from None
        st.session_state[this.key("pdf pages")] = evidence.results, pages
        st.rerun()


def _confirmed(this: Form, results: list[Upload]) -> PdfConfirmation:
    """Their pages are shown only once the form is sent, so that they do not crowd it."""
    shown, pages = st.session_state.get(this.key("pdf pages"), (None, ()))
    if shown != results:
        return ()
    notice("warn", "Nothing is sent yet. Check each page’s results, tick them, and send again.")
    ticked = confirm_in_a_form(pages, this.key("pdf page"))
    has_others = not all(is_pdf(upload.data) for upload in results)
    if has_others and st.checkbox("Only attach the PDF, and use the other files’ results"):
        return False
    return ticked
