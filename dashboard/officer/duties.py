"""What is due from an account, and the duties that it has been set."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.officer import checkups, reports
from dashboard.ui import words
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.duties import due_row
from dashboard.ui.forms import day_input, folded_form, needed
from dashboard.ui.permits import duty_row
from dashboard.ui.pickers import choice
from dashboard.ui.tables import listing, long_table
from limits.duties import LAPSED
from limits.kinds import FLOW
from limits.programme import Programme
from overstrength.access import Actor
from overstrength.ledger.account_duties import ACCOUNT_DUTY_KINDS, USUAL_DAYS_AFTER, duty_words
from overstrength.store.database import Database
from overstrength.store.tables import PermitRow
from overstrength.views.account_duties import AccountDuty, account_programme, duties_of_account
from overstrength.views.accounts import AccountFile
from overstrength.views.duties import DUTY_TITLES, find_due
from overstrength.views.permits import permit_subjects
from overstrength.views.workload import today
from overstrength.workflows.account_duties import (
    DutyTerms,
    end_account_duty,
    excuse_duty,
    set_account_duty,
)

TAB = "Duties"

_KINDS = {DUTY_TITLES[kind]: (str(kind), False) for kind in ACCOUNT_DUTY_KINDS} | {
    "Sampling by the customer": ("sampling", True)
}
_FREQUENCIES = ("weekly", "monthly", "quarterly", "every 6 months", "yearly")


def of_account(db: Database, actor: Actor, account: AccountFile) -> None:
    section("Due next")
    due = partial(find_due, db, actor, account=account.code)
    listing(due, partial(due_row, whose=False), "Nothing is due.")
    section("Duties")
    found = duties_of_account(db, actor, account.code)
    long_table(
        f"duties {account.code}",
        found,
        lambda line: {**duty_row(line), "Why": line.duty.reason},
        "This account has been set no duty.",
    )
    forms(db, actor, account, found)
    checkups.show(db, actor, account)
    section("Self-monitoring reports")
    reports.of_account(db, actor, account.code)


def forms(
    db: Database,
    actor: Actor,
    account: AccountFile,
    found: Sequence[AccountDuty],
    permit: PermitRow | None = None,
) -> None:
    """With a permit, a new duty is part of it."""
    _set(db, actor, account, permit)
    if found:
        subject = f"{account.code} {permit and permit.id}"
        _end(db, actor, subject, found)
        _excuse(db, actor, subject, found)


def _set(db: Database, actor: Actor, account: AccountFile, permit: PermitRow | None) -> None:
    permit_id = permit.id if permit else None
    sites = {site: site for site in (account.terms.sites if account.terms else ())}
    subjects = permit_subjects(db, actor, account.code)
    analytes = {name: key for key, name in subjects.items() if key != FLOW}
    with folded_form("Set a duty", f"{account.code} {permit_id}") as this:
        with st.grid(4, vertical_alignment="bottom"):
            kind, customer_samples = choice("Duty", _KINDS)
            frequency = st.selectbox(
                "How often",
                _FREQUENCIES,
                None,
                placeholder="Choose or type",
                accept_new_options=True,
            )
            deadline = day_input("Or only once, by")
            starts = day_input("Counting from", permit.starts if permit else today(db))
            site = choice("Where", {"The whole premises": ""} | sites)
            analyte = choice("Analyte, for sampling", {"Any": ""} | analytes)
            days = st.number_input("Days to send a report in", 0, 366, USUAL_DAYS_AFTER)
        paragraph(_advice(account_programme(db, actor, account.code)), quiet=True)
        if this.pressed("Set the duty"):
            terms = DutyTerms(
                kind=kind,
                frequency=frequency or "",
                deadline=deadline,
                starts=starts,
                site=site,
                analyte=analyte,
                days_after=days,
                customer_samples=customer_samples,
            )
            set_account_duty(db, actor, account.code, terms, permit_id)
            this.done("The duty is set.")


def _advice(programme: Programme | None) -> str:
    advice = "Periods are counted from the first day, and a report is due after each one."
    if programme and programme.months:
        asked = ", ".join(f"{kind} every {n} months" for kind, n in programme.months.items())
        advice += f" Leave “How often” empty for the bylaw’s: {asked} ({programme.section})."
    return advice


def _end(db: Database, actor: Actor, subject: str, found: Sequence[AccountDuty]) -> None:
    labels = {
        line.duty.id: " · ".join(
            filter(None, (duty_words(line.duty), line.site, words.day(line.duty.starts)))
        )
        for line in found
    }
    with folded_form("End a duty", subject) as this:
        chosen = st.selectbox("Duty to end", list(labels), None, format_func=labels.__getitem__)
        with st.grid(2):
            last = day_input("Duty’s last day", today(db))
            reason = st.text_input("Why the duty ends")
        end, withdraw = "End the duty", "Withdraw it, as if never set"
        if pressed := this.pressed(end, withdraw):
            last_day = needed(last, "the last day") if pressed == end else None
            end_account_duty(db, actor, needed(chosen, "the duty"), reason, last_day)
            ended = "The duty is ended. What fell due by its last day is still owed."
            this.done(ended if last_day else "The duty is withdrawn.")


def _excuse(db: Database, actor: Actor, subject: str, found: Sequence[AccountDuty]) -> None:
    labels = {
        (line.duty.id, occasion.due_on): " · ".join(
            filter(None, (duty_words(line.duty), line.site, occasion.span.words, state))
        )
        for line in found
        for occasion, state in reversed(line.so_far)
        if state in (*LAPSED, "excused")
    }
    if not labels:
        return
    with folded_form("Excuse a late or missed period", subject) as this:
        chosen = st.selectbox("Period", list(labels), None, format_func=labels.__getitem__)
        reason = st.text_input("Why it is excused, or owed again")
        excuse, undo = "Excuse it", "Make it owed again"
        if pressed := this.pressed(excuse, undo):
            excuse_duty(db, actor, *needed(chosen, "the period"), reason, undo=pressed == undo)
            this.done(
                "It is owed again." if pressed == undo else "It is excused. The duty goes on."
            )
