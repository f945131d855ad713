"""Where a customer lands: the latest statement, and those before it."""

from functools import partial

import streamlit as st

from dashboard.common.statement import amount_tiles, bill_row
from dashboard.customer.notices import warn_of_what_is_due
from dashboard.ui import words
from dashboard.ui.blocks import (
    actions,
    bullets,
    nothing_yet,
    notice,
    paragraph,
    parameter,
    section,
    title,
)
from dashboard.ui.charts import Bar, column_chart
from dashboard.ui.glossary import explain_analytes
from dashboard.ui.markup import download, link, link_button, tag
from dashboard.ui.tables import listing
from overstrength.access import Actor
from overstrength.plain_words import in_plain_words
from overstrength.store.database import Database
from overstrength.views.accounts import find_accounts
from overstrength.views.bills import find_bills
from overstrength.views.revenue import billed_by_month
from overstrength.views.reviews import find_reviews
from overstrength.views.settings import get_settings
from overstrength.views.statements import statement


def show(db: Database, actor: Actor) -> None:
    title("Your statements")
    warn_of_what_is_due(db, actor)
    for request in find_reviews(db, actor, only_open=True).rows:
        if request.state == "more information needed":
            answer = link("Answer now", "requests", request=request.id)
            notice("warn", "The utility needs more information for your request. ", answer)
    account = own_account(db, actor)
    if bills := find_bills(db, actor, account=account).rows:
        _latest(db, actor, bills[0].number)
        months = billed_by_month(db, actor, account)
        months = [month for month in months if month.currency == months[-1].currency]
        if len(months) > 1:
            section("Month by month", "With adjustments.")
            bars = [Bar(m.label, m.amount, words.money(m.amount, m.currency)) for m in months]
            column_chart(bars, months[-1].currency, "months")
        section("Every statement")
        listing(partial(find_bills, db, actor, account=account), bill_row, None)
    else:
        nothing_yet("You have no statements yet. The first will be here once it is issued.")
    if contact := get_settings(db, actor).contact:
        paragraph(f"Questions?\n{contact}", quiet=True)


def own_account(db: Database, actor: Actor) -> str:
    """The customer's account, or their choice of one where they have several."""
    first = find_accounts(db, actor)
    accounts = list(first.rows)
    for page in range(2, first.pages + 1):
        accounts += find_accounts(db, actor, page=page).rows
    names = {account.code: f"{account.name} · account {account.code}" for account in accounts}
    if len(names) == 1:
        paragraph(*names.values(), quiet=True)
        return next(iter(names))
    codes = sorted(names, key=lambda code: code != parameter("account"))
    key = f"own account {parameter('account')}"
    return st.selectbox("Account", codes, 0, names.__getitem__, key, persist_state="session")


def _latest(db: Database, actor: Actor, number: str) -> None:
    found = statement(db, actor, number)
    kind = "an adjustment for " if found.adjusts else ""
    section(f"Latest: {kind}{found.bill.period.words}")
    amount_tiles(found)
    reasons = [found.record.reason] if found.adjusts else in_plain_words(found.bill)
    st.html(tag("div", bullets(reasons), class_="own"))
    explain_analytes(mean.analyte for mean in found.bill.means)
    actions(
        link_button("See the full statement", "statement", number=number),
        download("PDF", "statement", number=number),
    )
