"""Writing a tariff, with a trial bill that follows the boxes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.administrator.writing import editors, trials
from dashboard.administrator.writing.editors import Editor, RuleSort
from dashboard.administrator.writing.inputs import BoxInputs, told_apart
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.forms import problems_shown
from lab import Problem
from lab.common.problems import attempt
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.rules import list_limit_sets, stored_shelves
from overstrength.writing import averaging, shapes
from overstrength.writing.boxes import (
    ENDS,
    MASS_UNIT,
    SHORT_NAME,
    SOURCE,
    STARTS,
    UNITS,
    Box,
    unit_in,
)
from overstrength.writing.strength import StrengthRow, StrengthTable, row_name
from overstrength.writing.tariffs import (
    CURRENCY,
    LIMIT_SET,
    NOTICE,
    TITLE,
    TariffAnswers,
    TariffForm,
    kept_of_tariff,
    tariff_form,
    written_tariff,
)
from surcharge import Tariff
from surcharge.editing import tariff_document

_TARIFFS = RuleSort(
    model=Tariff,
    parameter="name",
    shapes=shapes.TARIFF_SHAPES,
    blank=shapes.blank_tariff,
    copy=shapes.tariff_copy,
    document=tariff_document,
)
_ANOTHER_RULE = "Another rule"
_HOW_TO_FILL_IN = "A figure alone is in the unit above its box. Any other can be typed after it."
_TIERS = " An analyte has a row for each tier, the lowest first."


def write(db: Database, actor: Actor) -> None:
    tariffs, _ = stored_shelves(db, actor)
    if editor := editors.new_editor(db, actor, _TARIFFS, tariffs):
        _edit(db, actor, editor)


def change(db: Database, actor: Actor, tariff: Tariff) -> None:
    tariffs, _ = stored_shelves(db, actor)
    _edit(db, actor, editors.stored_editor(db, _TARIFFS, tariffs, tariff))


def _edit(db: Database, actor: Actor, editor: Editor) -> None:
    _, limit_sets = stored_shelves(db, actor)
    form = tariff_form(editor.document, limit_sets)
    inputs = editor.inputs(form.analytes)
    titles = {"": "None"} | {each.name: each.title for each in list_limit_sets(db, actor)}
    filled = inputs.boxes([TITLE, CURRENCY, replace(LIMIT_SET, choices=titles), STARTS, ENDS])
    # What is asked lower down is read first, since the tables and the trial depend on it.
    tables, trial = st.container(), st.container()
    if form.strengths or "averaging" in inputs.table:
        filled |= _averaging(inputs, form)
    with st.expander("Units, note on bills, source and short name"):
        names = [] if editor.is_stored else [SHORT_NAME]
        filled |= inputs.boxes([*UNITS, NOTICE, SOURCE, *names])
    rows = {}
    with tables:
        dropped = _dropped(inputs, form)
        for strength in form.strengths:
            if strength.key not in dropped:
                section(strength.title, _HOW_TO_FILL_IN + (_TIERS if strength.has_tiers else ""))
                rows[strength.key] = _rows(inputs, strength, filled[MASS_UNIT])
                filled |= _further(inputs, strength)
        if others := [box for each in form.others if each.key not in dropped for box in each.boxes]:
            section("The other charges", "A figure alone keeps its unit.")
            filled |= inputs.boxes(others)
    problems: list[Problem] = []
    answers = TariffAnswers(filled, rows, dropped)
    tariff = attempt(problems, written_tariff, form, answers, editor.taken)
    with trial:
        section("A trial bill", "For one month. Nothing is stored or billed.")
        if tariff:
            trials.show_bill(tariff, editor.form)
        else:
            editors.still_to_do(problems)
    editors.show_kept(kept_of_tariff(form))
    editors.save(db, actor, editor, tariff, problems)


def _dropped(inputs: BoxInputs, form: TariffForm) -> Sequence[str]:
    titles = {each.key: each.title for each in form.strengths}
    charges = told_apart(titles | {each.key: each.title for each in form.others})
    if len(charges) < 2:
        return ()
    return st.multiselect(
        "Charges to leave out",
        list(charges),
        format_func=charges.__getitem__,
        key=inputs.form.key(f"dropped {list(charges)}"),
        placeholder="None",
        persist_state=inputs.persist,
    )


def _rows(inputs: BoxInputs, strength: StrengthTable, mass: str) -> list[StrengthRow]:
    rows: list[StrengthRow] = []
    starts = [row.analyte for row in strength.rows]
    for position, analyte in inputs.analyte_rows(strength.rows_path, starts):
        above = rate = ""
        if analyte:
            was = strength.row_at(position, analyte)
            like, name = strength.like(was, mass), row_name(rows, analyte, inputs.analytes)
            place = strength.rows_path, position, analyte
            above = inputs.figure(
                f"{name} threshold ({unit_in(like.above)})", was.above, (place, "above")
            )
            rate = inputs.figure(f"{name} rate ({unit_in(like.rate)})", was.rate, (place, "rate"))
        rows.append(StrengthRow(analyte, above, rate))
    return rows


def _further(inputs: BoxInputs, strength: StrengthTable) -> dict[Box, Any]:
    filled = inputs.boxes([strength.section_box], 4)
    with st.expander("How this charge is worked out and worded"):
        return filled | inputs.boxes(strength.further_boxes)


def _averaging(inputs: BoxInputs, form: TariffForm) -> dict[Box, Any]:
    section("Averaging", "A site with too few samples has no mean to be billed on.")
    present = averaging.common_rule({box: box.read(inputs.table) for box in averaging.HOW_MANY})
    rules = {name: name for name in (*averaging.COMMON_RULES, _ANOTHER_RULE)}
    chosen = inputs.choice("Strength is the mean of", rules, present or _ANOTHER_RULE, "averaging")
    with st.container():
        filled = dict(averaging.COMMON_RULES.get(chosen) or inputs.boxes(averaging.HOW_MANY))
    sentence = st.container()
    with st.expander("Grab samples, non-detects and flow"):
        filled |= inputs.boxes(averaging.WHICH_COUNT)
    with sentence, problems_shown():
        paragraph(averaging.averaging_in_words(form.document, filled))
    return filled
