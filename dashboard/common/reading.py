"""Saying how files are to be read, and saving that as a profile. Lab files and lists share it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NoReturn

import streamlit as st

import lab
from dashboard.ui.blocks import label, nothing_yet
from dashboard.ui.forms import folded_form, problems_shown
from dashboard.ui.tables import text_table
from lab import InputError, Profile, ReadOptions
from lab.reading.outcome import SheetPreview
from overstrength.access import Actor
from overstrength.explain import TextTable
from overstrength.store.database import Database
from overstrength.views.rules import list_profiles
from overstrength.workflows.rules import save_profile

SAMPLE_ROWS = 4
"""The headings and three rows are enough to tell what a column holds."""
NOTATION: dict[str, tuple[str, Mapping[Any, str]]] = {
    "dates": ("Dates such as 05/01/2025", {"dmy": "Day first", "mdy": "Month first"}),
    "decimal": ("Decimal mark", {".": "Point (1,250.5)", ",": "Comma (1.250,5)"}),
}
"""Fields of a profile, each with its label and its options."""
_MOST_COLUMNS = 60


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


def pick_profile(db: Database, actor: Actor) -> tuple[str, Profile]:
    """A saved profile with its name, or an empty one."""
    profiles = list_profiles(db, actor)
    name = st.selectbox(
        "Saved profile", sorted(profiles), index=None, placeholder="None", key="profile"
    )
    return (name, lab.parse_profile(profiles[name], name)) if name else ("", Profile())


def offer_to_save(db: Database, actor: Actor, profile: Profile, in_use: str, sender: str) -> None:
    """`sender` is where such files come from: a lab, or a billing system."""
    with folded_form("Save these answers as a profile", in_use) as this:
        name = st.text_input("Profile name", in_use, placeholder=f"The {sender}’s name").strip()
        if this.pressed("Save profile"):
            if name != in_use and name in list_profiles(db, actor):
                raise InputError(
                    f"there is a profile “{name}”; to change it, choose it above first"
                )
            text = lab.profile_text(profile.model_copy(update={"name": name}))
            save_profile(db, actor, name, text)
            this.done(f"Saved the profile “{name}”. Choose it for this {sender}’s next files.")


def match_columns(
    look: Callable[[], Sequence[SheetPreview]],
    labels: Mapping[str, str],
    answers: Answers,
    *,
    is_open: bool = False,
) -> None:
    """For headings that were not recognised or were misread. `look` runs only on asking."""
    folded = st.expander("Say what each column holds", is_open, key="columns", on_change="rerun")
    if not folded.open:
        return
    with folded, problems_shown():
        if not (sheets := look()):
            nothing_yet("The files hold no table.")
            return
        sheet = st.selectbox("Sheet", sheets, format_func=lambda sheet: sheet.source.at())
        header, *rows = (row[:_MOST_COLUMNS] for row in sheet.rows[sheet.header :])
        text_table(TextTable(header, rows), downloadable=False)
        with st.form("column roles", border=False):
            roles, grid = dict(answers.profile.columns), st.grid(4)
            for heading, role in dict(zip(header, sheet.roles, strict=False)).items():
                if not heading:
                    continue
                with grid.container(gap="xxsmall"):
                    chosen = option(label(heading), labels, role, heading, "collapsed")
                if chosen and chosen != role:
                    roles[heading] = chosen
            if st.form_submit_button("Use these columns"):
                answers.settle(columns=roles)


def option(
    named: str,
    options: Mapping[Any, str],
    now: object,
    key: str,
    visibility: Literal["visible", "collapsed"] = "visible",
) -> Any:
    """One of some options, or None to leave it to the file."""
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
