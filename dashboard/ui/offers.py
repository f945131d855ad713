"""The tables on an open page, kept so that whoever is looking at it can download them.

A table's rows are loaded only when its link is followed. The link is of no use to anyone else,
and ends with the browser's tab.
"""

import secrets
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

import streamlit as st

from dashboard.ui.markup import Html, address, tag
from dashboard.ui.sheets import Cells
from lab import InputError
from overstrength.access import Actor

AllRows = Callable[[], Iterable[Cells]]

_KEY = "tables on offer"
_FORMS = {"xlsx": "Excel", "csv": "CSV"}


@dataclass
class _OpenTables:
    """One browser tab's tables, by the names of their files."""

    actor: Actor
    token: str = field(default_factory=secrets.token_urlsafe)
    page: str = ""
    drawn: dict[str, AllRows] = field(default_factory=dict)
    before: dict[str, AllRows] = field(default_factory=dict)
    """Those that are still on the screen while the page is drawn again."""


_OPEN: WeakValueDictionary[str, _OpenTables] = WeakValueDictionary()


@contextmanager
def offering_tables(actor: Actor, page: str) -> Iterator[None]:
    """Give staff a link under each table that is drawn inside."""
    offers: _OpenTables = st.session_state.setdefault(_KEY, _OpenTables(actor))
    _OPEN[offers.token] = offers
    offers.page, offers.before, offers.drawn = page, offers.before | offers.drawn, {}
    yield
    offers.before = {}


def download_links(rows: AllRows) -> Html | None:
    offers: _OpenTables | None = st.session_state.get(_KEY)
    if offers is None or offers.actor.is_customer:
        return None
    name = f"{offers.page} {len(offers.drawn) + 1}" if offers.drawn else offers.page
    offers.drawn[name] = rows
    links = (
        tag("a", words, href=address(f"download/table.{form}", of=offers.token, name=name))
        for form, words in _FORMS.items()
    )
    return tag("div", "Download this table:", *links, class_="downloads")


def offered(actor: Actor, token: str, name: str) -> Iterable[Cells]:
    offers = _OPEN.get(token)
    tables = offers.before | offers.drawn if offers and offers.actor == actor else {}
    if name not in tables:
        raise InputError("that table is no longer open; go to its page, and download it from there")
    return tables[name]()
