"""What a customer would save with weaker or less wastewater."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import streamlit as st

from dashboard.common.applying import bill_choices
from dashboard.common.workings import show_comparison
from dashboard.ui import words
from dashboard.ui.blocks import Tile, nothing_yet, paragraph, section, tiles, title
from lab import analyte_name
from overstrength.access import Actor
from overstrength.explain import strength_text, total_text
from overstrength.store.database import Database
from overstrength.views.statements import statement, statement_what_if
from surcharge import Bill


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
    outcome = st.container(key="pinned")
    means, volume = {}, None
    with st.grid(2, gap=("small", "large"), min_column_width=280):
        for analyte, mean in _charged_means(bill).items():
            worded = partial(strength_text, analyte=analyte, units=bill.units, places=1)
            if (lower := _lowered(f"{analyte_name(analyte)}: lower by", mean, worded)) != mean:
                means[analyte] = lower
        if bill.volume:
            lower = _lowered(
                "Volume: lower by", bill.volume, partial(bill.units.volume_words, places=1)
            )
            volume = None if lower == bill.volume else lower
    comparison = statement_what_if(db, actor, number, means, volume)
    with outcome:
        label = "You would pay more by" if comparison.change > 0 else "You would save"
        tiles(
            Tile(label, words.money(abs(comparison.change), bill.currency), bill.period.words),
            Tile("It would come to", total_text(comparison.after), f"from {total_text(bill)}"),
        )
    section("Line by line", "An estimate at that period’s rates. It changes no bill.")
    show_comparison(comparison, "As billed", "What if")
    if bill.averaging:
        paragraph(
            bill.averaging, " So a change shows in full only as new samples come in.", quiet=True
        )


def _charged_means(bill: Bill) -> dict[str, Fraction]:
    """The strengths that cost something. Of several sewers, the strongest."""
    strongest: dict[str, Fraction] = {}
    for line in bill.lines:
        for step in line.workings:
            if step.amount and step.mean:
                strongest[step.analyte] = max(step.mean, strongest.get(step.analyte, step.mean))
    return strongest


def _lowered(label: str, billed: Fraction, worded: Callable[[Fraction], str]) -> Fraction:
    with st.container(gap="xsmall"):
        percent = st.slider(label, 0, 100, 0, 5, format="%d%%")
        lower = billed * (100 - percent) / 100
        to = f" to {worded(lower)}" if percent else ""
        paragraph(f"From {worded(billed)}{to}", quiet=True)
    return lower
