"""Wording a notice, reading it over and serving it."""

import streamlit as st

from dashboard.common.notices import show_letter
from dashboard.officer.notices import ABOUT_BLANKS
from dashboard.ui import findings, words
from dashboard.ui.blocks import actions, paragraph, section, title
from dashboard.ui.forms import Form, day_input, form, problems_shown
from dashboard.ui.markup import Html, download
from lab import InputError
from overstrength.access import Actor
from overstrength.documents.notice import letter_pdf
from overstrength.finding_words import days_words
from overstrength.ledger.notices.letters import NoticeTerms
from overstrength.store.audit import as_json
from overstrength.store.database import Database
from overstrength.views.exceedances import find_exceedances
from overstrength.views.notices import draft_notice, notice_terms
from overstrength.views.paging import ALL_PAGES
from overstrength.workflows.notices import serve_notice


def show(db: Database, actor: Actor, exceedance_id: int, account: str) -> None:
    usual = notice_terms(db, actor, [exceedance_id], account)
    back = ("The exceedance", f"exceedances?exceedance={exceedance_id}")
    title("Serve a notice", "Once it is served, it never changes.", back=back)
    with form(f"notice {exceedance_id} {usual.account}") as this:
        terms = _terms(db, actor, this, usual)
        st.form_submit_button("Update the preview")
        letter = None
        with problems_shown():
            letter = draft_notice(db, actor, terms)
            section(f"Preview: {letter.title}", "It gets its number when it is served.")
            with st.container(border=True):
                show_letter(letter)
            actions(_draft_link(terms))
        shown = this.shown(letter)
        if this.pressed("Serve the notice") and letter:
            if shown is None:
                raise InputError("nothing is served yet; read the preview, and then serve it")
            served = serve_notice(db, actor, terms, shown, letter_pdf)
            this.done(f"Notice {served.number} is served.", notice=served.id)


def _terms(db: Database, actor: Actor, this: Form, usual: NoticeTerms) -> NoticeTerms:
    found = find_exceedances(
        db, actor, account=usual.account, order="newest", page=ALL_PAGES, unserved=True
    )
    names = {n: f"Exceedance {n}" for n in usual.exceedance_ids}
    for line in found.rows:
        finding = line.finding
        when = days_words(finding, words.day)
        value = findings.named(finding.name, findings.result(finding))
        names[line.id] = f"{value}, {finding.site}, {when}"
    covers = st.multiselect(
        "Covers", list(names), usual.exceedance_ids, names.__getitem__, this.key("covers")
    )
    if more := len(names) - len(covers):
        others = words.counted(more, "other exceedance")
        paragraph(f"You can add {others} of this account with no notice.", quiet=True)
    with st.grid(3):
        signatory = st.text_input("Signatory", usual.signatory, placeholder="Name and title")
        reply_by = day_input("Reply by", usual.reply_by)
        resample_by = day_input("Resample by")
    wording = st.text_area("Wording", usual.wording, height=150)
    paragraph(ABOUT_BLANKS, quiet=True)
    return NoticeTerms(usual.account, tuple(covers), signatory, wording, reply_by, resample_by)


def _draft_link(terms: NoticeTerms) -> Html:
    return download("Download the draft (PDF)", "draft-notice", terms=as_json(terms))
