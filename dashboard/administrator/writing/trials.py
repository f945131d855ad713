"""A bill or a verdict on invented figures, under rules that are still being written."""

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import Tile, label, notice, tiles, warnings
from dashboard.ui.forms import Form, problems_shown
from dashboard.ui.markup import stacked
from dashboard.ui.tables import table
from dashboard.ui.words import Figure
from lab import Kind, analyte_name
from limits import LimitSet, Status
from overstrength import explain
from overstrength.step_words import step_texts
from overstrength.writing import trials
from surcharge import Tariff
from surcharge.facts import Fact


def show_bill(tariff: Tariff, form: Form) -> None:
    charges = tariff.versions[-1].rules.charges.values()
    with st.grid(4, vertical_alignment="bottom", min_column_width=150):
        volume_box = trials.volume_box(tariff.units)
        volume = _typed(form, volume_box.label, volume_box.suggested)
        boxes = trials.mean_boxes(tariff)
        means = {key: _typed(form, box.label, box.suggested) for key, box in boxes.items()}
        facts = {key: _fact(form, fact) for key, fact in trials.own_facts(tariff).items()}
    full = not means
    if means and any(charge.whole_bill_only for charge in charges):
        asked = "The whole bill, and not only the surcharge"
        full = st.checkbox(asked, key=form.key("full"), persist_state="page")
    with problems_shown():
        bill = trials.trial_bill(tariff, volume, means, facts, full=full)
        tiles(Tile("It would come to", explain.total_text(bill)))
        rows = (
            {
                "For": stacked(text.label, line.title),
                "Worked out": stacked(text.answer, text.how) if text.answer else text.how,
                "Priced": text.priced,
                "Amount": Figure(text.amount),
            }
            for line in bill.lines
            for text in step_texts(line, bill)
        )
        table(rows, downloadable=False)
        warnings(bill.warnings)


def _typed(form: Form, text: str, suggested: str) -> str:
    with st.container(gap="xxsmall"):
        return st.text_input(
            label(text),
            suggested,
            key=form.key(f"trial {text}"),
            label_visibility="collapsed",
            live=True,
            persist_state="page",
        )


def _fact(form: Form, fact: Fact) -> str:
    if not fact.options:
        return _typed(form, fact.title, fact.default or trials.suggested_for(fact))
    with st.container(gap="xxsmall"):
        return st.selectbox(
            label(fact.title),
            fact.options,
            fact.options.index(fact.read(fact.default)) if fact.default else 0,
            key=form.key(f"trial {fact.title} {fact.options}"),
            label_visibility="collapsed",
            persist_state="page",
        )


def show_verdict(limit_set: LimitSet, form: Form) -> None:
    if not (units := trials.limited_analytes(limit_set)):
        return
    with st.grid(4, vertical_alignment="bottom", min_column_width=150):
        analyte = st.selectbox(
            "Trial analyte",
            list(units),
            format_func=analyte_name,
            key=form.key("trial analyte"),
            persist_state="page",
        )
        typed = _typed(form, f"Trial result ({units[analyte]})", "")
        kind = st.selectbox(
            "Trial sample",
            (Kind.COMPOSITE, Kind.GRAB),
            format_func=words.sentence_case,
            key=form.key("trial kind"),
            persist_state="page",
        )
        flow = ""
        if trials.needs_a_flow(limit_set):
            flow_box = trials.flow_box(limit_set.units)
            flow = _typed(form, flow_box.label, flow_box.suggested)
    if typed.strip():
        with problems_shown():
            _verdict(limit_set, analyte, typed, kind, flow)


def _verdict(limit_set: LimitSet, analyte: str, typed: str, kind: Kind, flow: str) -> None:
    compliance = trials.trial_verdict(limit_set, analyte, typed, kind, flow)
    for finding in compliance.findings:
        verdict = "Exceeds" if finding.status is Status.EXCEEDS else "Indeterminate"
        notice("warn", f"{verdict}: {finding.shown_in(limit_set.units)}.")
    for reason in compliance.not_checked:
        notice("info", f"Not checked: {reason}.")
    for reason in compliance.partly_checked:
        notice("info", f"Checked only in part: {reason}.")
    if compliance.checked and not compliance.findings:
        notice("good", "It complies.")
