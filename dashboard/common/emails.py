"""What has become of each email."""

from functools import partial
from typing import get_args

import streamlit as st

from dashboard.administrator.mail import warn_of_trouble
from dashboard.ui import words
from dashboard.ui.blocks import notice, paragraph, parameter, title
from dashboard.ui.forms import form
from dashboard.ui.markup import Html, badge, joined, link, stacked, tag
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.store.tables import AccountTopic, EmailState
from overstrength.views.mail import (
    EmailLine,
    all_emails,
    emails_about,
    failed_to_customers,
    find_emails,
    sends_mail,
)
from overstrength.workflows.mail import give_up_emails, send_again

_TONES = {"sent": "good", "waiting": "info", "failed": "bad", "no address": "warn"}
_STATES = ("", *get_args(EmailState))


def show(db: Database, actor: Actor) -> None:
    title("Emails", "Who has been emailed, and who must be told another way.")
    left, right = st.columns([2, 1])
    with left:
        search = search_box("Number, account, user or address", "emails search")
    asked = parameter("state")
    state = right.selectbox(
        "State",
        _STATES,
        _STATES.index(asked) if asked in _STATES else 0,
        lambda state: state.capitalize() or "Any",
    )
    listing(partial(find_emails, db, actor, search, state), _row, "No email matches.")
    if state in ("failed", "waiting") and Role.ADMINISTRATOR in actor.roles:
        _see_to(db, actor, [e.number for e in all_emails(db, actor, search, state) if e.cause])


def emailed(db: Database, actor: Actor, topic: AccountTopic, record: str) -> Html | None:
    """For a record's facts. A customer sees nothing, and nor does a utility that uses no mail."""
    if actor.is_customer:
        return None
    if emails := emails_about(db, actor, topic, record):
        return joined(*(tag("div", stacked(_state(e), e.address, _detail(e))) for e in emails))
    return stacked("No", "Mail was off at the time") if sends_mail(db) else None


def warn_of_unreached(db: Database, actor: Actor) -> None:
    """For the page on which an officer starts, who may be the administrator too."""
    if Role.ADMINISTRATOR in actor.roles:
        warn_of_trouble(db, actor)
    elif failed := failed_to_customers(db, actor):
        see = link("See who must be told another way", "emails", state="failed")
        notice("warn", f"{words.counted(failed, 'email')} to customers could not be sent. ", see)


def _see_to(db: Database, actor: Actor, numbers: list[int]) -> None:
    if not numbers:
        return
    paragraph("Mend the cause first. Each goes to its user’s present address.", quiet=True)
    with form("failed emails", border=False) as this:
        shown = this.shown(numbers)
        pressed = this.pressed("Send these again", "Give up on these")
        if pressed == "Send these again":
            this.done(f"{words.counted(send_again(db, actor, shown), 'email')} queued again.")
        elif pressed:
            this.done(f"{words.counted(give_up_emails(db, actor, shown), 'email')} cancelled.")


def _row(email: EmailLine) -> Cells:
    return {
        "Email": stacked(email.subject, f"No. {email.number}, {words.moment(email.queued_at)}"),
        "Account": email.account and link(email.account_name, "accounts", account=email.account),
        "To": email.user and stacked(email.user, email.address),
        "State": _state(email),
        "Detail": _detail(email),
    }


def _state(email: EmailLine) -> Html:
    return badge(email.state.capitalize(), _TONES.get(email.state, "plain"))


def _detail(email: EmailLine) -> str:
    if email.sent_at:
        return words.moment(email.sent_at)
    if email.state == "no address":
        return "No user of the account had an email address"
    cause = words.sentence_case(email.cause)
    if cause and email.next_try:
        return f"{cause}. Next try: {words.moment(email.next_try)}"
    return cause
