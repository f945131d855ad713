"""Forms that keep what was typed when it is refused, and clear once it is saved."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, Literal, NoReturn, TypeVar

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import bullets, notice, warnings
from dashboard.ui.markup import Html
from lab import InputError, Upload
from lab.common.advice import on_a_page
from lab.common.numbers import figure
from lab.common.problems import located
from overstrength.progress import Progress
from overstrength.queries import QueryError
from overstrength.store.database import Database

T = TypeVar("T")

_EARLIEST, _LATEST = date(1990, 1, 1), date(2100, 12, 31)
_LOOK_AGAIN = "Someone else may have acted first. It now shows how things stand."


@dataclass
class _Memory:
    """A plain object, because Streamlit may cut a run short at any touch of its own state."""

    saved: Counter[str] = field(default_factory=Counter)
    shown: dict[str, Any] = field(default_factory=dict)
    queries: dict[str, tuple[str, ...]] = field(default_factory=dict)
    unheard: str = ""
    """A button that was pressed, until its form has been drawn again and has seen that."""
    news: str = ""
    cautions: list[str] = field(default_factory=list)


def _memory() -> _Memory:
    memory: _Memory = st.session_state.setdefault("forms", _Memory())
    return memory


class Form:
    """Its widgets get new keys each time it is saved, so a double click cannot save it twice."""

    def __init__(self, name: str) -> None:
        self._name, self._memory = name, _memory()

    def key(self, widget: str = "") -> str:
        return f"{self._name} {self._memory.saved[self._name]} {widget}"

    def shown(self, value: T) -> T:
        """What the form stood under when it was last drawn, and so what a click on it confirms.

        A click runs the page again, which loads the records as they are by then.
        """
        before: T = self._memory.shown.get(self._name, value)
        self._memory.shown[self._name] = value
        return before

    def confirmed(self) -> tuple[str, ...]:
        """Draw what the last attempt queried, and give it back if the box under it is ticked."""
        if not (queries := self._memory.queries.get(self.key(), ())):
            return ()
        notice("warn", "Nothing is saved yet. Please check:", bullets(map(on_a_page, queries)))
        is_ticked = st.checkbox("I have checked, and it is right", key=self.key(str(queries)))
        return queries if is_ticked else ()

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Draw the page again with any query that arises inside, for `confirmed` to show."""
        try:
            yield
        except QueryError as error:
            self._memory.queries[self.key()] = tuple(map(str, error.problems))
            st.rerun()

    def pressed(self, *labels: str) -> str:
        """Draw the buttons, the main one first, and give the label of the one that was pressed."""
        clicks = []
        with st.container(horizontal=True):
            for n, label in enumerate(labels):
                noted = partial(self._note_press, label, self.key())
                clicks.append(self._button(label, noted, is_main=n == 0))
        if not any(clicks):
            return ""
        self._memory.unheard = ""
        return labels[clicks.index(True)]

    def _note_press(self, label: str, drawn_as: str) -> None:
        """Streamlit calls this before the page runs, even if the button is not drawn again."""
        if drawn_as == self.key():  # Or else it is the second half of a double click.
            self._memory.unheard = label

    def _button(self, label: str, on_click: Callable[[], None], *, is_main: bool) -> bool:
        look: Literal["primary", "secondary"] = "primary" if is_main else "secondary"
        return st.form_submit_button(label, on_click=on_click, type=look)

    def done(self, news: str, cautions: Iterable[str] = (), /, **go_to: object) -> NoReturn:
        """Clear the form, and draw the page again under the news, perhaps at another address."""
        self._memory.saved[self._name] += 1
        self._memory.news = news
        self._memory.cautions[:0] = cautions
        if go_to:
            st.query_params.from_dict({key: str(value) for key, value in go_to.items()})
        st.rerun()


@contextmanager
def form(name: str, *, border: bool = True) -> Iterator[Form]:
    """Fields that are sent together. `name` should tell apart the records that it acts on."""
    this = Form(name)
    with st.form(this.key(), border=border, enter_to_submit=False), problems_shown(), this.asking():
        yield this


@contextmanager
def folded_form(label: str, subject: object = "", *, is_open: bool = False) -> Iterator[Form]:
    """A form for an occasional job, out of the way until it is opened."""
    name = f"{label} {subject}"
    with st.expander(label, is_open), form(name, border=False) as this:
        yield this


@contextmanager
def problems_shown() -> Iterator[None]:
    """Say what is wrong with the input, in place, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        found = [words.problem(problem) for problem in error.problems]
        notice("bad", bullets(found) if len(found) > 1 else found[0])


def telling(db: Database) -> Database:
    """The database, with what follows from a change shown under the news of it."""
    return replace(db, tell=_memory().cautions.append)


@contextmanager
def under_the_news(what_next: Callable[[], Html | None]) -> Iterator[None]:
    """What the last save did. Its place is always there, so that the page below keeps its own."""
    memory = _memory()
    with (place := st.container(key="news")):
        if memory.news:
            # The news stays in view on a long page, and the cautions may not.
            count = len(memory.cautions)
            above = f" See the {words.counted(count, 'note')} at the top." if count else None
            notice("good", memory.news, above, what_next())
    with st.container(key="cautions"):
        warnings(map(on_a_page, memory.cautions))
    memory.news = ""
    memory.cautions.clear()
    yield
    if label := memory.unheard:
        memory.unheard = ""
        with place:
            notice("warn", f"“{label}” was not done, because this page had changed. ", _LOOK_AGAIN)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Nothing is drawn on the way out, where an interrupted run would lose the work's outcome."""
    bar = st.progress(0.0, "Starting")

    def report(task: str, done: float) -> None:
        bar.progress(min(done, 1.0), task)

    try:
        yield report
    except InputError:
        bar.empty()
        raise


def day_input(label: str, value: date | None = None, key: str | None = None) -> date | None:
    return st.date_input(
        label,
        value,
        _EARLIEST,
        _LATEST,
        key=key,
        format="YYYY-MM-DD",
        persist_state="session" if key else None,
    )


def needed(given: T | None, what: str) -> T:
    if given is None:
        raise InputError(f"{what} is required")
    return given


def number(text: str, what: str) -> Decimal:
    """A figure as it was typed, so that no float comes between it and a cent."""
    with located(what):
        return figure(text.strip().removeprefix("$"))


def optional_number(text: str, what: str) -> Decimal | None:
    return number(text, what) if text.strip() else None


def files_input(label: str, key: str | None = None, megabytes: int | None = None) -> list[Upload]:
    files = st.file_uploader(label, accept_multiple_files=True, key=key, max_upload_size=megabytes)
    return [Upload(file.name, file.getvalue()) for file in files]


def file_input(label: str, key: str | None = None) -> Upload | None:
    file = st.file_uploader(label, key=key)
    return Upload(file.name, file.getvalue()) if file else None
