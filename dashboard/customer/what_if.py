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
from lab.display_units import DisplayUnits
from lab.units import Dimension
from overstrength.access import Actor
from overstrength.explain import strength_text, total_text
from overstrength.store.database import Database
from overstrength.views.statements import statement, statement_what_if
from surcharge import Bill, Mean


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
        for mean in _charged_means(bill):
            if (tried := _tried(mean, bill.units)) != mean.value:
                means[mean.analyte] = tried
        if bill.volume:
            lower = _moved(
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
    show_comparison(comparison, "As billed", "What if", is_supposed=True)
    if bill.averaging:
        paragraph(
            bill.averaging, " So a change shows in full only as new samples come in.", quiet=True
        )


def _charged_means(bill: Bill) -> list[Mean]:
    """The strengths that cost something. Of several sewers, the strongest."""
    charged = set()
    for step in (step for line in bill.lines for step in line.workings if step.amount):
        charged |= {(step.site, analyte) for analyte in step.rests_on}
    strongest: dict[str, Mean] = {}
    for mean in bill.means:
        if mean.value and (mean.site, mean.analyte) in charged:
            so_far = strongest.setdefault(mean.analyte, mean)
            if mean.value > (so_far.value or 0):
                strongest[mean.analyte] = mean
    return list(strongest.values())


def _tried(mean: Mean, units: DisplayUnits) -> Fraction:
    name, billed = analyte_name(mean.analyte), mean.value or Fraction(0)
    worded = partial(strength_text, unit=mean.unit, units=units, places=1)
    if mean.unit == Dimension.PH:  # It costs less as it nears 7, from either side.
        return _moved(f"{name}: nearer to 7 by", billed, worded, towards=7)
    return _moved(f"{name}: lower by", billed, worded)


def _moved(
    label: str, billed: Fraction, worded: Callable[[Fraction], str], towards: int = 0
) -> Fraction:
    with st.container(gap="xsmall"):
        percent = st.slider(label, 0, 100, 0, 5, format="%d%%")
        moved = billed + (towards - billed) * percent / 100
        to = f" to {worded(moved)}" if percent else ""
        paragraph(f"From {worded(billed)}{to}", quiet=True)
    return moved
