"""Who is in significant non-compliance and why, and an officer's own findings."""

from collections.abc import Sequence

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.forms import day_input, folded_form, needed
from dashboard.ui.markup import link, stacked
from dashboard.ui.pickers import choice
from dashboard.ui.tables import Cells, long_table
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.ledger.noncompliance import Ground, lately
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow
from overstrength.views import noncompliance as views
from overstrength.views.accounts import AccountFile
from overstrength.views.workload import today
from overstrength.workflows.noncompliance import make_finding, withdraw_finding

_YEARS_OFFERED = 6
_TESTED = (
    "Results are tested as each quarter finishes. A dismissed exceedance still counts, so have a "
    "wrong result corrected or voided."
)
_UNTESTED = (
    "None of your limit sets defines significant non-compliance, so only officers’ own findings "
    "are listed. An administrator can upload one that does, under Tariffs."
)


def show(db: Database, actor: Actor) -> None:
    day = today(db)
    periods = {
        "The last 12 months": Period.months_to(day, 12),
        "Last quarter and since": lately(day),
        **{str(day.year - n): Period.parse(str(day.year - n)) for n in range(_YEARS_OFFERED)},
    }
    with st.grid(4):
        period = choice("Period", periods, "noncompliance period")
    tests = _TESTED if views.has_noncompliance_tests(db, actor) else _UNTESTED
    paragraph(f"{tests} Make a finding of your own in an account’s History.", quiet=True)
    found = views.significant_noncompliance(db, actor, period)
    long_table(
        "noncompliance",
        [(each.account, ground) for each in found for ground in each.grounds],
        lambda pair: _account_row(*pair),
        f"Nobody was in significant non-compliance from {period.start} to {period.end}.",
    )


def of_account(db: Database, actor: Actor, account: AccountFile) -> None:
    section("Significant non-compliance")
    grounds = views.noncompliance_of(db, actor, account.code)
    long_table(f"grounds {account.code}", grounds, _row, "This account has never been in it.")
    _make(db, actor, account.code)
    if findings := [ground for ground in grounds if ground.finding_id]:
        _withdraw(db, actor, account.code, findings)


def _account_row(account: AccountRow, ground: Ground) -> Cells:
    business = link(account.name, "accounts", account=account.code, tab="History")
    return {"Business": business, **_row(ground)}


def _row(ground: Ground) -> Cells:
    first, last = words.day(ground.days.start), words.day(ground.days.end)
    return {
        "Ground": stacked(ground.kind.capitalize(), ground.section),
        "When": first if ground.days.days == 1 else f"{first} to {last}",
        "What happened": ground.words,
    }


def _make(db: Database, actor: Actor, code: str) -> None:
    with folded_form("Make a finding", code) as this:
        with st.grid(4):
            day = day_input("Day", today(db))
        reason = st.text_area("Reason, as the public list will give it")
        if this.pressed("Find significant non-compliance"):
            make_finding(db, actor, code, needed(day, "the day"), reason)
            this.done("The finding is on record.")


def _withdraw(db: Database, actor: Actor, code: str, findings: Sequence[Ground]) -> None:
    labels = {each.finding_id: f"{words.day(each.days.start)} · {each.words}" for each in findings}
    with folded_form("Withdraw a finding", code) as this:
        with st.grid(2):
            chosen = st.selectbox("Finding", list(labels), None, format_func=labels.__getitem__)
            reason = st.text_input("Why it is withdrawn")
        if this.pressed("Withdraw the finding"):
            withdraw_finding(db, actor, needed(chosen, "the finding"), reason)
            this.done("The finding is withdrawn.")
