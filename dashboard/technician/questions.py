"""Asking, on the import page, about the words and dates that the reader would not take on trust."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from dashboard.ui.blocks import paragraph, section
from lab import InputError, Profile, Reading
from lab.reading.cells.questions import Question, QuestionTopic

_AT_A_TIME = 20
_WORDING: dict[QuestionTopic, tuple[str, str, str]] = {
    "counts": ("Results marked “{}”", "They count", "Leave them out"),
    "non_detect": ("“{}” in place of a result", "Not detected", "No result"),
    "swapped_dates": ("Did the spreadsheet swap day and month?", "Yes, swap back", "No"),
}
"""What is asked, and the words for yes and for no."""


@contextmanager
def noted(causes: list[str]) -> Iterator[None]:
    """Add the causes of a refusal to a list, and let it go on to be shown."""
    try:
        yield
    except InputError as error:
        causes += (problem.cause for problem in error.problems)
        raise


def ask(
    causes: Iterable[str],
    reading: Reading | None,
    profile: Profile,
    note: str | None = "Your answers can be saved in a profile.",
) -> Profile | None:
    """Put the questions among some causes and a reading's skips. Gives the answered profile."""
    said = (*causes, *(skipped.reason for skipped in (reading.skipped if reading else ())))
    questions = {(each.topic, each.word): each for each in said if isinstance(each, Question)}
    if not questions:
        return None
    section("The files leave a question open", note)
    with st.form("open questions"):
        answers = {
            question: _answer(question) for question in list(questions.values())[:_AT_A_TIME]
        }
        if not st.form_submit_button("Use these answers"):
            return None
    return _answered(profile, {each: yes for each, yes in answers.items() if yes is not None})


def _answer(question: Question) -> bool | None:
    asked, yes, no = _WORDING[question.topic]
    left, right = st.columns(2, vertical_alignment="center")
    with left:
        paragraph(asked.format(question.word))
    chosen = right.radio(
        "Your answer",
        (yes, no),
        index=None,
        horizontal=True,
        label_visibility="collapsed",
        key=f"question {question.topic} {question.word}",
    )
    return None if chosen is None else chosen == yes


def _answered(profile: Profile, answers: Mapping[Question, bool]) -> Profile:
    for question, is_yes in answers.items():
        word = question.word
        match question.topic:
            case "counts":
                profile = profile.deciding([word], []) if is_yes else profile.deciding([], [word])
            case "non_detect":
                values = profile.values | {word: "ND" if is_yes else ""}
                profile = profile.model_copy(update={"values": values})
            case "swapped_dates":
                profile = profile.model_copy(update={"swapped_dates": is_yes})
    return profile


def answered(profile: Profile) -> Iterator[str]:
    """The answers in force, in words, so that a wrong one can be seen and undone."""
    for word in profile.keep:
        yield f"Results marked “{word}” count"
    for word, meaning in profile.values.items():
        yield f"“{word}” is read as {meaning or 'nothing'}"
    if profile.swapped_dates is not None:
        done = "swapped back" if profile.swapped_dates else "read as they are"
        yield f"Dates that look swapped are {done}"
