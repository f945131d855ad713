"""A customer's notices, warnings, orders and penalties, and answering a notice."""

from functools import partial
from urllib.parse import urlencode

import streamlit as st

from dashboard.common.notices import action_row, notice_row, show_letter, state
from dashboard.ui import words
from dashboard.ui.blocks import actions, notice, section, title
from dashboard.ui.drafts import draft_form
from dashboard.ui.glossary import explain_analytes
from dashboard.ui.markup import Html, download, joined, link, stacked
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor
from overstrength.ledger.attachments import LARGEST_FILE
from overstrength.store.database import Database
from overstrength.views.actions import find_actions
from overstrength.views.duties import find_due
from overstrength.views.notices import NoticeLine, find_notices, served_notice
from overstrength.views.penalties import PenaltyLine, find_penalties
from overstrength.workflows.notices import answer_notice

_PAGE = "compliance"


def show(db: Database, actor: Actor, account: str) -> None:
    listing(
        partial(find_notices, db, actor, account=account),
        partial(notice_row, path=_PAGE, named=False),
        "No notice has been served on you here.",
    )
    section("Penalties")
    listing(
        partial(find_penalties, db, actor, account),
        _penalty_row,
        "You have none.",
    )
    section("Messages", "Warnings, orders and penalties, and your own answers.")
    row = partial(action_row, path=_PAGE)
    listing(partial(find_actions, db, actor, account), row, "There are none.")


def warn_of_what_is_due(db: Database, actor: Actor) -> None:
    """For the page where a customer lands, since a notice may come with no email."""
    for line in find_due(db, actor, kinds=("reply", "order")).rows:
        if line.kind == "reply":
            where = link("Open the notice", _PAGE, tab="Notices", notice=line.cause_id)
        else:
            where = link("Read the order", _PAGE, tab="Notices", account=line.holders[0].code)
        due = f"{'was' if line.is_overdue else 'is'} due by {words.day(line.due_on)}"
        notice("warn", f"{line.what} {due}. ", where)


def one(db: Database, actor: Actor, notice_id: int) -> None:
    line = served_notice(db, actor, notice_id)
    letter = line.letter
    back = ("Notices", f"{_PAGE}?{urlencode({'tab': 'Notices', 'account': line.holder.code})}")
    title(letter.title, letter.number, state(line.state), back=back)
    if line.state == "withdrawn":
        notice("info", "This notice has been withdrawn. The reason is under “Since then”.")
    elif line.state in ("awaiting reply", "reply overdue"):
        notice("warn", f"Please answer below. The reply date is {words.day(letter.reply_by)}.")
    actions(download("Download the notice (PDF)", f"served-notice/{line.id}"))
    show_letter(letter)
    explain_analytes(item.analyte for item in letter.items)
    section("Since then")
    load = partial(find_actions, db, actor, notice_id=line.id)
    listing(load, partial(action_row, path=_PAGE), "Nothing yet.")
    if line.state != "withdrawn":
        _answer(db, actor, line)


def _answer(db: Database, actor: Actor, line: NoticeLine) -> None:
    section("Add to your answer" if line.state == "answered" else "Answer this notice")
    with draft_form(db, actor, f"answer notice {line.id}") as this:
        text = st.text_area(
            "What was the cause, and what are you doing about it?",
            height=160,
            key=this.kept("text"),
        )
        uploads = this.files_input(
            "Files, such as a report, an invoice or photos", LARGEST_FILE // 10**6
        )
        if this.pressed("Send the answer"):
            answer_notice(db, actor, line.id, text, uploads)
            this.done("Your answer is sent.")


def _penalty_row(line: PenaltyLine) -> Cells:
    return {
        "Levied": words.day(line.day),
        "Why": stacked(line.title, line.section),
        "Amount": words.money(line.amount, line.currency),
        "Status": state("cancelled") if line.cancelled else None,
        "Statement": _where_billed(line),
    }


def _where_billed(line: PenaltyLine) -> Html | str:
    def statement(number: str) -> Html:
        return link(number, "statement", number=number)

    if line.credited_on:
        return joined(
            "On ", statement(line.billed_on), ", credited on ", statement(line.credited_on)
        )
    if line.billed_on:
        return joined(
            "On ", statement(line.billed_on), ", to be credited" if line.cancelled else ""
        )
    if line.cancelled:
        return "Never billed"
    coming = "an adjustment to the statement" if line.period_is_billed else "the statement"
    return f"Will be on {coming} that covers {words.day(line.day)}"
