"""Keeping one account out of a billing run, and putting it back."""

import streamlit as st

from dashboard.ui.forms import form, needed
from dashboard.ui.pickers import pick_account
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.workflows.bills import hold_out, put_back


def hold_one_out(db: Database, actor: Actor, period: Period, code: str = "") -> None:
    """With no `code`, the officer chooses the account."""
    with st.expander("Hold this account out" if code else "Hold an account out of this run"):
        code = code or pick_account(db, actor, "held out")
        with form(f"hold out {period} {code}", border=False) as this:
            reason = st.text_input("Why it is held out")
            if this.pressed("Hold it out"):
                hold_out(db, actor, needed(code or None, "an account"), period, reason)
                this.done(f"Account {code} is held out of {period.words}, until you put it back.")


def put_one_back(db: Database, actor: Actor, period: Period, code: str) -> None:
    with form(f"put back {period} {code}", border=False) as this:
        if this.pressed("Put it back in the run"):
            put_back(db, actor, code, period)
            this.done(f"Account {code} is back in the run for {period.words}.")
