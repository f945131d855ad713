"""The bottles behind a result, and how good the analyses were. Customers see these too."""

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import bullets, folded, paragraph, section
from dashboard.ui.markup import Html, badge, joined, link, stacked, tag
from dashboard.ui.tables import Cells, table, table_markup
from lab import analyte_name
from lab.bench.controls import control_unit
from lab.bench.methods import TESTS
from lab.bench.workings import BottleLine
from lab.common.numbers import plain
from overstrength.access import Actor
from overstrength.ledger.bench.traces import BottleTrace
from overstrength.store.database import Database
from overstrength.views.lab_quality import (
    AnalyteQuality,
    ControlSummary,
    result_bottles,
    review_quality,
    statement_bottles,
)

_SUMMARIES = {
    "standard": "Accuracy: standards",
    "blank": "Blanks",
    "duplicate": "Precision: duplicates",
    "spike": "Accuracy: spikes",
}


def show_result_bottles(db: Database, actor: Actor, result_id: int) -> None:
    if trace := result_bottles(db, actor, result_id):
        section("At the bench", "The readings as they were when it was reported.")
        _show_trace(actor, trace, is_open=True)


def show_statement_bottles(db: Database, actor: Actor, number: str) -> None:
    if traces := statement_bottles(db, actor, number):
        with st.expander("The lab’s readings behind these samples"):
            for trace in traces:
                _show_trace(actor, trace, is_open=False)


def _show_trace(actor: Actor, trace: BottleTrace, *, is_open: bool) -> None:
    worked, sample = trace.worked, trace.worked.sample
    about = [TESTS[worked.test].method, f"Result: {worked.estimate.working}"]
    if started := worked.details.started:
        about.insert(1, f"Analysed on {words.day(started)}")
    if worked.details.analyst and not actor.is_customer:
        about.append(f"Analyst: {worked.details.analyst}")
    sheet = None if actor.is_customer else link(" Open the sheet", "bench", sheet=trace.sheet_id)
    notes = [f"{each.role.capitalize()}: {each.finding}" for each in worked.controls if each.passed]
    notes += (f"Flagged: {flag.message}" for flag in worked.flags)
    folded(
        f"{analyte_name(worked.test)} of {sample.id}, {words.day(sample.date)}",
        f"{worked.estimate.shown} mg/L",
        table_markup(list(map(_bottle_row, trace.bottles))),
        bullets(notes) if notes else None,
        tag("p", ". ".join(about), ".", sheet, style="padding: 0.6rem 0"),
        is_open=is_open,
    )


def _bottle_row(line: BottleLine) -> Cells:
    row = line.row
    return {
        "Row": stacked(
            f"{row.number}.\xa0{row.role.capitalize()}", row.bottle and f"No. {row.bottle}"
        ),
        "Contents": line.poured,
        "Readings": line.readings,
        "Verdict": verdict(line),
        "Working": line.working,
    }


def verdict(line: BottleLine) -> Html:
    tone = "good" if line.is_good else "warn"
    return joined(badge(line.verdict.capitalize(), tone), " ", line.why)


def show_review_quality(db: Database, actor: Actor, review_id: int) -> None:
    """What the bylaw asks of a customer's results, for those that the bills rest on."""
    found = review_quality(db, actor, review_id)
    if not found:
        return
    section(
        "Accuracy and precision of the utility’s results", "From the batches that they were in."
    )
    table(_quality_row(each) for each in found if each.from_the_bench)
    if others := [analyte_name(each.analyte) for each in found if not each.from_the_bench]:
        paragraph(f"No bench sheet is kept here for {', '.join(others)}.", quiet=True)


def _quality_row(quality: AnalyteQuality) -> Cells:
    covered = f"{quality.from_the_bench} of {words.counted(quality.results, 'result')}"
    return {
        "Analyte": stacked(analyte_name(quality.analyte), f"Bench sheets for {covered}"),
        **{_SUMMARIES[each.role]: _summary(quality.analyte, each) for each in quality.controls},
    }


def _summary(test: str, summary: ControlSummary) -> Html | str:
    if not summary.run:
        return "None run"
    passed = f"{summary.run - summary.failed} of {summary.run} passed"
    if not (scatter := summary.scatter):
        return passed
    unit = control_unit(test, summary.role)
    mean = f"{plain(scatter.mean, 2)}{'' if unit.startswith('%') else ' '}{unit}"
    spread = scatter.count > 1 and f"Standard deviation {plain(scatter.deviation, 2)}"
    return stacked(f"Mean {mean}", spread, passed)
