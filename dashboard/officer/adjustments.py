"""Issued periods that would now come to another amount."""

from functools import partial

import streamlit as st

from dashboard.common.workings import show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import notice, paragraph, parameter, section
from dashboard.ui.forms import form
from dashboard.ui.markup import link, stacked
from dashboard.ui.tables import Row, listing
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.billing import BillLine, find_adjustments_due
from overstrength.workflows.adjustments import adjustments_due, issue_adjustments


def show(db: Database, actor: Actor) -> None:
    paragraph(
        "A correction after billing gives a credit or a back-bill, never an edit.", quiet=True
    )
    code = parameter("of")
    load = partial(find_adjustments_due, db, actor, code)
    listing(load, _row, "None is due. Every issued bill agrees with today’s records.")
    if not load().rows:
        return
    for each in adjustments_due(db, actor, [code]) if code else ():
        section(f"{each.name}, {each.comparison.after.period.words}")
        if each.barred:
            notice("warn", each.barred)
        show_comparison(each.comparison, "As billed", "Now")
    with form(f"adjust {code}") as this:
        reason = st.text_input("Reason, as the customer will read it")
        if this.pressed(f"Issue {'this account’s' if code else 'all of these'} adjustments"):
            done = issue_adjustments(db, actor, reason, [code] if code else ())
            barred = [
                f"{a.name}, {a.comparison.after.period.words}: {a.barred}" for a in done if a.barred
            ]
            this.done(
                f"Issued {words.counted(sum(bool(a.number) for a in done), 'adjustment')}.", barred
            )


def _row(line: BillLine) -> Row:
    name = link(line.holder.name, "billing", tab="Adjustments due", of=line.holder.code)
    return {
        "Account": stacked(name, line.holder.code),
        "Period": line.period.words,
        "Adjusts": link(line.number, "statement", number=line.number),
        "Due": words.charged(line.amount, line.currency),
    }
