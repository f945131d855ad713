"""A bill on the screen: why it is what it is, the arithmetic, and the samples behind it."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import bullets, folded, paragraph, section, warnings
from dashboard.ui.charts import Bar, share_chart
from dashboard.ui.glossary import explain_analytes
from dashboard.ui.markup import stacked, tag
from dashboard.ui.tables import Cells, table, table_markup, text_table
from dashboard.ui.words import Figure
from lab import analyte_name
from overstrength import explain
from overstrength.bill_changes import figures_moved, samples_moved
from overstrength.plain_words import in_plain_words
from overstrength.step_words import step_texts
from surcharge import Bill, Comparison, Line


def show_bill(bill: Bill, *, unfolded: bool = True) -> None:
    section("Why this amount")
    st.html(tag("div", bullets(in_plain_words(bill)), class_="own"))
    explain_analytes(mean.analyte for mean in bill.means)
    if bars := list(_shares(bill)):
        share_chart(bars, "shares")
    warnings(bill.warnings)
    if bill.lines:
        section("The arithmetic")
    for line in bill.lines:
        folded(
            line.title,
            explain.line_text(line, bill.currency),
            table_markup(list(_step_rows(line, bill))),
            tag("small", line.note) if line.note else None,
            is_open=unfolded and bool(line.amount),
        )
    for site, means in explain.means_by_site(bill).items():
        section(explain.titled_with_unit(f"The samples at {site}", means), bill.averaging)
        text_table(explain.samples_used(means, bill.units))
        for note in explain.mean_notes(means):
            paragraph(note, quiet=True)
        if (left_out := explain.samples_left_out(means)).rows:
            section("Left out of the mean")
            table(dict(zip(left_out.header, row, strict=True)) for row in left_out.rows)


def show_comparison(
    comparison: Comparison, before: str, after: str, *, is_supposed: bool = False
) -> None:
    """Each line on two bills, under the figures that differ between them.

    A supposed mean rests on no samples, and a slider sets it no finer than a decimal.
    """
    moved = figures_moved(comparison, places=1 if is_supposed else None)
    if not is_supposed:
        moved += samples_moved(comparison)
    figures = (
        {"": each.name, before: Figure(each.before), after: Figure(each.after), "Change": ""}
        for each in moved
    )
    table([*figures, *_amount_rows(comparison, before, after)])


def _amount_rows(comparison: Comparison, before: str, after: str) -> Iterator[Cells]:
    was, now = comparison.before, comparison.after
    for line in comparison.lines:
        yield {
            "": line.title,
            before: _amount_on(was, line.key, line.before),
            after: _amount_on(now, line.key, line.after),
            "Change": words.change(line.change, now.currency),
        }
    yield {
        "": tag("strong", "Total"),
        before: tag("strong", explain.total_text(was)),
        after: tag("strong", explain.total_text(now)),
        "Change": tag("strong", words.change(comparison.change, now.currency)),
    }


def _amount_on(bill: Bill, key: str, amount: Decimal) -> Figure:
    is_unassessed = any(line.key == key and not line.assessed for line in bill.lines)
    return words.money(None if is_unassessed else amount, bill.currency)


def _step_rows(line: Line, bill: Bill) -> Iterator[Cells]:
    for text in step_texts(line, bill):
        yield {
            "For": stacked(text.label, text.section),
            "Worked out": stacked(text.answer, text.how) if text.answer else text.how,
            "Priced": text.priced,
            "Amount": Figure(text.amount),
        }


def _shares(bill: Bill) -> Iterator[Bar]:
    """What each analyte costs over all the lines, and what each other line does."""
    costs: dict[str, Fraction] = defaultdict(Fraction)
    for line in bill.lines:
        for step in line.workings:
            if step.amount:
                costs[analyte_name(step.analyte) or line.title] += step.amount
    for label, amount in sorted(costs.items(), key=lambda cost: -cost[1]):
        yield Bar(label, amount, words.money(amount, bill.currency))
