"""The records as CSV and Excel files."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from dashboard.common.export_words import (
    ANALYTE_NAME,
    CHARGE_KIND,
    IMPORT_KIND,
    IMPORT_STATE,
    LIMIT_KIND,
    REVIEW_STATE,
    Glossed,
    glossed,
)
from dashboard.officer import yearly
from dashboard.ui.blocks import paragraph, tabs, title
from dashboard.ui.markup import Html, download, joined, stacked
from dashboard.ui.tables import table
from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.exports import bills_table
from overstrength.store.database import Database
from overstrength.views import exports
from overstrength.views.exports import Export, Selection
from overstrength.views.volumes import export_volumes


class Offered(NamedTuple):
    title: str
    about: str
    view: Callable[[Database, Actor, Selection], Export]
    glosses: tuple[Glossed, ...] = ()
    names_accounts: bool = False
    for_technicians: bool = False

    def rows(self, db: Database, actor: Actor, selection: Selection) -> Export:
        """The view's own columns, and then names and words for its keys."""
        export, glosses = self.view(db, actor, selection), self.glosses
        if self.names_accounts:
            glosses += (Glossed("account", "account_name", exports.account_names(db, actor)),)
        return glossed(export, *glosses) if glosses else export


def _workings(db: Database, actor: Actor, selection: Selection) -> Export:
    bills = exports.export_bills(db, actor, selection)
    titles = {line.key: line.title for _, bill in bills for line in bill.lines}
    return glossed(Export(*bills_table(bills)), Glossed("line", "line_title", titles))


EXPORTS = {
    "results": Offered(
        "Results",
        "Those that count.",
        exports.export_results,
        (ANALYTE_NAME,),
        for_technicians=True,
    ),
    "history": Offered(
        "Results with their history",
        "Also those corrected, voided or superseded, each with its source.",
        partial(exports.export_results, history=True),
        (ANALYTE_NAME,),
        for_technicians=True,
    ),
    "exceedances": Offered(
        "Exceedances",
        "With their status.",
        exports.export_findings,
        (ANALYTE_NAME, LIMIT_KIND),
        for_technicians=True,
    ),
    "imports": Offered(
        "Imports",
        "Who entered what, and when.",
        exports.export_imports,
        (IMPORT_KIND, IMPORT_STATE),
        for_technicians=True,
    ),
    "billing": Offered(
        "Billed lines",
        "Each line of each bill and adjustment, posted or not. To give each to the billing "
        "system just once, use Posting, under Billing.",
        exports.export_billing,
    ),
    "workings": Offered("Bills with their workings", "Every step of every bill.", _workings),
    "volumes": Offered("Volumes", "Each with its meter and readings.", export_volumes),
    "charges": Offered(
        "Added charges",
        "Fees, penalties, costs and loads.",
        exports.export_charges,
        (CHARGE_KIND,),
        names_accounts=True,
    ),
    "reviews": Offered(
        "Reviews",
        "Requests and decisions.",
        exports.export_reviews,
        (REVIEW_STATE,),
        names_accounts=True,
    ),
    "audit": Offered("Audit trail", "Every entry, with its hash.", exports.export_audit),
}


def show(db: Database, actor: Actor) -> None:
    title("Exports")
    if Role.OFFICER not in actor.roles:
        _records(actor)
        return
    parts = {"Records": partial(_records, actor), "Yearly report": partial(yearly.show, db, actor)}
    tabs("exports", parts)


def _records(actor: Actor) -> None:
    paragraph("Leave both boxes blank to export everything.", quiet=True)
    left, right = st.columns(2)
    account = left.text_input("Account number").strip()
    days = right.text_input("Month, quarter or year", placeholder="2025-06, 2025-Q2 or 2025")
    period = Period.parse(days) if days.strip() else None
    rows = (
        {
            "Records": stacked(offered.title, offered.about),
            "Download": export_links(name, account=account, period=period),
        }
        for name, offered in EXPORTS.items()
        if offered.for_technicians or Role.OFFICER in actor.roles
    )
    table(rows, downloadable=False)


def export_links(name: str, label: str = "", **selection: object) -> Html:
    return joined(
        download(f"{label} (Excel)" if label else "Excel", f"export/{name}.xlsx", **selection),
        " ",
        download(f"{label} (CSV)" if label else "CSV", f"export/{name}.csv", **selection),
    )
