"""Issued periods that would now come to another amount."""

from collections.abc import Sequence

import streamlit as st

from dashboard.common.workings import show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import Tile, notice, paragraph, parameter, section, tiles
from dashboard.ui.forms import form
from dashboard.ui.markup import link, stacked
from dashboard.ui.tables import Cells, long_table
from lab import InputError
from overstrength.access import Actor
from overstrength.explain import totals_text
from overstrength.ledger.adjustments import Adjustment
from overstrength.store.database import Database
from overstrength.views.adjustments import AdjustmentLine, adjustments_due, find_adjustments_due
from overstrength.workflows.adjustments import issue_adjustments

_FINAL = "I have looked these over. Once issued, an adjustment is final"


def show(db: Database, actor: Actor) -> None:
    paragraph(
        "A correction after billing gives a credit or a back-bill, never an edit.", quiet=True
    )
    code = parameter("of")
    if due := find_adjustments_due(db, actor, code):
        _totals(due)
    empty = "None is due. Every issued bill agrees with today’s records."
    long_table(f"adjustments {code}", due, _row, empty)
    if not due:
        return
    if code:
        _before_and_after(adjustments_due(db, actor, [code]))
    _issue(db, actor, code, due)


def _before_and_after(adjustments: Sequence[Adjustment]) -> None:
    for each in adjustments:
        section(f"{each.name}, {each.comparison.after.period.words}")
        if each.barred:
            notice("warn", each.barred)
        show_comparison(each.comparison, "As billed", "Now")


def _issue(db: Database, actor: Actor, code: str, due: Sequence[AdjustmentLine]) -> None:
    """One account's adjustments, or with no `code`, everyone's."""
    with form(f"adjust {code}") as this:
        shown = this.shown({line.bill_id: line.cents for line in due})
        reason = st.text_input("Reason, as the customer will read it")
        is_sure = st.checkbox(_FINAL)
        if this.pressed(f"Issue {'this account’s' if code else 'all of these'} adjustments"):
            if not is_sure:
                raise InputError("tick the box to confirm that you have looked them over")
            done = issue_adjustments(db, actor, reason, [code] if code else (), as_shown=shown)
            issued = sum(bool(each.number) for each in done)
            held = [_held_back(each) for each in done if each.barred or each.changed]
            this.done(f"Issued {words.counted(issued, 'adjustment')}.", held)


def _totals(due: Sequence[AdjustmentLine]) -> None:
    def total(lines: Sequence[AdjustmentLine]) -> str:
        return totals_text((line.currency, abs(line.amount)) for line in lines) or "None"

    back_bills = [line for line in due if line.cents > 0]
    credits = [line for line in due if line.cents < 0]
    tiles(
        Tile("Back-bills", total(back_bills), words.counted(len(back_bills), "adjustment")),
        Tile("Credits", total(credits), words.counted(len(credits), "adjustment")),
        Tile(
            "Need attention",
            sum(bool(line.attention) for line in due),
            "large swings, listed first",
        ),
    )


def _row(line: AdjustmentLine) -> Cells:
    name = link(line.holder.name, "billing", tab="Adjustments due", of=line.holder.code)
    return {
        "Account": stacked(name, line.holder.code),
        "Period": line.period.words,
        "Adjusts": link(line.number, "statement", number=line.number),
        "Due": words.charged(line.amount, line.currency),
        "What changed": line.changed,
        "Attention": line.attention,
    }


def _held_back(adjustment: Adjustment) -> str:
    why = adjustment.barred or "It is new, or has changed since you saw it; look again."
    return f"{adjustment.name}, {adjustment.comparison.after.period.words}, was held back. {why}"
