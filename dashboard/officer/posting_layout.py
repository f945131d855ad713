"""Setting the layout of postings, beside the file that it would give."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count

import streamlit as st

from dashboard.ui.blocks import label, nothing_yet, paragraph, section, warnings
from dashboard.ui.forms import form, problems_shown
from dashboard.ui.markup import link, tag
from lab.display_units import VOLUME_UNITS
from overstrength.access import Actor
from overstrength.ledger.postings.codes import coding_warnings, lines_needing_codes
from overstrength.ledger.postings.files import batch_text
from overstrength.ledger.postings.layout import (
    FIELDS,
    MOST_RATE_DECIMALS,
    SEPARATORS,
    PostingColumn,
    PostingLayout,
    RowPer,
    layout_json,
)
from overstrength.ledger.postings.rates import RATE_LINE
from overstrength.store.audit import digest
from overstrength.store.database import Database
from overstrength.views.postings import lines_to_code, posting_layout, try_posting_layout
from overstrength.workflows.postings import set_posting_layout

_ROWS: dict[RowPer, str] = {
    "line": "Each line of each bill",
    "account": "Each account, added up",
    "rate": "Each bill's surcharge per unit of volume",
}
_DATE_FORMS = ("", "YYYY-MM-DD", "YYYYMMDD", "MM/DD/YYYY", "DD/MM/YYYY", "DD-MMM-YY")
_LINES_SHOWN = 5

_Numbered = dict[int, PostingColumn]
"""Columns in order, each under a number that stays with its widgets when it is moved."""


def show(db: Database, actor: Actor) -> None:
    stored, lines = posting_layout(db, actor), lines_to_code(db, actor)
    key = f"posting layout {digest(layout_json(stored))}"  # A new layout gets new widgets.
    paragraph(link("← Posting", "billing", tab="Posting"))
    section("The layout", "With the newest bills as an example. Past batches keep their own.")
    preview = st.container(key="pinned")  # It stays in sight while the choices scroll.
    layout = _file_options(stored, key)
    if layout.row_per == "rate":
        layout = _rate_options(layout, lines, key)
    if st.checkbox("Choose the columns", bool(stored.chosen_columns), key=f"{key} own"):
        layout = replace(layout, chosen_columns=_columns(layout, f"{key} columns"))
    else:
        layout = replace(layout, chosen_columns=())
    layout = replace(layout, codes=_codes(layout, lines, key))
    with preview, problems_shown():
        _preview(db, actor, layout)
    warnings(coding_warnings(layout, lines))
    with form("posting layout", border=False) as this:
        if this.pressed("Save the layout"):
            set_posting_layout(db, actor, layout)
            this.done("The layout is saved.", tab="Posting")


def _file_options(stored: PostingLayout, key: str) -> PostingLayout:
    rows, separators, dates = st.columns([3, 2, 2])
    names = {sign: name.capitalize() for name, sign in SEPARATORS.items()}
    forms = list(dict.fromkeys((*_DATE_FORMS, stored.date_form)))
    row_per = rows.selectbox(
        "A row for", _ROWS, list(_ROWS).index(stored.row_per), _ROWS.__getitem__, key=f"{key} rows"
    )
    separator = separators.selectbox(
        "Separator", names, list(names).index(stored.separator), names.__getitem__, key=f"{key} sep"
    )
    date_form = dates.selectbox(
        "Date form",
        forms,
        forms.index(stored.date_form),
        lambda form: form or "ISO, with the time of issue",
        key=f"{key} dates",
        accept_new_options=True,
        help="Or type your own, such as M/D/YY or YYYYMM.",
    )
    with st.container(horizontal=True):
        has_headings = st.checkbox("A row of headings", stored.has_headings, key=f"{key} headings")
        decimal_comma = st.checkbox("Decimal comma", stored.decimal_comma, key=f"{key} comma")
    return replace(
        stored,
        row_per=row_per,
        separator=separator,
        date_form=date_form or "",
        has_headings=has_headings,
        decimal_comma=decimal_comma,
    )


def _rate_options(layout: PostingLayout, lines: Mapping[str, str], key: str) -> PostingLayout:
    units, decimals, rated = st.columns([2, 2, 3])
    titles = {line: line for line in layout.rate_lines} | dict(lines)
    unit = units.selectbox(
        "The rate's unit", VOLUME_UNITS, VOLUME_UNITS.index(layout.rate_unit), key=f"{key} unit"
    )
    places = decimals.number_input(
        "The rate's decimals", 0, MOST_RATE_DECIMALS, layout.rate_decimals, key=f"{key} decimals"
    )
    rate_lines = rated.multiselect(
        "Lines in the rate",
        [line for line in titles if line != RATE_LINE],
        layout.rate_lines,
        lambda line: f"{titles[line]} ({line})",
        key=f"{key} rated",
        placeholder="Those priced on strength",
    )
    paragraph(
        "A rate is rounded half up. Credits, back-bills, other lines and bills with no volume stay "
        "amounts. With no column for an amount, they are listed for you to enter by hand.",
        quiet=True,
    )
    return replace(layout, rate_unit=unit, rate_decimals=places, rate_lines=tuple(rate_lines))


def _columns(layout: PostingLayout, key: str) -> tuple[PostingColumn, ...]:
    columns: _Numbered = st.session_state.setdefault(key, dict(enumerate(layout.columns)))
    for position, number in enumerate(columns, start=1):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            columns[number] = _column(columns[number], position, f"{key} {number}")
            moved, is_first = (key, number), position == 1
            st.button("Up", f"{key} {number} up", on_click=_move_up, args=moved, disabled=is_first)
            is_alone = len(columns) == 1
            st.button(
                "Remove", f"{key} {number} x", on_click=_remove, args=moved, disabled=is_alone
            )
    st.button("Add a column", on_click=_add, args=(key,))
    return tuple(columns.values())


def _column(column: PostingColumn, position: int, key: str) -> PostingColumn:
    chosen = list(FIELDS).index(column.holds)
    holds = st.selectbox(f"Column {position}", FIELDS, chosen, FIELDS.__getitem__, key=key)
    text = st.text_input("Text", column.text, key=f"{key} text") if holds == "text" else ""
    heading = st.text_input("Heading", column.heading, key=f"{key} heading", placeholder=holds)
    return PostingColumn(holds, heading.strip(), text)


def _move_up(key: str, number: int) -> None:
    columns: _Numbered = st.session_state[key]
    order = list(columns)
    if number in order[1:]:  # A double click can come twice.
        position = order.index(number)
        order.insert(position - 1, order.pop(position))
        st.session_state[key] = {each: columns[each] for each in order}


def _remove(key: str, number: int) -> None:
    st.session_state[key].pop(number, None)


def _add(key: str) -> None:
    columns: _Numbered = st.session_state[key]
    columns[next(number for number in count() if number not in columns)] = PostingColumn("text")


def _codes(layout: PostingLayout, lines: Mapping[str, str], key: str) -> dict[str, str]:
    """Those of lines that are not asked for here are kept as they are."""
    codes = dict(layout.codes)
    if layout.chosen_columns and not layout.has("code"):
        return codes
    with st.expander("Fee codes", expanded=layout.has("code")):
        paragraph("The billing system's own code for each line, if it takes one.", quiet=True)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for line in lines_needing_codes(layout, lines):
                with st.container(width=240):
                    codes[line] = st.text_input(
                        label(lines[line], line),
                        codes.get(line, ""),
                        key=f"{key} code {line}",
                        label_visibility="collapsed",
                    )
    return {line: code for line, code in codes.items() if code.strip()}


def _preview(db: Database, actor: Actor, layout: PostingLayout) -> None:
    batch = try_posting_layout(db, actor, layout)
    if text := batch_text(batch).splitlines()[:_LINES_SHOWN]:
        st.html(tag("div", tag("pre", "\n".join(text), tabindex=0), class_="own file"))
    if not batch.rows:
        nothing_yet("Rows appear here once a bill has been issued.")
