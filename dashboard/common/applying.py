"""Asking for a review or for more sampling. An officer enters a paper request the same way."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from dashboard.common.pdf_pages import confirm_in_a_form, pages_of_results
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, notice, paragraph, parameter
from dashboard.ui.drafts import DraftForm, draft_form
from dashboard.ui.forms import Form, folded_form
from lab import InputError, Kind, ReadOptions, Upload
from lab.reading.files.pdfs import is_pdf
from lab.reading.request import DateOrder
from overstrength.access import Actor
from overstrength.ledger.imports.pdfs import PdfConfirmation, UnconfirmedError
from overstrength.store.database import Database
from overstrength.views.bills import BillLine, find_bills
from overstrength.views.statements import statement
from overstrength.workflows import review_requests
from overstrength.workflows.review_requests import LARGEST_ATTACHMENT, Evidence

_DATE_ORDERS: dict[str, DateOrder | None] = {
    "Tell from the file": None,
    "Day first": "dmy",
    "Month first": "mdy",
}
_KINDS = {"As the file says": None, "Composites": Kind.COMPOSITE, "Grabs": Kind.GRAB}
_MOST_PAGES = 20
_MEGABYTES = LARGEST_ATTACHMENT // 10**6


def bill_choices(db: Database, actor: Actor, account: str = "") -> dict[str, str]:
    """Recent bills' labels by their numbers, after the one that the address names, if any."""
    lines = find_bills(db, actor, account=account).rows
    if asked := parameter("number"):
        lines = (*find_bills(db, actor, asked, account).rows[:1], *lines)
    several_accounts = len({line.holder for line in lines}) > 1
    return {line.number: _label(line, named=several_accounts) for line in lines}


def ask_for_review(db: Database, actor: Actor, account: str) -> None:
    if not (labels := bill_choices(db, actor, account)):
        nothing_yet("There is no bill to review yet.")
        return
    with draft_form(db, actor, f"ask for a review {account}") as this:
        first = list(labels)[:1]
        bills = st.multiselect(
            "Bills",
            list(labels),
            None,
            labels.__getitem__,
            this.kept(f"bills {parameter('number')}", first),
        )
        lines = {
            line.key: line.title
            for number in bills
            for line in statement(db, actor, number).bill.lines
        }
        charges = st.multiselect(
            "Charges",
            list(lines),
            format_func=lines.__getitem__,
            placeholder="All of them",
            key=this.kept("charges"),
        )
        grounds = st.text_area("Why should the bill be reviewed?", key=this.kept("grounds"))
        evidence = _evidence(this)
        if this.pressed("Send the request"):
            if not bills:
                raise InputError("choose at least one bill")
            with _showing_pdfs(this, evidence):
                number = review_requests.request_review(
                    db, actor, bills, grounds, charges, evidence
                )
            this.done("The request is sent. Its progress will show here.", request=number)


def ask_for_sampling(db: Database, actor: Actor, account: str) -> None:
    paragraph("Extra sampling may be at the customer’s cost. The answer will say.", quiet=True)
    with draft_form(db, actor, f"ask for sampling {account}") as this:
        question = "What has changed, or why is more sampling needed?"
        grounds = st.text_area(question, key=this.kept("grounds"))
        evidence = Evidence(other=this.files_input("Documents", _MEGABYTES))
        if this.pressed("Send the request"):
            number = review_requests.request_sampling(db, actor, account, grounds, evidence)
            this.done("The request is sent. Its progress will show here.", request=number)


def add_or_withdraw(db: Database, actor: Actor, review_id: int, *, is_open: bool) -> None:
    folded = st.expander("Add a message or files", is_open)
    with folded, draft_form(db, actor, f"add to request {review_id}", border=False) as draft:
        message, evidence = st.text_area("Message", key=draft.kept("message")), _evidence(draft)
        if draft.pressed("Add to the request"):
            with _showing_pdfs(draft, evidence):
                review_requests.add_to_review(db, actor, review_id, message, evidence)
            draft.done("Added to the request.")
    with folded_form("Withdraw the request", review_id) as this:
        reason = st.text_input("Reason (optional)")
        if this.pressed("Withdraw"):
            review_requests.withdraw_review(db, actor, review_id, reason)
            this.done("The request is withdrawn.")


@contextmanager
def _showing_pdfs(this: Form, evidence: Evidence) -> Iterator[None]:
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
    """The files are read only once the form is sent, so their pages are shown after that."""
    shown, pages = st.session_state.get(this.key("pdf pages"), (None, ()))
    if shown != results:
        return ()
    notice("warn", "Nothing is sent yet. Check each page’s results, tick them, and send again.")
    ticked = confirm_in_a_form(pages, this.key("pdf page"))
    has_others = not all(is_pdf(upload.data) for upload in results)
    if has_others and st.checkbox("Only attach the PDF, and use the other files’ results"):
        return False
    return ticked


def _evidence(this: DraftForm) -> Evidence:
    results = this.files_input("Lab results (CSV, Excel or PDF)", _MEGABYTES)
    paragraph("If a file cannot be read here, attach it under Other documents.", quiet=True)
    with st.grid(3):
        dates = st.selectbox("Dates such as 05/01/2025", _DATE_ORDERS, key=this.kept("dates"))
        kind = st.selectbox("The samples are", _KINDS, key=this.kept("kind"))
        site = st.text_input(
            "Your site, if the file gives no name or another", key=this.kept("site")
        )
    quality = this.files_input("The lab’s accuracy and precision data", _MEGABYTES)
    other = this.files_input("Other documents", _MEGABYTES)
    options = ReadOptions(site=site, kind=_KINDS[kind], dates=_DATE_ORDERS[dates])
    return Evidence(results, quality, other, options, _confirmed(this, results))


def _label(line: BillLine, *, named: bool) -> str:
    period = f"{line.period.words} adjustment" if line.is_adjustment else line.period.words
    label = f"{period} · {words.charged(line.amount, line.currency)}"
    return f"{label} · {line.holder.name}" if named else label
