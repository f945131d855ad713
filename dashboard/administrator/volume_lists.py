"""Importing a list of volumes or of meter readings."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.administrator import list_imports
from dashboard.administrator.list_imports import ChosenList
from dashboard.common import reading
from dashboard.ui import words
from dashboard.ui.blocks import label, paragraph, section
from dashboard.ui.forms import problems_shown
from lab import ReadOptions
from overstrength.access import Actor
from overstrength.ledger.lists.report import ListFate, ListReport
from overstrength.ledger.volumes.rows import VOLUMES_FORM
from overstrength.questions import ListQuestion
from overstrength.store.database import Database
from overstrength.views.volumes import preview_volumes
from overstrength.workflows.volumes import VolumesSaved, import_volumes

UNITS = ("m³", "L", "ML", "US gal", "US kgal", "imperial gal", "imperial kgal", "ft³", "ccf")

_HINT = "Drop the billing system’s volumes or meter readings above, just as they were exported."
_GAPS = reading.NOTATION | {"unit": ("Unit, where none is given", {unit: unit for unit in UNITS})}
_AT_A_TIME = 20


def show(db: Database, actor: Actor) -> None:
    if not (chosen := list_imports.choose_list(db, actor, "volumes", _HINT)):
        return

    def preview(options: ReadOptions, answers: Mapping[str, str]) -> ListReport:
        return preview_volumes(db, actor, chosen.file, options, answers=answers)

    report, asking = None, st.container()
    with problems_shown():
        report = chosen.worked_out("preview", preview, chosen.answers.options, dict(chosen.replies))
        chosen.questions[:] = report.questions
        list_imports.show_report(chosen, report)
    with asking:  # An answer that leads to a refusal has to stay in reach.
        _ask(chosen)
    list_imports.settle(chosen, VOLUMES_FORM, _GAPS, is_stuck=report is None)
    list_imports.offer_to_save(db, actor, chosen)
    if report:
        _confirm(db, actor, chosen, report)


def outcome(saved: VolumesSaved) -> str:
    return (
        f"Volumes: {saved.added:,} recorded, {saved.superseded:,} superseded, "
        f"{saved.unchanged:,} the same."
    )


def _ask(chosen: ChosenList) -> None:
    if not (questions := chosen.questions):
        return
    section(words.counted(len(questions), "question"), "The file cannot tell.")
    waiting = _unanswered(questions, chosen.replies)[:_AT_A_TIME]
    before = dict(chosen.replies)
    for question in questions:
        if question not in waiting and question.key not in before:
            continue
        choices = list(question.choices)
        with st.container(gap="xxsmall"):
            reply = st.radio(
                label(words.sentence_case(question.text), question.place),
                choices,
                index=choices.index(before[question.key]) if question.key in before else None,
                format_func=lambda choice, told=question.choices: told[choice],
                key=chosen.form.key(f"{hash(chosen.file)} {question.key}"),
                horizontal=True,
                label_visibility="collapsed",
            )
        if reply:
            chosen.replies[question.key] = reply
    if chosen.replies != before:
        st.rerun()


def _unanswered(
    questions: Sequence[ListQuestion], replies: Mapping[str, str]
) -> list[ListQuestion]:
    return [question for question in questions if question.key not in replies]


def _confirm(db: Database, actor: Actor, chosen: ChosenList, report: ListReport) -> None:
    shown, is_ready = chosen.form.shown(report), list_imports.is_confirmed(chosen, report)
    if changed := [entry.note for entry in report.entries if entry.fate is ListFate.CHANGED]:
        key = chosen.form.key(f"supersede {hash(tuple(changed))}")
        is_ready &= st.checkbox("The changed volumes supersede the recorded ones", key=key)
    if _unanswered(report.questions, chosen.replies):
        paragraph("Answer the questions at the top before importing.", quiet=True)
        is_ready = False
    key = chosen.form.key("import")
    if not st.button("Import the volumes", type="primary", key=key, disabled=not is_ready):
        return
    with chosen.importing(), st.spinner("Importing"):
        saved = import_volumes(
            db,
            actor,
            chosen.file,
            chosen.answers.options,
            supersede=bool(changed),
            confirmed=shown.queries,
            answers=chosen.replies,
            as_shown=shown,
        )
        chosen.form.done(outcome(saved), saved.warnings, tab="Find")
