"""Tables that wrap their text, and turn into cards on a phone."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

import streamlit as st

from dashboard.ui.blocks import nothing_yet, paragraph
from dashboard.ui.markup import Html, tag
from dashboard.ui.offers import AllRows, download_links
from dashboard.ui.sheets import Cells
from dashboard.ui.words import Figure
from overstrength.explain import TextTable
from overstrength.views.paging import ALL_PAGES, Page, page_from

__all__ = ["Cells", "listing", "long_table", "table", "table_markup", "text_table"]

T = TypeVar("T")

_SHORT = 36


def table(rows: Iterable[Cells], empty: object = None, *, downloadable: bool = True) -> None:
    found = list(rows)
    _shown(found, empty, (lambda: found) if downloadable else None)


def _shown(rows: Sequence[Cells], empty: object, all_rows: AllRows | None) -> None:
    if rows:
        st.html(_with_downloads(table_markup(rows), all_rows))
    elif empty:
        nothing_yet(empty)


def _with_downloads(drawn: Html, all_rows: AllRows | None) -> Html:
    links = all_rows and download_links(all_rows)
    return tag("div", drawn, links, class_="own") if links else drawn


def table_markup(rows: Sequence[Cells]) -> Html:
    """A column with nothing in it is left out. Two columns fit on a phone as they are."""
    header = [name for name in rows[0] if any(row[name] for row in rows)]
    cells = [[row[name] for name in header] for row in rows]
    return _drawn(header, cells, "cards" if len(header) > 2 else "")


def text_table(text: TextTable, *, downloadable: bool = True) -> None:
    """One of the tables that the terminal and the PDFs show too. On a phone it scrolls."""

    def all_rows() -> Iterable[Cells]:
        return (dict(zip(text.header, row, strict=True)) for row in text.rows)

    drawn = _drawn(text.header, text.rows, "scrolls")
    st.html(_with_downloads(drawn, all_rows if downloadable else None))


def listing(load: "partial[Page[T]]", row: Callable[[T], Cells], empty: object) -> Sequence[T]:
    """Draw a page of a view's rows, and give them. Other filters start from the first page."""
    key = f"page of {load.func.__name__} {load.args[2:]} {load.keywords}"
    return _paged(key, lambda number: load(page=number), row, empty)


def long_table(
    key: str, rows: Sequence[T], row: Callable[[T], Cells], empty: object = None
) -> None:
    """Rows that are at hand already, a page at a time."""
    _paged(f"page of {key} {len(rows)}", partial(page_from, rows), row, empty)


def _paged(
    key: str, load: Callable[[int], Page[T]], row: Callable[[T], Cells], empty: object
) -> Sequence[T]:
    page = load(st.session_state.get(key, 1))
    _shown(list(map(row, page.rows)), empty, lambda: map(row, load(ALL_PAGES).rows))
    if page.pages > 1:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.pagination(page.pages, key=key, persist_state="page", width=340)
            shown = f"{page.offset + 1:,} to {page.offset + len(page.rows):,}"
            paragraph(f"{shown} of {page.counted}", quiet=True)
    return page.rows


def _drawn(header: Sequence[str], rows: Sequence[Sequence[object]], on_a_phone: str) -> Html:
    columns = [(name, _kind([row[n] for row in rows])) for n, name in enumerate(header)]

    def drawn_row(row: Sequence[object]) -> Html:
        cells = (
            tag("td", _content(cell), class_=kind, data_label=name)
            for cell, (name, kind) in zip(row, columns, strict=True)
        )
        return tag("tr", *cells)

    head = tag("tr", *(tag("th", name, class_=kind, scope="col") for name, kind in columns))
    whole = tag("table", tag("thead", head), tag("tbody", *map(drawn_row, rows)))
    by_keyboard = 0 if on_a_phone == "scrolls" else None
    return tag("div", whole, class_=f"own table {on_a_phone}", tabindex=by_keyboard)


def _content(cell: object) -> Html | None:
    """A figure stays on one line, but a list of them, such as a sample's results, may wrap."""
    is_long = isinstance(cell, Figure) and len(cell) > _SHORT
    return tag("div", cell, class_="long" if is_long else None) if cell else None


def _kind(column: Sequence[object]) -> str | None:
    """A column's style: "figure" for `$1,250.00`, "prose" for a sentence, and none for `MH-1`."""
    if any(isinstance(cell, Figure) for cell in column):
        return "figure"
    return "prose" if any(type(cell) is str and len(cell) > _SHORT for cell in column) else None
