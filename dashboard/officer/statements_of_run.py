"""Downloading all of a billing run's statements."""

import streamlit as st

from dashboard.ui.blocks import actions, section
from dashboard.ui.markup import download, link
from dashboard.ui.pickers import choice
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.documents.mailing import STATEMENTS_IN_A_PART, Mailing
from overstrength.store.database import Database
from overstrength.views.mail import sends_mail
from overstrength.views.statements import statement_numbers

_LABELS = {
    Mailing.PDF: "One PDF",
    Mailing.TWO_SIDED: "One PDF, to print on both sides",
    Mailing.ZIP: "A zip, with a PDF for each account",
}


def offer(db: Database, actor: Actor, period: Period) -> None:
    if not (issued := len(statement_numbers(db, actor, period))):
        return
    unreached = link("See who could not be emailed", "emails", state="no address")
    section("All the statements", unreached if sends_mail(db) else None)
    parts = {
        f"{first:,} to {min(first + STATEMENTS_IN_A_PART - 1, issued):,}": part
        for part, first in enumerate(range(1, issued + 1, STATEMENTS_IN_A_PART), start=1)
    }
    part = 1
    if len(parts) > 1:
        with st.container(width=280):
            part = choice("Statements, in the order of their accounts", parts)
    actions(
        *(
            download(label, "statements", period=period, form=form, part=part)
            for form, label in _LABELS.items()
        )
    )
