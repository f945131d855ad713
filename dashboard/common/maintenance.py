"""Records of interceptor maintenance, which an officer or the customer enters."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.ui.attachments import attachments_input
from dashboard.ui.forms import day_input, folded_form, needed
from dashboard.ui.permits import checkup_row
from dashboard.ui.pickers import choice
from dashboard.ui.tables import listing
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.accounts import AccountFile
from overstrength.views.checkups import CheckupLine, find_checkups
from overstrength.views.workload import today
from overstrength.workflows.checkups import CheckupDetails, record_maintenance


def show(db: Database, actor: Actor, account: AccountFile) -> Sequence[CheckupLine]:
    """Gives the records that it lists."""
    records = partial(find_checkups, db, actor, "maintenance", account.code)
    listed = listing(records, checkup_row, "No maintenance is on record.")
    with folded_form("Record maintenance", account.code, is_open=actor.is_customer) as this:
        with st.grid(3):
            day, done_by = day_input("Day of the work", today(db)), st.text_input("Who did it")
            site = where("Interceptor at", account)
        notes = st.text_area("What was done", placeholder="Such as pumped out and cleaned")
        files = attachments_input("The hauler’s receipt, a log or photos", this.key("files"))
        if this.pressed("Record the maintenance"):
            details = CheckupDetails(needed(day, "the day"), done_by, notes, site, files)
            record_maintenance(db, actor, account.code, details)
            this.done("The maintenance is on record.")
    return listed


def where(label: str, account: AccountFile) -> str:
    """One of the account's sites, or none for all of them. A lone site is not asked about."""
    sites = account.terms.sites if account.terms else ()
    if len(sites) < 2:
        return ""
    return choice(label, {"The whole premises": ""} | {site: site for site in sites})
