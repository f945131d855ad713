"""Answering, on the page, what a lab's files leave open."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import streamlit as st

import lab
from dashboard.common.reading import NOTATION, SAMPLE_ROWS, Answers, match_columns, option
from dashboard.technician.questions import answered
from dashboard.ui import words
from dashboard.ui.blocks import bullets, notice, paragraph, section, warnings
from dashboard.ui.markup import stacked
from dashboard.ui.pickers import analyte_label, pick_site
from lab import ANALYTES, COLUMN_ROLES, Kind, Profile, Upload, analyte_name
from lab.profiles import IGNORE
from lab.reading.outcome import SheetPreview
from overstrength.access import Actor
from overstrength.ledger.imports.report import ImportReport
from overstrength.store.database import Database

_AT_A_TIME = 10
_MOST_ANALYTES = 60
_GAPS: dict[str, tuple[str, Mapping[Any, str]]] = {
    **NOTATION,
    "kind": ("Kind, where none is given", {Kind.COMPOSITE: "Composite", Kind.GRAB: "Grab"}),
    "unit": ("Unit, where none is given", {unit: unit for unit in lab.entry_units("bod")}),
}


def matches(answers: Answers) -> None:
    """The lab's names that are being read as others, so that a wrong match can be undone."""
    if read_as := [*_matches_in(answers.profile), *answered(answers.profile)]:
        notice("info", bullets(read_as))
        st.caption("These hold for these files only, unless they are saved in a profile, below.")
        if st.button("Undo these matches"):
            unasked: dict[str, object] = {"keep": (), "values": {}, "swapped_dates": None}
            answers.settle(site="", kind=None, sites={}, analytes={}, skip=(), **unasked)


def _matches_in(profile: Profile) -> Iterator[str]:
    renamed, left_out = dict(profile.sites), list(profile.skip)
    for name, key in profile.analytes.items():
        if key == IGNORE:
            left_out.append(name)
        else:
            renamed[name] = analyte_name(key)
    for name, ours in renamed.items():
        yield f"“{name}” is read as {ours}"
    for name in left_out:
        yield f"“{name}” is left out"
    if profile.site:
        yield f"Results with no site are from {profile.site}"
    if profile.kind:
        yield f"Samples with no kind are {profile.kind}s"


def unknown_sites(
    db: Database, actor: Actor, report: ImportReport, answers: Answers, key: str
) -> None:
    if not report.unknown_sites:
        return
    note = "Say which site each name means. An officer or an administrator adds new sites."
    section(f"{words.counted(len(report.unknown_sites), 'site')} not known", note)
    sites, skip = dict(answers.profile.sites), list(answers.profile.skip)
    for name, problem in islice(report.unknown_sites.items(), _AT_A_TIME):
        what, picker, leave = st.columns([2, 3, 1], vertical_alignment="bottom")
        with what:
            paragraph(stacked(name or "No site is named", problem.place))
        with picker:
            if site := pick_site(db, actor, f"{key} means {name}", "Is this site"):
                sites[name] = site
        if name and leave.checkbox("Leave out", key=f"{key} leave {name}"):
            skip.append(name)
            sites.pop(name, None)
    if st.button("Use these sites"):
        answers.settle(site=sites.pop("", answers.profile.site), sites=sites, skip=tuple(skip))


def unknown_kind(report: ImportReport, answers: Answers) -> bool:
    """Ask how the samples were taken, where a bill depends on it. True until that is answered."""
    if not (count := report.tally.of_unknown_kind) or answers.kind_is_not_known:
        return False
    note = "No bill takes a result until its kind is known."
    section(f"Composite or grab? The kind of {words.counted(count, 'result')} is not known", note)
    if answers.profile.kind:
        paragraph(
            "The files have a word of their own for these, which your answer does not overrule. "
            "Import them, and then correct each sample’s details."
        )
    with st.container(horizontal=True):
        if not answers.profile.kind:
            for kind in (Kind.COMPOSITE, Kind.GRAB):
                if st.button(f"They are {kind}s"):
                    answers.settle(kind=kind)
        if st.button("Leave the kind unknown"):
            answers.kind_is_not_known = True
            st.rerun()
    return True


def unknown_analytes(report: ImportReport, answers: Answers) -> None:
    warnings(
        f"“{each.name}” is kept, but never checked or billed: {each.objection}."
        for each in report.reading.unknown
        if each.objection
    )
    if not (unknown := [each for each in report.reading.unknown if not each.objection]):
        return
    note = "They are kept under the lab’s name, and never checked or billed, unless you match them."
    section(f"{words.counted(len(unknown), 'analyte')} not known", note)
    with st.form("unknown analytes"):
        matched = dict(answers.profile.analytes)
        for each in unknown[:_MOST_ANALYTES]:
            what, picker = st.columns(2, vertical_alignment="center")
            with what:
                paragraph(stacked(each.name, words.counted(each.count, "result")))
            if key := picker.selectbox(
                "Is this analyte",
                list(dict.fromkeys([*each.suggestions, IGNORE, *ANALYTES])),
                index=None,
                format_func=lambda key: "Leave out" if key == IGNORE else analyte_label(key),
                filter_mode="contains",
                placeholder="Keep under the lab’s name",
                label_visibility="collapsed",
                key=f"analyte {each.name}",
            ):
                matched[each.name] = key
        if st.form_submit_button("Use these analytes"):
            answers.settle(analytes=matched)


def gaps(db: Database, actor: Actor, answers: Answers, key: str, *, is_open: bool) -> None:
    with st.expander("Settle what the files leave open", expanded=is_open):
        with st.grid(4):
            chosen = {
                name: option(named, options, getattr(answers.profile, name), f"gap {name}")
                for name, (named, options) in _GAPS.items()
            }
        site = pick_site(db, actor, f"{key} gap site", "Site, where none is given")
        skip = st.checkbox("Go on past rows that cannot be read", answers.skip_bad_rows)
        if st.button("Read again"):
            answers.skip_bad_rows = skip
            chosen["unit"] = chosen["unit"] or ""
            answers.settle(**chosen, site=site or answers.profile.site)


def columns(uploads: Sequence[Upload], answers: Answers) -> None:
    def look() -> list[SheetPreview]:
        sheets = (lab.preview(file, SAMPLE_ROWS, answers.options) for file in uploads)
        return list(chain.from_iterable(sheets))

    match_columns(look, COLUMN_ROLES, answers)
