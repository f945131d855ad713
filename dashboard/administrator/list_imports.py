"""Importing a list of either kind: choose the file, see what would be stored, and confirm."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from dashboard.common import reading
from dashboard.common.reading import Answers
from dashboard.ui import words
from dashboard.ui.blocks import (
    Tile,
    actions,
    bullets,
    nothing_yet,
    notice,
    section,
    tiles,
    warnings,
)
from dashboard.ui.forms import Form, file_input, problems_shown
from dashboard.ui.markup import Html, badge, download, joined, tag
from dashboard.ui.tables import Cells, long_table
from lab import InputError, Profile, Skipped, Upload
from lab.common.advice import on_a_page
from lab.list_forms import ListForm, ListKind
from lab.profiles import IGNORE
from lab.reading.outcome import TableRead
from lab.reading.plain_lists import preview_list
from overstrength.access import Actor, Role
from overstrength.ledger.lists.report import LEFT_OUT, ListEntry, ListFate, ListReport
from overstrength.questions import ListQuestion
from overstrength.store.database import Database

T = TypeVar("T")

_TONES = {
    ListFate.NEW: "good",
    ListFate.CHANGED: "warn",
    ListFate.UNCHANGED: "plain",
    ListFate.SKIPPED: "warn",
}
_ORDER = (ListFate.CHANGED, ListFate.SKIPPED, ListFate.NEW, ListFate.UNCHANGED)
"""What most needs a look comes first."""


@dataclass(frozen=True)
class ChosenList:
    """A file, and all that has been said about it so far, kept in this user's own session."""

    file: Upload
    form: Form
    profile_name: str
    answers: Answers
    questions: list[ListQuestion] = field(default_factory=list)
    replies: dict[str, str] = field(default_factory=dict)
    """To the questions, by their keys."""
    _memory: dict[str, Any] = field(default_factory=dict)

    def worked_out(self, name: str, work: Callable[..., T], *given: object) -> T:
        """Call `work` only when what it is given has changed, and not at every click."""
        if self._memory.get(name, (None,))[0] != given:
            with st.spinner("Reading the list"):
                self._memory[name] = given, work(*given)
        outcome: T = self._memory[name][1]
        return outcome

    @contextmanager
    def importing(self) -> Iterator[None]:
        with problems_shown():
            try:
                yield
            except InputError:
                self._memory.clear()  # The records may have changed since the preview was made.
                raise


def choose_list(db: Database, actor: Actor, kind: ListKind, hint: str) -> ChosenList | None:
    this = Form(f"import {kind}")
    left, right = st.columns([2, 1])
    with left:
        file = file_input(f"List of {kind} (CSV or Excel)", this.key("file"))
    with right:
        name, profile = reading.pick_profile(db, actor)
    if file is None:
        st.session_state.pop("list", None)
        nothing_yet(f"{hint} You see how it was understood before anything is stored.")
        actions(download("A blank sheet to fill in", f"template/{kind}"))
        return None
    chosen: ChosenList | None = st.session_state.get("list")
    if not chosen or (chosen.file, chosen.profile_name) != (file, name):
        chosen = st.session_state["list"] = ChosenList(file, this, name, Answers(profile))
    return chosen


def show_report(chosen: ChosenList, report: ListReport) -> None:
    tiles(
        Tile("New", report.count(ListFate.NEW)),
        Tile("Changed", report.count(ListFate.CHANGED)),
        Tile("Unchanged", report.count(ListFate.UNCHANGED)),
        Tile("Rows skipped", report.rows_skipped),
        Tile("Columns not used", len(report.listing.headings(""))),
    )
    warnings(map(on_a_page, (*report.warnings, *report.listing.warnings)))
    section("What will be stored")
    headings = dict.fromkeys((name for entry in report.entries for name in entry.stored), "")
    entries = sorted(report.entries, key=lambda entry: _ORDER.index(entry.fate))
    row = partial(_entry_row, chosen.file.name, headings)
    long_table("entries", entries, row, "The list has no rows.")
    section("How the file was understood")
    long_table("list tables", report.listing.tables, partial(_table_row, report))
    long_table("list skipped", (*report.listing.titles, *report.listing.skipped), _skipped_row)


def settle(
    chosen: ChosenList,
    form: ListForm,
    gaps: Mapping[str, tuple[str, Mapping[Any, str]]],
    *,
    is_stuck: bool,
) -> None:
    """Ask for the columns, and for the `gaps` in a profile. Both lie open while it `is_stuck`."""
    answers = chosen.answers
    look = partial(preview_list, chosen.file, form, reading.SAMPLE_ROWS, answers.options)
    labels = {IGNORE: LEFT_OUT} | form.labels
    reading.match_columns(look, labels, answers, is_open=is_stuck)
    with st.expander("Settle what the file leaves open", expanded=is_stuck):
        with st.grid(4):
            said = {
                name: reading.option(named, options, getattr(answers.profile, name), f"gap {name}")
                for name, (named, options) in gaps.items()
            }
        skip = st.checkbox("Go on past rows that cannot be read", answers.skip_bad_rows)
        if st.button("Read again"):
            answers.skip_bad_rows = skip
            answers.settle(**{name: v or getattr(Profile(), name) for name, v in said.items()})


def offer_to_save(db: Database, actor: Actor, chosen: ChosenList, **more: object) -> None:
    if Role.ADMINISTRATOR in actor.roles:
        profile = chosen.answers.profile.model_copy(update=more)
        reading.offer_to_save(db, actor, profile, chosen.profile_name, "billing system")


def is_confirmed(chosen: ChosenList, report: ListReport) -> bool:
    """Show the queries. The tick belongs to them, so when they change it has to be given again."""
    if not report.queries:
        return True
    notice("warn", "Please check:", bullets(map(on_a_page, report.queries)))
    key = chosen.form.key(f"checked {hash(report.queries)}")
    return st.checkbox("I have checked, and it is right", key=key)


def _entry_row(file_name: str, headings: Cells, entry: ListEntry) -> Cells:
    cells = {
        "Where": _unbroken(entry.place.removeprefix(f"{file_name}, ")),
        "Account": _unbroken(entry.account),
    }
    outcome = badge(words.sentence_case(entry.fate), _TONES[entry.fate])
    note = words.sentence_case(entry.note)
    return {**cells, "Outcome": outcome, **headings, **entry.stored, "Note": note}


def _unbroken(text: str) -> Html:
    return tag("span", text, style="white-space: nowrap")


def _table_row(report: ListReport, table: TableRead) -> Cells:
    uses = (
        badge(f"{use.heading} → {report.label(use.role)}", "plain" if use.role else "warn")
        for use in table.columns
    )
    return {
        "Headings": table.source.at(table.row),
        "Columns": joined(*(joined(use, " ") for use in uses)),
    }


def _skipped_row(skipped: Skipped) -> Cells:
    what = words.sentence_case(on_a_page(skipped.reason))
    return {"Skipped": skipped.place, "What": what, "Rows": words.quantity(skipped.count)}
