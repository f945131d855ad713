"""An account's inspections and interceptor maintenance."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.common import maintenance
from dashboard.ui import words
from dashboard.ui.attachments import attachments_input
from dashboard.ui.blocks import section
from dashboard.ui.forms import day_input, folded_form, needed
from dashboard.ui.permits import checkup_row
from dashboard.ui.tables import listing
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.tables import CheckupKind
from overstrength.views.accounts import AccountFile
from overstrength.views.checkups import CheckupLine, find_checkups
from overstrength.views.workload import today
from overstrength.workflows.checkups import (
    OUTCOMES,
    CheckupDetails,
    record_inspection,
    void_checkup,
)


def show(db: Database, actor: Actor, account: AccountFile) -> None:
    section("Inspections", "The customer sees each one’s day, inspector and outcome.")
    inspections = partial(find_checkups, db, actor, "inspection", account.code)
    listed = listing(inspections, checkup_row, "No inspection is on record.")
    _record(db, actor, account)
    _void(db, actor, "inspection", account.code, listed)
    section("Interceptor maintenance", "The customer can send these too.")
    _void(db, actor, "maintenance", account.code, maintenance.show(db, actor, account))


def _record(db: Database, actor: Actor, account: AccountFile) -> None:
    with folded_form("Record an inspection", account.code) as this:
        with st.grid(4):
            day = day_input("Day of the inspection", today(db))
            inspector = st.text_input("Inspector", actor.name)
            outcome = st.selectbox("Outcome", OUTCOMES, None, format_func=words.sentence_case)
            site = maintenance.where("Inspected", account)
        notes = st.text_area("Notes")
        files = attachments_input("The inspection form or photos", this.key("files"))
        if this.pressed("Record the inspection"):
            details = CheckupDetails(needed(day, "the day"), inspector, notes, site, files)
            record_inspection(db, actor, account.code, details, needed(outcome, "the outcome"))
            this.done("The inspection is on record.")


def _void(
    db: Database, actor: Actor, kind: CheckupKind, code: str, listed: Sequence[CheckupLine]
) -> None:
    labels = {
        each.id: f"{words.day(each.day)} · {each.done_by} · {each.outcome or each.notes[:40]}"
        for each in listed
        if not each.voided_because
    }
    if not labels:
        return
    with folded_form(f"Void a record of {kind}", code) as this:
        with st.grid(2):
            chosen = st.selectbox("Record", list(labels), None, format_func=labels.__getitem__)
            reason = st.text_input("Why it is void")
        if this.pressed("Void it"):
            void_checkup(db, actor, kind, needed(chosen, "the record"), reason)
            this.done("It is void, and no longer meets a duty.")
