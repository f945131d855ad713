"""Answering, on the page, what a lab's files leave open."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal, NoReturn

import streamlit as st

import lab
from dashboard.technician.questions import answered
from dashboard.ui import words
from dashboard.ui.blocks import bullets, label, nothing_yet, notice, paragraph, section, warnings
from dashboard.ui.forms import problems_shown
from dashboard.ui.markup import stacked
from dashboard.ui.pickers import analyte_label, pick_site
from dashboard.ui.tables import text_table
from lab import ANALYTES, COLUMN_ROLES, Kind, Profile, ReadOptions, Upload, analyte_name
from lab.profiles import IGNORE
from overstrength.access import Actor
from overstrength.explain import TextTable
from overstrength.ledger.imports.report import ImportReport
from overstrength.store.database import Database

_AT_A_TIME = 10
_MOST_COLUMNS = 60
_GAPS: dict[str, tuple[str, Mapping[Any, str]]] = {
    "dates": ("Dates such as 05/01/2025", {"dmy": "Day first", "mdy": "Month first"}),
    "decimal": ("Decimal mark", {".": "Point (1,250.5)", ",": "Comma (1.250,5)"}),
    "kind": ("Kind, where none is given", {Kind.COMPOSITE: "Composite", Kind.GRAB: "Grab"}),
    "unit": ("Unit, where none is given", {unit: unit for unit in lab.entry_units("bod")}),
}


@dataclass
class Answers:
    """What has been settled about the files so far."""

    profile: Profile
    skip_bad_rows: bool = False
    kind_is_not_known: bool = False

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(skip_bad_rows=self.skip_bad_rows, profile=self.profile)

    def settle(self, **changes: object) -> NoReturn:
        """Take some answers in, and read the files again."""
        self.profile = self.profile.model_copy(update=changes)
        st.rerun()


def matches(answers: Answers) -> None:
    """The lab's names that are being read as others, so that a wrong match can be undone."""
    if read_as := [*_matches_in(answers.profile), *answered(answers.profile)]:
        notice("info", bullets(read_as))
        if st.button("Undo these matches"):
            unasked = {"keep": (), "values": {}, "swapped_dates": None}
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


def unknown_sites(db: Database, actor: Actor, report: ImportReport, answers: Answers) -> None:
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
            if site := pick_site(db, actor, f"means {name}", "Is this site"):
                sites[name] = site
        if name and leave.checkbox("Leave out", key=f"leave {name}"):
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
        for each in unknown[:_MOST_COLUMNS]:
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


def gaps(db: Database, actor: Actor, answers: Answers, *, is_open: bool) -> None:
    with st.expander("Settle what the files leave open", expanded=is_open):
        with st.grid(4):
            chosen = {
                name: _option(named, options, getattr(answers.profile, name), f"gap {name}")
                for name, (named, options) in _GAPS.items()
            }
        site = pick_site(db, actor, "gap site", "Site, where none is given")
        skip = st.checkbox("Go on past rows that cannot be read", answers.skip_bad_rows)
        if st.button("Read again"):
            answers.skip_bad_rows = skip
            chosen["unit"] = chosen["unit"] or ""
            answers.settle(**chosen, site=site or answers.profile.site)


def columns(uploads: Sequence[Upload], answers: Answers) -> None:
    """For a layout that was not recognised, or was misread. The files are opened only on asking."""
    folded = st.expander("Say what each column holds", key="columns", on_change="rerun")
    if not folded.open:
        return
    with folded, problems_shown():
        sheets = [sheet for file in uploads for sheet in lab.preview(file, 4, answers.options)]
        if not sheets:
            nothing_yet("The files hold no table.")
            return
        sheet = st.selectbox("Sheet", sheets, format_func=lambda sheet: sheet.source.at())
        header, *rows = (row[:_MOST_COLUMNS] for row in sheet.rows[sheet.header :])
        text_table(TextTable(header, rows))
        with st.form("column roles", border=False):
            roles, grid = dict(answers.profile.columns), st.grid(4)
            for heading, role in dict(zip(header, sheet.roles, strict=False)).items():
                if not heading:
                    continue
                with grid.container(gap="xxsmall"):
                    chosen = _option(label(heading), COLUMN_ROLES, role, heading, "collapsed")
                if chosen and chosen != role:
                    roles[heading] = chosen
            if st.form_submit_button("Use these columns"):
                answers.settle(columns=roles)


def _option(
    named: str,
    options: Mapping[Any, str],
    now: object,
    key: str,
    visibility: Literal["visible", "collapsed"] = "visible",
) -> Any:
    values = list(dict.fromkeys([*options, *filter(None, [now])]))
    return st.selectbox(
        named,
        values,
        index=values.index(now) if now else None,
        format_func=lambda value: options.get(value, str(value)),
        placeholder="Tell from the file",
        label_visibility=visibility,
        key=f"option {key} {now}",
    )
