"""What has been billed: by month, by analyte and by account."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import Tile, nothing_yet, section, tiles, title
from dashboard.ui.charts import Bar, column_chart, share_chart
from dashboard.ui.pickers import choice
from dashboard.ui.tables import Cells, listing
from lab.common.periods import Period, add_months
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views import revenue
from overstrength.views.revenue import AccountTakings, Takings

_MONTHS_OFFERED = 24
_YEARS_OFFERED = 3


def show(db: Database, actor: Actor) -> None:
    title("Revenue", "Issued bills with their adjustments, by the period that they were for.")
    if not (latest := revenue.last_billed_month(db, actor)):
        nothing_yet("No bill has been issued yet. Draft and issue a period under Billing.")
        return
    with st.container(width=280):
        days = choice("Period", _periods(latest), "revenue period")
    if not (analytes := revenue.revenue_by_analyte(db, actor, days)):
        nothing_yet("Nothing was charged for this period. Choose another.")
        return
    # A single month is charted with the eleven before it.
    year = days if days.days > 31 else Period.months_to(days.end, 12)
    months = revenue.revenue_by_month(db, actor, year)
    for currency in dict.fromkeys(each.currency for each in analytes):
        total = sum(each.amount for each in analytes if each.currency == currency)
        tiles(Tile("Billed", words.money(total, currency), currency))
        left, right = st.columns(2, gap="large")
        with left:
            section("By analyte and charge")
            share_chart(_bars(analytes, currency), f"analytes {currency}")
        with right:
            section("Month by month")
            column_chart(_bars(months, currency), currency, f"months {currency}")
    section("By account")
    listing(partial(revenue.revenue_by_account, db, actor, days), _account_row, None)


def _periods(latest: Period) -> dict[str, Period]:
    months = [Period.month_of(add_months(latest.start, -n)) for n in range(_MONTHS_OFFERED)]
    years = [Period.parse(str(latest.end.year - n)) for n in range(_YEARS_OFFERED)]
    last_year = {f"12 months to {latest.words}": Period.months_to(latest.end, 12)}
    return {latest.words: latest} | last_year | {each.words: each for each in (*years, *months)}


def _bars(takings: Sequence[Takings], currency: str) -> list[Bar]:
    return [
        Bar(each.label, each.amount, words.money(each.amount, currency))
        for each in takings
        if each.currency == currency
    ]


def _account_row(takings: AccountTakings) -> Cells:
    return {
        "Account": words.account_links([takings.holder]),
        "Number": takings.holder.code,
        "Billed": words.money(takings.amount, takings.currency),
    }
