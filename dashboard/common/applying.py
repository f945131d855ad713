"""Asking for a review or for more sampling. An officer enters a paper request the same way."""

import streamlit as st

from dashboard.common.evidence import MEGABYTES, evidence_input, showing_pdfs
from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, paragraph, parameter
from dashboard.ui.drafts import draft_form
from dashboard.ui.forms import folded_form
from lab import InputError
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.bills import BillLine, find_bills
from overstrength.views.statements import statement
from overstrength.workflows import review_requests
from overstrength.workflows.review_requests import Evidence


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
        evidence = evidence_input(this)
        if this.pressed("Send the request"):
            if not bills:
                raise InputError("choose at least one bill")
            with showing_pdfs(this, evidence):
                number = review_requests.request_review(
                    db, actor, bills, grounds, charges, evidence
                )
            this.done("The request is sent. Its progress will show here.", request=number)


def ask_for_sampling(db: Database, actor: Actor, account: str) -> None:
    paragraph("Extra sampling may be at the customer’s cost. The answer will say.", quiet=True)
    with draft_form(db, actor, f"ask for sampling {account}") as this:
        question = "What has changed, or why is more sampling needed?"
        grounds = st.text_area(question, key=this.kept("grounds"))
        evidence = Evidence(other=this.files_input("Documents", MEGABYTES))
        if this.pressed("Send the request"):
            number = review_requests.request_sampling(db, actor, account, grounds, evidence)
            this.done("The request is sent. Its progress will show here.", request=number)


def add_or_withdraw(db: Database, actor: Actor, review_id: int, *, is_open: bool) -> None:
    folded = st.expander("Add a message or files", is_open)
    with folded, draft_form(db, actor, f"add to request {review_id}", border=False) as draft:
        message, evidence = (
            st.text_area("Message", key=draft.kept("message")),
            evidence_input(draft),
        )
        if draft.pressed("Add to the request"):
            with showing_pdfs(draft, evidence):
                review_requests.add_to_review(db, actor, review_id, message, evidence)
            draft.done("Added to the request.")
    with folded_form("Withdraw the request", review_id) as this:
        reason = st.text_input("Reason (optional)")
        if this.pressed("Withdraw"):
            review_requests.withdraw_review(db, actor, review_id, reason)
            this.done("The request is withdrawn.")


def _label(line: BillLine, *, named: bool) -> str:
    period = f"{line.period.words} adjustment" if line.is_adjustment else line.period.words
    label = f"{period} · {words.charged(line.amount, line.currency)}"
    return f"{label} · {line.holder.name}" if named else label
