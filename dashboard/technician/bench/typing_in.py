"""Boxes that are saved one at a time, as each is left."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

import streamlit as st

from dashboard.ui.forms import problems_shown
from overstrength.access import Actor
from overstrength.ledger.bench.readings import TypedCell
from overstrength.ledger.bench.sheets import StoredSheet
from overstrength.store.database import Database
from overstrength.workflows.bench import enter_readings

_SheetCell = tuple[int, int, str]
"""A sheet, a line and a heading."""


@dataclass
class _Typing:
    """A plain object, because Streamlit may cut a run short at any touch of its own state."""

    unsaved: dict[_SheetCell, TypedCell] = field(default_factory=dict)
    showing: dict[_SheetCell, str] = field(default_factory=dict)
    renewed: Counter[_SheetCell] = field(default_factory=Counter)


def _typing() -> _Typing:
    typing: _Typing = st.session_state.setdefault("bench typing", _Typing())
    return typing


def save_typed(db: Database, actor: Actor) -> None:
    """Run before any page, since a box is often left by following a link.

    While the database cannot be reached, what was typed waits for the next run.
    """
    unsaved = _typing().unsaved
    for box, cell in list(unsaved.items()):
        with problems_shown():
            enter_readings(db, actor, box[0], [cell])
        del unsaved[box]


def cell_input(
    sheet: StoredSheet,
    line: int,
    heading: str,
    label: str,
    visibility: Literal["visible", "collapsed"] = "collapsed",
    placeholder: str = "",
) -> None:
    typing, box, stored = _typing(), (sheet.id, line, heading), sheet.text(line, heading)
    if typing.showing.setdefault(box, stored) != stored:
        # Someone else has typed here. Only a new widget is sure never to send the old text back.
        typing.renewed[box] += 1
        typing.showing[box] = stored
    key = f"bench {box} {typing.renewed[box]}"

    def note() -> None:
        text = st.session_state[key]
        typing.unsaved[box] = TypedCell(line, heading, text, seen=typing.showing[box])
        typing.showing[box] = text

    st.text_input(
        label, stored, key=key, on_change=note, placeholder=placeholder, label_visibility=visibility
    )
