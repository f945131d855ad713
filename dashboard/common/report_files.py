"""A report's lab files: answering, in plain words, what they leave open."""

from collections.abc import Sequence
from itertools import islice

import streamlit as st

import lab
from dashboard.common.reading import NOTATION, Answers, option
from dashboard.technician import questions, settling
from dashboard.ui.blocks import label, section
from dashboard.ui.forms import Form
from dashboard.ui.pickers import analyte_label
from lab import ANALYTES, Kind, Profile, Upload
from overstrength.ledger.self_monitoring.drafts import Understood

_AT_A_TIME = 10
_LEAVE_OUT = "Not ours: leave it out"
_GAPS = {
    **NOTATION,
    "unit": ("Unit, where the file gives none", {unit: unit for unit in lab.entry_units("bod")}),
}


def answers_about(this: Form, uploads: Sequence[Upload]) -> Answers:
    """No answer outlives the files that it was about."""
    key = this.key(f"answers {[upload.fingerprint for upload in uploads]}")
    answers: Answers = st.session_state.setdefault(key, Answers(Profile()))
    return answers


def settle(
    uploads: Sequence[Upload],
    answers: Answers,
    sites: Sequence[str],
    understood: Understood | None,
    causes: Sequence[str],
) -> None:
    """`causes` are why the files were refused, if they could not be understood."""
    reading = understood.reading if understood else None
    if answered := questions.ask(causes, reading, answers.profile, note=None):
        answers.settle(**dict(answered))
    if understood:
        _sites(understood.unknown_sites, sites, answers)
        _kind(understood, answers)
        _analytes(understood, answers)
    _gaps(answers, is_open=understood is None)
    settling.columns(uploads, answers)
    if answers.profile != Profile() and st.button("Undo my answers about these files"):
        answers.profile = Profile()
        st.rerun()


def _sites(unknown: Sequence[str], sites: Sequence[str], answers: Answers) -> None:
    if not unknown:
        return
    section("Where were the samples taken?", "A lab may have its own name for your site.")
    profile = answers.profile
    for name in islice(unknown, _AT_A_TIME):
        meant = st.selectbox(
            label(f"“{name}” in the file is" if name else "Samples with no site are from"),
            [*sites, _LEAVE_OUT] if name else sites,
            index=None,
            key=f"site meant by {name} {id(profile)}",
            label_visibility="collapsed",
        )
        if meant == _LEAVE_OUT:
            answers.settle(skip=(*profile.skip, name))
        elif meant and name:
            answers.settle(sites=profile.sites | {name: meant})
        elif meant:
            answers.settle(site=meant)


def _kind(understood: Understood, answers: Answers) -> None:
    is_open = any(result.sample.kind == Kind.UNKNOWN for result in understood.results)
    if not is_open:
        return
    if answers.profile.kind:
        note = "Ask the lab for a file that says composite or grab."
        section("The file has a word of its own for the kind of sample", note)
        return
    note = "A composite is gathered over hours. A grab is taken at one moment."
    section("How were the samples taken?", note)
    with st.container(horizontal=True):
        for kind in (Kind.COMPOSITE, Kind.GRAB):
            if st.button(f"They are {kind}s"):
                answers.settle(kind=kind)


def _analytes(understood: Understood, answers: Answers) -> None:
    unchecked = {result.analyte for result in understood.results}
    names = [u for u in understood.reading.unknown if u.name in unchecked and not u.objection]
    if not names:
        return
    section("Names that are not in our list", "Say what each one is, if you can.")
    for each in islice(names, _AT_A_TIME):
        if key := st.selectbox(
            label(f"“{each.name}” in the file is"),
            list(dict.fromkeys([*each.suggestions, *ANALYTES])),
            index=None,
            format_func=analyte_label,
            filter_mode="contains",
            placeholder="Keep the lab’s name",
            key=f"analyte meant by {each.name} {id(answers.profile)}",
            label_visibility="collapsed",
        ):
            answers.settle(analytes=answers.profile.analytes | {each.name: key})


def _gaps(answers: Answers, *, is_open: bool) -> None:
    with st.expander("Say how dates, numbers and units are written", expanded=is_open):
        with st.grid(3):
            chosen = {
                name: option(named, options, getattr(answers.profile, name), f"report {name}")
                for name, (named, options) in _GAPS.items()
            }
        if st.button("Read again"):
            answers.settle(**chosen | {"unit": chosen["unit"] or ""})
