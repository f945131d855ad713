"""The exceedance queue, and the sites that keep coming back to it."""

from collections.abc import Iterator
from functools import partial
from typing import get_args

import streamlit as st

from dashboard.common.notices import notice_row, state
from dashboard.officer import actions, exceedance, new_notice, noncompliance, notices
from dashboard.ui import findings, words
from dashboard.ui.blocks import numbered, paragraph, parameter, section, tabs, title
from dashboard.ui.markup import link, stacked
from dashboard.ui.pickers import addressed_choice, choice, search_box
from dashboard.ui.tables import Cells, listing
from limits import Status
from overstrength.access import Actor
from overstrength.finding_words import days_words, verdict
from overstrength.ledger.exceedances.follow_up import UNSETTLED
from overstrength.store.database import Database
from overstrength.store.tables import ExceedanceState
from overstrength.views import exceedances as views
from overstrength.views.accounts import AccountFile
from overstrength.views.exceedances import ExceedanceLine, Offender, Order, Overdue
from overstrength.views.notices import find_notices
from overstrength.views.scope import Holder

_ALL = get_args(ExceedanceState)
_STATES = {"Open or notified": UNSETTLED} | {s.capitalize(): (s,) for s in _ALL} | {"All": _ALL}
_ORDERS: dict[str, Order] = {
    "Worst first": "worst",
    "Newest first": "newest",
    "Resample due first": "resample",
}
_RESAMPLED = {True: "resample passed", False: "resample failed", None: "resample inconclusive"}
_OVERDUE: dict[Overdue, str] = {"": "Any", "resample": "Resample overdue", "reply": "Reply overdue"}


def show(db: Database, actor: Actor) -> None:
    if exceedance_id := numbered("exceedance"):
        exceedance.show(db, actor, exceedance_id)
        return
    if notice_id := numbered("notice"):
        notices.one(db, actor, notice_id)
        return
    if exceedance_id := numbered("serve"):
        new_notice.show(db, actor, exceedance_id, parameter("account"))
        return
    title("Exceedances", "Results outside a discharge limit.")
    parts = {
        "Queue": _queue,
        "Notices": notices.show,
        "Repeat offenders": _offenders,
        "Significant non-compliance": noncompliance.show,
    }
    tabs("exceedances", {name: partial(part, db, actor) for name, part in parts.items()})


def of_account(db: Database, actor: Actor, account: AccountFile) -> None:
    listing(
        partial(views.find_exceedances, db, actor, _ALL, account=account.code, order="newest"),
        lambda line: exceedance_row(line._replace(holders=())),
        "No result of this account has been found outside a limit.",
    )
    section("Notices")
    listing(
        partial(find_notices, db, actor, account=account.code),
        partial(notice_row, path="exceedances", named=False),
        "None has been served on this account.",
    )
    actions.show(db, actor, [Holder(account.code, account.name)])


def exceedance_row(line: ExceedanceLine) -> Cells:
    finding = line.finding
    named = link(finding.name, "exceedances", exceedance=line.id)
    exceeds = finding.status is Status.EXCEEDS
    return {
        "Exceedance": stacked(named, finding.applies_to.capitalize(), exceedance.source(finding)),
        "Where": stacked(words.account_links(line.holders), finding.site),
        "When": days_words(finding, words.day),
        "Result": findings.result(finding),
        "Limit": findings.limit(finding),
        "How far": findings.how_far(finding) if exceeds else words.state(verdict(finding)),
        "Status": stacked(words.state(line.state), *_waiting_for(line)),
    }


def _waiting_for(line: ExceedanceLine) -> Iterator[object]:
    if line.resample == "overdue":
        yield state("resample overdue")
    if line.resample == "reported":
        yield state(_RESAMPLED[line.resample_passed])
    elif line.resample:
        yield f"Resample by {words.day(line.resample_due)}"
    if line.reply_overdue:
        yield state("reply overdue")


def _queue(db: Database, actor: Actor) -> None:
    analytes = {"All": ""} | views.exceeded_analytes(db, actor)
    with st.grid(5):
        search = search_box("Business or site", "queue search")
        states = choice("Status", _STATES, "queue states", addressed="status")
        analyte = choice("Analyte", analytes, "queue analyte")
        overdue = addressed_choice("Overdue", _OVERDUE, "overdue")
        order = choice("Order", _ORDERS, "queue order")
    listing(
        partial(
            views.find_exceedances, db, actor, states, search, analyte, order=order, overdue=overdue
        ),
        exceedance_row,
        "Nothing matches. Each result is checked as it is entered, and appears here if need be.",
    )


def _offenders(db: Database, actor: Actor) -> None:
    def row(offender: Offender) -> Cells:
        return {
            "Business": words.account_links(offender.holders),
            "Site": offender.site,
            "Exceedances": words.quantity(offender.exceedances),
            "Latest": words.day(offender.latest),
        }

    paragraph("Sites with two or more in 12 months. Dismissed ones do not count.", quiet=True)
    listing(partial(views.repeat_offenders, db, actor), row, "No site has exceeded a limit twice.")
