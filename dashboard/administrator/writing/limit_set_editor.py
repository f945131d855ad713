"""Writing a limit set, with a trial verdict that follows the boxes."""

import streamlit as st

from dashboard.administrator.writing import editors, trials
from dashboard.administrator.writing.editors import Editor, RuleSort
from dashboard.administrator.writing.inputs import BoxInputs
from dashboard.ui.blocks import section
from lab import Problem
from lab.common.problems import attempt
from limits import LimitSet
from limits.limit import LIMIT_KINDS
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.rules import stored_shelves
from overstrength.writing import shapes
from overstrength.writing.boxes import ENDS, SHORT_NAME, SOURCE, STARTS, UNITS, Filled, unit_in
from overstrength.writing.limit_sets import (
    LIMITS_TITLE,
    RESAMPLE,
    USUAL_SECTION,
    LimitRow,
    LimitSetAnswers,
    LimitSetForm,
    kept_of_limit_set,
    limit_set_form,
    limits_document,
    written_limit_set,
)

_LIMIT_SETS = RuleSort(
    model=LimitSet,
    parameter="limits",
    shapes=shapes.LIMIT_SHAPES,
    blank=shapes.blank_limit_set,
    copy=shapes.limit_set_copy,
    document=limits_document,
)
_KINDS = {key: kind.label for key, kind in LIMIT_KINDS.items()}
_HOW_TO_FILL_IN = (
    "A row for each figure. A figure alone is in the unit above its box, and any other can be "
    "typed after it. Put < or > before one that a result may not equal."
)


def write(db: Database, actor: Actor) -> None:
    _, limit_sets = stored_shelves(db, actor)
    if editor := editors.new_editor(db, actor, _LIMIT_SETS, limit_sets):
        _edit(db, actor, editor)


def change(db: Database, actor: Actor, limit_set: LimitSet) -> None:
    _, limit_sets = stored_shelves(db, actor)
    _edit(db, actor, editors.stored_editor(db, _LIMIT_SETS, limit_sets, limit_set))


def _edit(db: Database, actor: Actor, editor: Editor) -> None:
    form = limit_set_form(editor.document)
    inputs = editor.inputs(form.analytes)
    with st.grid(4, vertical_alignment="bottom"):
        filled = {box: inputs.box(box) for box in (LIMITS_TITLE, STARTS, ENDS)}
        usual_section = inputs.figure(USUAL_SECTION, "", "section", "For limits that name none")
    # What is asked lower down is read first, since the table and the trial depend on it.
    limits, trial = st.container(), st.container()
    with st.expander("Units, resampling, source and short name"):
        names = [] if editor.is_stored else [SHORT_NAME]
        filled |= inputs.boxes([*UNITS, RESAMPLE, SOURCE, *names])
    with limits:
        section("The limits", _HOW_TO_FILL_IN)
        answers = LimitSetAnswers(_rows(inputs, form, filled), filled, usual_section)
    problems: list[Problem] = []
    limit_set = attempt(problems, written_limit_set, form, answers, editor.taken)
    with trial:
        section("A trial verdict", "On one result, as if it were its month’s only one.")
        if limit_set:
            trials.show_verdict(limit_set, editor.form)
        else:
            editors.still_to_do(problems)
    editors.show_kept(kept_of_limit_set(form))
    editors.save(db, actor, editor, limit_set, problems)


def _rows(inputs: BoxInputs, form: LimitSetForm, units: Filled) -> list[LimitRow]:
    rows: list[LimitRow] = []
    for position, analyte in inputs.analyte_rows("limits", [row.analyte for row in form.rows]):
        if not analyte:
            continue
        was, place = form.row_at(position, analyte), (position, analyte)
        kind = inputs.choice(f"Kind of limit {position + 1}", _KINDS, was.kind, (place, "kind"))
        figure = cited = ""
        if not LIMIT_KINDS[kind].outright:
            name, unit = form.box_name(analyte, kind), unit_in(form.like(analyte, kind, units))
            text = f"{name} ({unit})" if unit else name
            figure = inputs.figure(text, was.figure, (place, "figure"))
        if all(row.analyte != analyte for row in rows):
            text = f"{form.analytes[analyte]} section"
            cited = inputs.figure(text, was.section, (place, "section"), "As above")
        rows.append(LimitRow(analyte, kind, figure, cited))
    return rows
