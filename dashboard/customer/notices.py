"""A customer's notices, warnings, orders and penalties, and answering a notice."""

from collections.abc import Callable
from functools import partial
from urllib.parse import urlencode

import streamlit as st

from dashboard.common.notices import action_row, notice_row, show_letter, state
from dashboard.ui import words
from dashboard.ui.blocks import actions, notice, section, title
from dashboard.ui.drafts import draft_form
from dashboard.ui.glossary import explain_analytes
from dashboard.ui.markup import Html, download, joined, link, stacked
from dashboard.ui.tables import Cells, listing, table
from lab import InputError, Upload
from overstrength.access import Actor
from overstrength.ledger.attachments import LARGEST_FILE
from overstrength.ledger.notices.actions import ANSWERABLE
from overstrength.store.database import Database
from overstrength.views.actions import ActionLine, find_actions
from overstrength.views.duties import find_due
from overstrength.views.notices import find_notices, served_notice
from overstrength.views.paging import ALL_PAGES
from overstrength.views.penalties import PenaltyLine, find_penalties
from overstrength.views.scope import Holder
from overstrength.workflows.actions import answer_action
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
    listing(partial(find_actions, db, actor, account), _message_row, "There are none.")


def warn_of_what_is_due(db: Database, actor: Actor) -> None:
    """For the page where a customer lands, since a notice may come with no email."""
    for line in find_due(db, actor, kinds=("reply", "order")).rows:
        if line.kind == "reply":
            where = link("Open the notice", _PAGE, tab="Notices", notice=line.cause_id)
        else:
            where = link("Read the order", _PAGE, tab="Notices", action=line.cause_id)
        due = f"{'was' if line.is_overdue else 'is'} due by {words.day(line.due_on)}"
        notice("warn", f"{line.what} {due}. ", where)


def one(db: Database, actor: Actor, notice_id: int) -> None:
    line = served_notice(db, actor, notice_id)
    letter = line.letter
    title(letter.title, letter.number, state(line.state), back=_back(line.holder))
    if line.state == "withdrawn":
        notice("info", "This notice has been withdrawn. The reason is under “Since then”.")
    elif line.state in ("awaiting reply", "reply overdue"):
        notice("warn", f"Please answer below. The reply date is {words.day(letter.reply_by)}.")
    actions(download("Download the notice (PDF)", f"served-notice/{line.id}"))
    show_letter(letter)
    explain_analytes(item.analyte for item in letter.items)
    section("Since then")
    load = partial(find_actions, db, actor, notice_id=line.id)
    listing(load, _message_row, "Nothing yet.")
    if line.state != "withdrawn":
        section("Add to your answer" if line.state == "answered" else "Answer this notice")
        _answer(db, actor, f"notice {line.id}", partial(answer_notice, db, actor, line.id))


def warning_or_order(db: Database, actor: Actor, action_id: int) -> None:
    lines = find_actions(db, actor, action_id=action_id, page=ALL_PAGES).rows
    if not (line := next((each for each in lines if each.kind in ANSWERABLE), None)):
        raise InputError(f"there is no warning or order {action_id}")
    title(f"{line.kind.capitalize()} of {words.day(line.day)}", back=_back(line.holder))
    table((action_row(each, _PAGE) for each in reversed(lines)), "")
    if line.may_be_answered:
        until = "The order stays due until we record that it is met." if line.deadline else ""
        section(f"Answer this {line.kind}, or send proof", until)
        _answer(db, actor, f"action {line.id}", partial(answer_action, db, actor, line.id))


def _answer(
    db: Database, actor: Actor, subject: str, send: Callable[[str, list[Upload]], int]
) -> None:
    with draft_form(db, actor, f"answer {subject}") as this:
        text = st.text_area(
            "What was the cause, and what are you doing about it?",
            height=160,
            key=this.kept("text"),
        )
        uploads = this.files_input(
            "Files, such as a report, an invoice or photos", LARGEST_FILE // 10**6
        )
        if this.pressed("Send the answer"):
            send(text, uploads)
            this.done("Your answer is sent.")


def _back(holder: Holder) -> tuple[str, str]:
    return "Notices", f"{_PAGE}?{urlencode({'tab': 'Notices', 'account': holder.code})}"


def _message_row(line: ActionLine) -> Cells:
    answer = link(f"Answer the {line.kind}", _PAGE, tab="Notices", action=line.id)
    return {**action_row(line, _PAGE), "To do": answer if line.may_be_answered else None}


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
