"""Where a file's figures went: the count, and each sheet with its cells shaded."""

from collections.abc import Sequence

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.markup import Html, joined, stacked, tag
from dashboard.ui.tables import Cells, long_table
from lab import Reading
from lab.common.advice import on_a_page
from lab.reading.figure_count import (
    CountedRow,
    CountedSheet,
    Fate,
    TakenFor,
    UnreadFigures,
    column_letters,
)

_ROWS_A_PAGE = 30
_COLUMNS_A_PAGE = 40
_PAGES_NAMED = 10
_LONGEST_CELL = 40
_MARKS = {
    TakenFor.RESULT: "✓",
    TakenFor.DETAIL: "D",
    TakenFor.QUALITY_CONTROL: "QC",
    TakenFor.SKIPPED: "S",
    TakenFor.NOT_UNDERSTOOD: "?",
}
"""Beside each shade, for those who cannot tell the colours apart."""


def show_figures(reading: Reading) -> None:
    figures = reading.figures
    if not figures.total:
        return
    lost = figures.left_over
    advice = "What was not understood will not be imported. Check that none of it is a result."
    section(str(figures), advice if lost else "Every figure is accounted for.")
    long_table("not understood", lost, _unread_row)
    if passed_over := figures.passed_over:
        with st.expander("The figures that were skipped, and why"):
            long_table("figures skipped", passed_over, _unread_row)
    label = "Show the sheet, with what each figure was taken for"
    if reading.sheets and st.checkbox(label, value=bool(lost)):
        _show_sheet(reading, _chosen(reading.sheets))


def _unread_row(figures: UnreadFigures) -> Cells:
    return {
        "Where": stacked(figures.place, figures.some_cells(6)),
        "Why": words.sentence_case(on_a_page(figures.reason)),
        "Such as": figures.example,
        "Figures": words.quantity(figures.count),
    }


def _chosen(sheets: Sequence[CountedSheet]) -> CountedSheet:
    """At first, the first sheet that has something not understood."""
    if len(sheets) == 1:
        return sheets[0]
    doubtful = (n for n, sheet in enumerate(sheets) if sheet.positions_of(TakenFor.NOT_UNDERSTOOD))
    number = st.selectbox(
        "Sheet",
        range(len(sheets)),
        index=next(doubtful, 0),
        format_func=lambda number: f"{number + 1}. {sheets[number].source.at()}",
    )
    return sheets[number]


def _show_sheet(reading: Reading, sheet: CountedSheet) -> None:
    """One page of rows. It opens on the first that has something not understood."""
    lost = sheet.positions_of(TakenFor.NOT_UNDERSTOOD)
    pages_with_lost = list(dict.fromkeys(position // _ROWS_A_PAGE + 1 for position in lost))
    pages = (len(sheet) - 1) // _ROWS_A_PAGE + 1
    page = 1
    if pages > 1:
        first = min(pages_with_lost, default=1)
        key = f"page of {sheet.source} {pages} {first}"
        page = st.pagination(pages, default=first, key=key, width=340)
        _say_which_pages(pages_with_lost)
    rows = list(sheet.rows((page - 1) * _ROWS_A_PAGE, page * _ROWS_A_PAGE))
    rows = _headings_above(reading, sheet, rows[0].number) + rows
    columns = _chosen_columns(rows)
    st.html(tag("div", *map(_legend_entry, TakenFor), class_="own shades legend"))
    st.html(_drawn(rows, columns))


def _say_which_pages(pages: list[int]) -> None:
    if pages:
        named = ", ".join(f"{page:,}" for page in pages[:_PAGES_NAMED])
        more = " and more" if len(pages) > _PAGES_NAMED else ""
        paragraph(f"Pages with figures that were not understood: {named}{more}.", quiet=True)


def _headings_above(reading: Reading, sheet: CountedSheet, first_shown: int) -> list[CountedRow]:
    """The table's row of headings, if it is on an earlier page."""
    for table in reading.tables:
        if table.source == sheet.source and table.row < first_shown:
            position = int(sheet.cells.index.searchsorted(table.row))
            return list(sheet.rows(position, position + 1))
    return []


def _chosen_columns(rows: list[CountedRow]) -> list[int]:
    """Those with anything in them. Of very many, a part: at first, one that is not understood."""
    by_column = list(zip(*(row.cells for row in rows), strict=True))
    filled = [n for n, cells in enumerate(by_column) if any(text or fate for text, fate in cells)]
    parts = [filled[at : at + _COLUMNS_A_PAGE] for at in range(0, len(filled), _COLUMNS_A_PAGE)]
    if len(parts) == 1:
        return filled

    def has_lost(part: list[int]) -> bool:
        fates = (fate for number in part for _, fate in by_column[number] if fate)
        return any(fate.taken_for is TakenFor.NOT_UNDERSTOOD for fate in fates)

    named = {f"{column_letters(part[0])} to {column_letters(part[-1])}": part for part in parts}
    first = next((n for n, part in enumerate(parts) if has_lost(part)), 0)
    return named[st.selectbox("Columns", list(named), index=first)]


def _shade(taken_for: TakenFor) -> str:
    return taken_for.name.lower().replace("_", "-")


def _legend_entry(taken_for: TakenFor) -> Html:
    mark = tag("b", _MARKS[taken_for])
    return tag("span", mark, words.sentence_case(taken_for), class_=_shade(taken_for))


def _cell(text: str, fate: Fate | None) -> Html:
    shown = text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"
    if fate is None:
        return tag("td", shown)
    told = ": ".join(filter(None, [fate.taken_for, on_a_page(fate.reason)]))
    mark = tag("b", _MARKS[fate.taken_for], role="img", aria_label=fate.taken_for)
    return tag("td", mark, shown, class_=_shade(fate.taken_for), title=words.sentence_case(told))


def _drawn(rows: list[CountedRow], columns: list[int]) -> Html:
    letters = (tag("th", column_letters(number), scope="col") for number in columns)
    head = tag("thead", tag("tr", tag("td"), *letters))
    body = (
        tag("tr", tag("th", row.number, scope="row"), *(_cell(*row.cells[n]) for n in columns))
        for row in rows
    )
    whole = tag("table", head, tag("tbody", joined(*body)))
    return tag("div", whole, class_="own shades sheet", tabindex="0")
