"""The exceedance queue, and the sites that keep coming back to it."""

from functools import partial
from typing import get_args

import streamlit as st

from dashboard.officer import exceedance, noncompliance
from dashboard.ui import findings, words
from dashboard.ui.blocks import numbered, paragraph, tabs, title
from dashboard.ui.markup import link, stacked
from dashboard.ui.pickers import choice, search_box
from dashboard.ui.tables import Cells, listing
from limits import Status
from overstrength.access import Actor
from overstrength.finding_words import days_words, verdict
from overstrength.store.database import Database
from overstrength.store.tables import ExceedanceState
from overstrength.views import exceedances as views
from overstrength.views.accounts import AccountFile
from overstrength.views.exceedances import UNSETTLED, ExceedanceLine, Offender, Order

_ALL = get_args(ExceedanceState)
_STATES = {"Open or notified": UNSETTLED} | {s.capitalize(): (s,) for s in _ALL} | {"All": _ALL}
_ORDERS: dict[str, Order] = {
    "Worst first": "worst",
    "Newest first": "newest",
    "Resample due first": "resample",
}


def show(db: Database, actor: Actor) -> None:
    if exceedance_id := numbered("exceedance"):
        exceedance.show(db, actor, exceedance_id)
        return
    title("Exceedances", "Results outside a discharge limit.")
    parts = {
        "Queue": _queue,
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


def exceedance_row(line: ExceedanceLine) -> Cells:
    finding = line.finding
    named = link(finding.name, "exceedances", exceedance=line.id)
    exceeds = finding.status is Status.EXCEEDS
    resample = ""
    if line.state in UNSETTLED and line.resample_due:
        resample = f"Resample by {words.day(line.resample_due)}"
    return {
        "Exceedance": stacked(named, finding.applies_to.capitalize()),
        "Where": stacked(words.account_links(line.holders), finding.site),
        "When": days_words(finding, words.day),
        "Result": findings.result(finding),
        "Limit": findings.limit(finding),
        "How far": findings.how_far(finding) if exceeds else words.state(verdict(finding)),
        "Status": stacked(words.state(line.state), resample),
    }


def _queue(db: Database, actor: Actor) -> None:
    analytes = {"All": ""} | views.exceeded_analytes(db, actor)
    with st.grid(4):
        search = search_box("Business or site", "queue search")
        states = choice("Status", _STATES, "queue states")
        analyte = choice("Analyte", analytes, "queue analyte")
        order = choice("Order", _ORDERS, "queue order")
    listing(
        partial(views.find_exceedances, db, actor, states, search, analyte, order=order),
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
