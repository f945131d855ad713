"""Asking for a review or for more sampling. An officer enters a paper request the same way."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from dashboard.common.pdf_pages import confirm_in_a_form, pages_of_results
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, notice, paragraph, parameter
from dashboard.ui.forms import Form, files_input, folded_form, form
from dashboard.ui.pickers import choice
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
    bills = st.multiselect(
        "Bills", list(labels), list(labels)[:1], labels.__getitem__, key=f"bills {account}"
    )
    lines = {
        line.key: line.title for number in bills for line in statement(db, actor, number).bill.lines
    }
    with form(f"ask for a review {account}") as this:
        charges = st.multiselect(
            "Charges",
            list(lines),
            format_func=lines.__getitem__,
            placeholder="All of them",
            key=this.key("charges"),
        )
        grounds = st.text_area("Why should the bill be reviewed?")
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
    with form(f"ask for sampling {account}") as this:
        grounds = st.text_area("What has changed, or why is more sampling needed?")
        evidence = Evidence(other=files_input("Documents", megabytes=LARGEST_ATTACHMENT // 10**6))
        if this.pressed("Send the request"):
            number = review_requests.request_sampling(db, actor, account, grounds, evidence)
            this.done("The request is sent. Its progress will show here.", request=number)


def add_or_withdraw(db: Database, actor: Actor, review_id: int, *, is_awaited: bool) -> None:
    with folded_form("Add a message or files", review_id, is_open=is_awaited) as this:
        message, evidence = st.text_area("Message"), _evidence(this)
        if this.pressed("Add to the request"):
            with _showing_pdfs(this, evidence):
                review_requests.add_to_review(db, actor, review_id, message, evidence)
            this.done("Added to the request.")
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
    """A form's files are known only once it is sent, so their pages are shown after that."""
    shown, pages = st.session_state.get(this.key("pdf pages"), (None, ()))
    if shown != results:
        return ()
    notice("warn", "Nothing is sent yet. Check each page’s results, tick them, and send again.")
    ticked = confirm_in_a_form(pages, this.key("pdf page"))
    has_others = not all(is_pdf(upload.data) for upload in results)
    if has_others and st.checkbox("Only attach the PDF, and use the other files’ results"):
        return False
    return ticked


def _evidence(this: Form) -> Evidence:
    megabytes = LARGEST_ATTACHMENT // 10**6
    results = files_input("Lab results (CSV, Excel or PDF)", megabytes=megabytes)
    paragraph("If a file cannot be read here, attach it under Other documents.", quiet=True)
    with st.grid(3):
        dates = choice("Dates such as 05/01/2025", _DATE_ORDERS)
        kind = choice("The samples are", _KINDS)
        site = st.text_input("Your site, if the file gives no name or another")
    quality = files_input("The lab’s accuracy and precision data", megabytes=megabytes)
    other = files_input("Other documents", megabytes=megabytes)
    options = ReadOptions(site=site, kind=kind, dates=dates)
    return Evidence(results, quality, other, options, _confirmed(this, results))


def _label(line: BillLine, *, named: bool) -> str:
    period = f"{line.period.words} adjustment" if line.is_adjustment else line.period.words
    label = f"{period} · {words.charged(line.amount, line.currency)}"
    return f"{label} · {line.holder.name}" if named else label
