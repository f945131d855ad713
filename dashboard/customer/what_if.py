"""What a customer would save with weaker or less wastewater."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import streamlit as st

from dashboard.common.applying import bill_choices
from dashboard.common.workings import show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import Tile, bullets, nothing_yet, notice, paragraph, section, tiles, title
from dashboard.ui.glossary import explain_analytes
from lab import analyte_name
from lab.units import Dimension
from overstrength.access import Actor
from overstrength.explain import strength_text, total_text
from overstrength.savings import MOVES_WITH, means_to_try, rises
from overstrength.store.database import Database
from overstrength.views.statements import statement, statement_what_if
from surcharge import Bill, Mean
from surcharge.discharges import lowered_mean

_IN_STEP, _START, _ROUND = "moves in step", "follower starts at", "follower round"


def show(db: Database, actor: Actor) -> None:
    title("What if", "See what a statement would have been with weaker or less wastewater.")
    if not (labels := bill_choices(db, actor)):
        nothing_yet("Once you have a statement, you can try changes to it here.")
        return
    number = st.selectbox("Statement", list(labels), format_func=labels.__getitem__)
    bill = statement(db, actor, number).bill
    if not bill.assessed:
        nothing_yet("There were too few samples to assess this period. Choose another.")
        return
    outcome, means = st.container(key="pinned"), means_to_try(bill)
    with st.grid(2, gap=("small", "large"), min_column_width=280):
        lowered = {mean.analyte: _share_off(mean, means, bill) for mean in means}
        volume = _volume(bill)
    explain_analytes(mean.analyte for mean in means)
    comparison = statement_what_if(db, actor, number, lowered, volume)
    with outcome:
        label, note = "You would save", bill.period.words
        if comparison.change > 0:
            label, note = "You would pay more", "The reason is below"
        tiles(
            Tile(label, words.money(abs(comparison.change), bill.currency), note),
            Tile("It would come to", total_text(comparison.after), f"from {total_text(bill)}"),
        )
    if dearer := list(rises(comparison)):
        notice("info", "Why something costs more", bullets(dearer))
    section("Line by line", "An estimate at that period’s rates. It changes no bill.")
    show_comparison(comparison, "As billed", "What if", is_supposed=True)
    if bill.averaging:
        paragraph(
            bill.averaging, " So a change shows in full only as new samples come in.", quiet=True
        )


def _share_off(mean: Mean, means: Sequence[Mean], bill: Bill) -> Fraction:
    def worded(strength: Mean) -> str:
        return strength_text(strength.value or Fraction(0), mean.unit, bill.units, places=1)

    name = analyte_name(mean.analyte)
    leader = next((m.analyte for m in means if MOVES_WITH.get(m.analyte) == mean.analyte), None)
    how = "nearer to 7 by" if mean.unit == Dimension.PH else "lower by"
    with st.container(gap="xsmall"):
        if leader:
            share = _slider_following(leader, f"{name}: {how}")
        else:
            share = _slider(f"{name}: {how}", key=_key(mean.analyte))
        _from_and_to(worded(mean), worded(lowered_mean(mean, share)))
        if leader:
            moves = f"{name} moves with {analyte_name(leader)}, as is usual"
            st.checkbox(moves, key=_IN_STEP, on_change=_start_afresh)
    return share


def _slider_following(leader: str, label: str) -> Fraction:
    """A new slider for each place that it starts from, so that only the customer ever moves one.

    One that we moved would seem moved by them whenever the browser is a step behind.
    """
    state = st.session_state
    if state.setdefault(_IN_STEP, True):
        state[_START] = state.get(_key(leader), 0)
    start = state.get(_START, 0)
    share = _slider(label, value=start, key=f"{label} {start} {state.get(_ROUND, 0)}")
    if share * 100 != start:
        state[_IN_STEP] = False
    return share


def _start_afresh() -> None:
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1


def _volume(bill: Bill) -> Fraction | None:
    """None while it is as billed."""
    if not bill.volume:
        return None
    with st.container(gap="xsmall"):
        lower = bill.volume * (1 - _slider("Volume: lower by"))
        _from_and_to(*(bill.units.volume_words(each, places=1) for each in (bill.volume, lower)))
    return None if lower == bill.volume else lower


def _key(analyte: str) -> str:
    return f"lower {analyte} by"


def _slider(label: str, **options: Any) -> Fraction:
    return Fraction(st.slider(label, 0, 100, step=5, format="%d%%", **options), 100)


def _from_and_to(billed: str, tried: str) -> None:
    paragraph(f"From {billed}", None if tried == billed else f" to {tried}", quiet=True)
