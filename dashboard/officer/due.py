"""What is due and late across all accounts, and the permits that want renewing."""

from functools import partial

import streamlit as st

from dashboard.officer import duties
from dashboard.officer.permits import permit_row
from dashboard.ui.blocks import section
from dashboard.ui.duties import due_row
from dashboard.ui.markup import joined, link, tag
from dashboard.ui.pickers import choice, search_box
from dashboard.ui.tables import Cells, listing, long_table
from overstrength.access import Actor
from overstrength.ledger.permits.records import WARNING_DAYS
from overstrength.store.database import Database
from overstrength.views.duties import DUTY_TITLES, DueLine
from overstrength.views.permit_records import expiring_permits
from overstrength.views.programme import PROGRAMME_KINDS, find_programme_due

TAB = "Due and late"

_WHEN = {"Late, or due in 30 days": 30, "Late": -1, "Late, or due in 90 days": 90, "Any time": None}
_WHAT = {"All": PROGRAMME_KINDS} | {DUTY_TITLES[kind]: (kind,) for kind in PROGRAMME_KINDS}
_WHOSE = {"Anyone’s": "", "The customer’s": "customer", "The utility’s": "utility"}


def show(db: Database, actor: Actor) -> None:
    with st.grid(4):
        search = search_box("Business or site", "due search")
        days = choice("When", _WHEN, "due when", addressed="when")
        kinds = choice("What", _WHAT, "due what")
        owed_by = choice("Whose duty", _WHOSE, "due whose")
    if permits := expiring_permits(db, actor, search):
        section("Permits to renew", f"They have expired, or will within {WARNING_DAYS} days.")
        long_table("to renew", permits, lambda p: {"Business": p.account.name, **permit_row(p)})
        section("Duties")
    listing(
        partial(find_programme_due, db, actor, kinds, owed_by, days, search),
        _row,
        "Nothing matches. Duties are set on each account’s page.",
    )


def _row(line: DueLine) -> Cells:
    links = (
        link(each.name, "accounts", account=each.code, tab=duties.TAB) for each in line.holders
    )
    business = joined(*(tag("div", each) for each in links))
    return {**due_row(line), "Business": business, "Whose": line.owed_by.capitalize()}
