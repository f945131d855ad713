"""The notices that have been served, one notice's case, and the standing wording."""

from functools import partial
from typing import Literal

import streamlit as st

from dashboard.common.emails import emailed
from dashboard.common.notices import notice_row, show_letter, state
from dashboard.officer import actions as case
from dashboard.ui import words
from dashboard.ui.attachments import attachments_input
from dashboard.ui.blocks import actions, facts, notice, paragraph, section, title
from dashboard.ui.forms import day_input, folded_form
from dashboard.ui.markup import download, joined, link, tag
from dashboard.ui.pickers import addressed_choice, search_box
from dashboard.ui.tables import listing
from overstrength.access import Actor
from overstrength.ledger.notices.drafts import MOST_DAYS_AHEAD
from overstrength.ledger.notices.wording import BLANKS
from overstrength.store.database import Database
from overstrength.views import notices as views
from overstrength.views.actions import find_actions
from overstrength.views.workload import today
from overstrength.workflows import notices as workflows

ABOUT_BLANKS = f"These blanks are filled in: {', '.join(BLANKS)}."

_FILTERS: dict[views.NoticeFilter | Literal["orders overdue"], str] = {
    "": "All",
    "unread": "With something to read",
    "reply overdue": "Reply overdue",
    "awaiting reply": "Awaiting reply",
    "answered": "Answered",
    "withdrawn": "Withdrawn",
    "orders overdue": "Orders past their deadline",
}


def show(db: Database, actor: Actor) -> None:
    with st.grid(2):
        search = search_box("Business or notice", "notices search")
        only = addressed_choice("Show", _FILTERS, "only")
    if only == "orders overdue":
        late = partial(find_actions, db, actor, only_overdue=True)
        listing(late, partial(case.officers_row, named=True), "No order is past its deadline.")
    else:
        _notices(db, actor, only, search)
    _defaults(db, actor)


def _notices(db: Database, actor: Actor, only: views.NoticeFilter, search: str) -> None:
    """Answers that are on no notice come first, while they are unread."""
    answers = partial(find_actions, db, actor, only_unread=True)
    if only in ("", "unread") and answers().total:
        section("Answers to warnings and orders")
        case.mark_read(
            db, actor, "answers", listing(answers, partial(case.officers_row, named=True), None)
        )
        section("Notices")
    listing(
        partial(views.find_notices, db, actor, only, search),
        partial(notice_row, path="exceedances"),
        "Nothing matches. To serve a notice, open an exceedance in the queue.",
    )


def _defaults(db: Database, actor: Actor) -> None:
    usual = views.notice_defaults(db, actor)
    with folded_form("Change what new notices start from") as this:
        wording = st.text_area("Standing wording", usual.wording, height=180)
        paragraph(ABOUT_BLANKS, quiet=True)
        left, right = st.columns([3, 1])
        signatory = left.text_input("Usual signatory", usual.signatory)
        days = right.number_input("Days to reply", 1, MOST_DAYS_AHEAD, usual.reply_days)
        if this.pressed("Save"):
            workflows.set_notice_defaults(db, actor, wording, signatory, days)
            this.done("New notices will start from this.")


def one(db: Database, actor: Actor, notice_id: int) -> None:
    line = views.served_notice(db, actor, notice_id)
    letter, holder = line.letter, line.holder
    title(
        f"Notice {letter.number}",
        link(holder.name, "accounts", account=holder.code),
        state(line.state),
        back=("Notices", "exceedances?tab=Notices"),
    )
    if line.unread:
        notice("warn", "There is something to read under Actions.")
    covered = (
        tag("div", link(item.title, "exceedances", exceedance=item.exceedance_id))
        for item in letter.items
    )
    facts(
        {
            "Covers": joined(*covered),
            "Served": words.day(letter.day),
            "Reply by": words.day(letter.reply_by),
            "Emailed": emailed(db, actor, "notice", letter.number),
        }
    )
    actions(download("Download the notice (PDF)", f"served-notice/{line.id}"))
    case.show(db, actor, [holder], notice_id=line.id)
    if line.state != "withdrawn":
        _enter_answer(db, actor, line.id)
        _withdraw(db, actor, line.id)
    section("As it was served")
    with st.container(border=True):
        show_letter(letter)


def _enter_answer(db: Database, actor: Actor, notice_id: int) -> None:
    with folded_form("Enter an answer that came by letter", notice_id) as this:
        received = day_input("Received on", today(db))
        text = st.text_area("What it says, which the customer sees too")
        uploads = attachments_input("The letter and its enclosures", this.key("files"))
        if this.pressed("Enter the answer"):
            workflows.answer_notice(db, actor, notice_id, text, uploads, received)
            this.done("The answer is entered.")


def _withdraw(db: Database, actor: Actor, notice_id: int) -> None:
    with folded_form("Withdraw this notice", notice_id) as this:
        reason = st.text_input("Reason, which the customer sees")
        if this.pressed("Withdraw the notice"):
            workflows.withdraw_notice(db, actor, notice_id, reason)
            this.done("The notice is withdrawn.")
