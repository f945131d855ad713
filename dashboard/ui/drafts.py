"""Forms whose half-written contents are still there after the browser is refreshed.

A draft is in the server's memory, for one user, until it is sent or has lain for a day. It is no
record, so it is not in the database.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from time import monotonic
from typing import Any, NoReturn

import streamlit as st

from dashboard.ui.blocks import paragraph
from dashboard.ui.forms import Form, files_input, problems_shown
from lab import Upload
from overstrength.access import Actor
from overstrength.store.database import Database

_SECONDS_KEPT = 24 * 60 * 60
_MEGABYTES_KEPT = 25
"""Of each box of files."""


@dataclass
class _Unsent:
    values: dict[str, Any] = field(default_factory=dict)
    touched: float = field(default_factory=monotonic)


_UNSENT: dict[tuple[str, Actor, str], _Unsent] = {}


class DraftForm(Form):
    """Its fields reach the server as they are filled in, and not only when it is sent."""

    def __init__(self, name: str, values: dict[str, Any]) -> None:
        super().__init__(name)
        self._values = values

    def kept(self, widget: str, start: object = None) -> str:
        """The key for a widget that is part of the draft. Give it no default but `start`.

        A tick that confirms or certifies should take `key` instead, and be asked for again.
        """
        key = self.key(widget)
        if key in st.session_state:
            self._values[widget] = st.session_state[key]
        elif (value := self._values.get(widget, start)) is not None:
            st.session_state[key] = value
        return key

    def files_input(self, label: str, megabytes: int | None = None) -> list[Upload]:
        """No file can be put back in its box, so the earlier ones are listed under it."""
        key = self.key(label)
        if key not in st.session_state:
            st.session_state[f"{key} earlier"] = self._values.get(label, [])
        added = files_input(label, key, megabytes)
        files = list(dict.fromkeys([*_still_wanted(f"{key} earlier"), *added]))
        fits = sum(len(file.data) for file in files) <= _MEGABYTES_KEPT * 10**6
        self._values[label] = files if fits else []
        if not fits:
            paragraph("These files are too large to keep if you refresh the page.", quiet=True)
        return files

    def _button(self, label: str, on_click: Callable[[], None], *, is_main: bool) -> bool:
        key = self.key(label)
        return st.button(label, key, on_click=on_click, type="primary" if is_main else "secondary")

    def done(self, news: str, cautions: Iterable[str] = (), /, **go_to: object) -> NoReturn:
        self._values.clear()
        super().done(news, cautions, **go_to)


@contextmanager
def draft_form(
    db: Database, actor: Actor, name: str, *, border: bool = True
) -> Iterator[DraftForm]:
    """Like `form`, for what takes a while to write."""
    for whose, unsent in list(_UNSENT.items()):
        if monotonic() - unsent.touched > _SECONDS_KEPT:
            _UNSENT.pop(whose, None)
    unsent = _UNSENT.setdefault((db.place, actor, name), _Unsent())
    unsent.touched = monotonic()
    this = DraftForm(name, unsent.values)
    # links.js knows a draft by this key, and sends its text whenever the typing pauses.
    with st.container(border=border, key=f"draft {this.key()}"), problems_shown(), this.asking():
        yield this
        if any(isinstance(value, str) and value for value in unsent.values.values()):
            paragraph(
                "What you have entered will still be here if you refresh the page.", quiet=True
            )


def _still_wanted(key: str) -> list[Upload]:
    if not (earlier := st.session_state.get(key)):
        return []
    places = range(len(earlier))
    wanted = st.multiselect(
        "Chosen earlier, and sent too",
        places,
        places,
        lambda place: earlier[place].name,
        key=f"{key} {hash(tuple(earlier))}",
    )
    return [earlier[place] for place in wanted]
