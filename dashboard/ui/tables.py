"""Tables that wrap their text, and turn into cards on a phone."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TypeVar

import streamlit as st

from dashboard.ui.blocks import nothing_yet, paragraph
from dashboard.ui.markup import tag
from dashboard.ui.words import Figure
from overstrength.explain import TextTable
from overstrength.views.paging import Page, page_from

T = TypeVar("T")
Row = Mapping[str, object]
"""Cells by their column's heading."""


def table(rows: Iterable[Row], empty: object = None) -> None:
    """A column with nothing in it is left out."""
    if found := list(rows):
        header = [name for name in found[0] if any(row[name] for row in found)]
        _draw(header, [[row[name] for name in header] for row in found], "cards")
    elif empty:
        nothing_yet(empty)


def text_table(text: TextTable) -> None:
    """One of the tables that the terminal and the PDFs show too. On a phone it scrolls."""
    _draw(text.header, text.rows, "scrolls")


def listing(load: "partial[Page[T]]", row: Callable[[T], Row], empty: object) -> None:
    """A view's rows, a page at a time. Other filters start again from the first page."""
    key = f"page of {load.func.__name__} {load.args[2:]} {load.keywords}"
    _paged(key, lambda number: load(page=number), row, empty)


def long_table(key: str, rows: Sequence[T], row: Callable[[T], Row], empty: object = None) -> None:
    """Rows that are at hand already, a page at a time."""
    _paged(f"page of {key} {len(rows)}", partial(page_from, rows), row, empty)


def _paged(
    key: str, load: Callable[[int], Page[T]], row: Callable[[T], Row], empty: object
) -> None:
    page = load(st.session_state.get(key, 1))
    table(map(row, page.rows), empty)
    if page.pages > 1:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.pagination(page.pages, key=key, persist_state="page")
            shown = f"{page.offset + 1:,} to {page.offset + len(page.rows):,}"
            paragraph(f"{shown} of {'more than ' * page.more}{page.total:,}", quiet=True)


def _draw(header: Sequence[str], rows: Sequence[Sequence[object]], on_a_phone: str) -> None:
    columns = [
        (name, "figure" if any(isinstance(row[n], Figure) for row in rows) else None)
        for n, name in enumerate(header)
    ]
    head = tag("tr", *(tag("th", name, class_=kind, scope="col") for name, kind in columns))
    body = (
        tag(
            "tr",
            *(
                tag("td", tag("div", cell) if cell else None, class_=kind, data_label=name)
                for cell, (name, kind) in zip(row, columns, strict=True)
            ),
        )
        for row in rows
    )
    drawn = tag("table", tag("thead", head), tag("tbody", *body))
    st.html(tag("div", drawn, class_=f"own table {on_a_phone}"))
