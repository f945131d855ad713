"""What the forms for a tariff and a limit set share: where they start from, and saving them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar

import streamlit as st

from dashboard.administrator.writing.inputs import BoxInputs
from dashboard.common.rates import next_start, rule_file
from dashboard.ui import words
from dashboard.ui.blocks import bullets, notice, paragraph, warnings
from dashboard.ui.forms import Form, file_input, problems_shown
from lab import InputError, Problem
from lab.common.problems import refuse
from lab.common.rule_documents import RuleDocument
from lab.common.rule_files import RuleFile, Shelf
from limits import LimitSet
from overstrength.access import Actor
from overstrength.rule_files import text_on
from overstrength.store.database import Database
from overstrength.views.rules import try_rules
from overstrength.views.workload import today
from overstrength.workflows.rules import add_rules
from overstrength.writing.analytes import AnalyteNames
from overstrength.writing.shapes import bundled_titles
from surcharge import Tariff

Written = TypeVar("Written", Tariff, LimitSet)

_A_FILE = "A file of your own"


@dataclass(frozen=True)
class RuleSort(Generic[Written]):
    """What tells writing a tariff from writing a limit set."""

    model: type[Written]
    parameter: str
    """The one by which the page's address names it."""
    shapes: Collection[str]
    blank: Callable[[str, date], RuleDocument]
    copy: Callable[[str], RuleDocument]
    document: Callable[[Sequence[RuleFile]], RuleDocument]


@dataclass(frozen=True)
class Editor:
    """One file that is open on the page."""

    form: Form
    document: RuleDocument
    shelf: Shelf
    parameter: str
    is_stored: bool = False

    @property
    def name(self) -> str:
        """What it went by when it was opened. A shape or a copy has no name."""
        return str(self.document.table()["name"])

    @property
    def taken(self) -> set[str]:
        """The names that it may not be given."""
        return set(self.shelf.names()) - {self.name}

    def inputs(self, analytes: AnalyteNames) -> BoxInputs:
        table = self.document.table()
        return BoxInputs(self.form, table, analytes, None if self.is_stored else "session")


def new_editor(db: Database, actor: Actor, sort: RuleSort[Written], shelf: Shelf) -> Editor | None:
    """Ask what to start from. There is nothing to edit until a file that is asked for comes."""
    this = Form(f"write a {shelf.noun}")
    copies: dict[str, str] = {
        f"A copy of {title}": name for title, name in bundled_titles(shelf).items()
    }
    options = [*sort.shapes, *copies, _A_FILE]
    chosen = st.selectbox("Start from", options, key=this.key("start"), persist_state="session")
    if chosen in sort.shapes:
        return Editor(this, sort.blank(chosen, today(db)), shelf, sort.parameter)
    if chosen in copies:
        return Editor(this, sort.copy(copies[chosen]), shelf, sort.parameter)
    if not (upload := file_input(f"The {shelf.noun}’s file (TOML)", this.key("file"))):
        return None
    file = rule_file(upload)
    warnings(file.warnings)
    rules = try_rules(db, actor, file)
    if not isinstance(rules, sort.model):
        raise InputError(Problem(upload.name, f"is not a {shelf.noun}"))
    return Editor(this, sort.document(rules.files), shelf, sort.parameter)


def stored_editor(db: Database, sort: RuleSort[Written], shelf: Shelf, rules: Written) -> Editor:
    """Ask whether this corrects the newest version, or follows it."""
    this, document = Form(f"change the {shelf.noun} {rules.name}"), sort.document(rules.files)
    since = words.day(rules.versions[-1].start)
    ways: Mapping[bool, str] = {
        False: f"They correct what has applied since {since}",
        True: "They start on a later day, and what came before stays",
    }
    if st.radio("These changes", list(ways), format_func=ways.__getitem__, key=this.key("way")):
        document = document.with_version(next_start(rules, today(db)))
        paragraph(
            "Only the charges, the limits and the note on bills go by dates. "
            "Any other change applies to every day, past ones too.",
            quiet=True,
        )
    return Editor(this, document, shelf, sort.parameter, is_stored=True)


def still_to_do(problems: Sequence[Problem]) -> None:
    notice("info", "It shows here once these are settled:", bullets(map(words.problem, problems)))


def show_kept(kept: Sequence[str]) -> None:
    """A file that has only comments beyond its boxes needs no mention."""
    if len(kept) > 1:
        notice("info", "This page cannot change these, and keeps them as they are:", bullets(kept))
    else:
        paragraph("Any comments in the file are kept.", quiet=True)


def save(
    db: Database,
    actor: Actor,
    editor: Editor,
    rules: Tariff | LimitSet | None,
    problems: Sequence[Problem],
) -> None:
    """Draw the file and its button. `rules` is what the boxes come to, if they are sound."""
    this, noun = editor.form, editor.shelf.noun
    replaced = text_on(editor.shelf, editor.name)
    shown, may_drop = this.shown(replaced), editor.is_stored
    with st.expander("The file that will be saved"):
        st.code(rules.files[-1].text if rules else "", "toml")
    if rules and (end := rules.versions[-1].end) and end < today(db):
        notice("warn", f"Its last day, {words.day(end)}, has passed.")
    if replaced and not editor.is_stored and rules and rules.name == editor.name:
        notice(
            "warn", f"This replaces the {noun} “{editor.name}”, unless you change its short name."
        )
        may_drop = st.checkbox("Save it even if that drops dated versions which were entered here")
    confirmed = this.confirmed()
    if not st.button(f"Save the {noun}", type="primary", key=this.key("save")):
        return
    with problems_shown(), this.asking():
        refuse(problems)
        assert rules is not None
        add_rules(
            db,
            actor,
            rules.files[-1],
            drop_versions=may_drop,
            confirmed=confirmed,
            shown=shown if rules.name == editor.name else "",
        )
        this.done(f"{rules.title} is saved.", **{editor.parameter: rules.name})
