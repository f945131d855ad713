"""A PDF's pages as pictures, each beside the results that were read from it."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.markup import stacked
from dashboard.ui.tables import Cells, table
from lab import Reading, Result, Upload, analyte_name
from lab.reading.files.pdfs import picture_of
from lab.records import Source
from overstrength.ledger.imports.pdfs import from_pdfs

_PICTURES_KEPT = 30


class PageOfResults(NamedTuple):
    pdf: Upload
    source: Source
    results: tuple[Result, ...]


def pages_of_results(reading: Reading) -> list[PageOfResults]:
    by_page: dict[Source, list[Result]] = {}
    for result in from_pdfs(reading):
        by_page.setdefault(result.source, []).append(result)
    pdfs = {pdf.name: pdf for pdf in reading.pdfs}
    return [PageOfResults(pdfs[s.file], s, tuple(results)) for s, results in by_page.items()]


def _picture(pdf: Upload, page: int) -> bytes:
    """Kept in this user's own session, since every click draws the page again."""
    kept: dict[tuple[Upload, int], bytes] = st.session_state.setdefault("pdf pictures", {})
    if (pdf, page) not in kept:
        if len(kept) >= _PICTURES_KEPT:
            del kept[next(iter(kept))]
        kept[pdf, page] = picture_of(pdf, page)
    return kept[pdf, page]


def _row(result: Result) -> Cells:
    as_printed = f"{result.typed_value} {result.typed_unit}".strip()
    estimate = "an estimate" if result.estimated else ""
    return {
        "On the page": stacked(result.typed_name, result.remarks),
        "Printed": words.Figure(as_printed),
        "Read as": stacked(analyte_name(result.analyte), words.measured(result), estimate),
    }


def show_page(page: PageOfResults) -> None:
    picture, read = st.columns([3, 2])
    frame = picture.container(border=True)
    frame.image(_picture(page.pdf, page.source.page), output_format="PNG", width="stretch")
    with read:
        paragraph(page.source.at(), quiet=True)
        for sample in dict.fromkeys(result.sample for result in page.results):
            about = [sample.id, sample.client_id, words.day(sample.date), sample.kind.capitalize()]
            section(sample.site, " · ".join(filter(None, about)))
            table(_row(result) for result in page.results if result.sample == sample)


def confirm_in_turn(pages: Sequence[PageOfResults], key: str) -> list[Result] | None:
    """One page at a time. Gives their results once each has been confirmed as it now reads."""
    confirmed: set[PageOfResults] = st.session_state.setdefault(key, set())
    waiting = [page for page in pages if page not in confirmed]
    done = f"{len(pages) - len(waiting)} of {words.counted(len(pages), 'page')} confirmed."
    section("Check the results against the PDF", f"Nothing is stored until you have. {done}")
    if not waiting:
        if st.button("Check them again"):
            confirmed.clear()
            st.rerun()
        return [result for page in pages for result in page.results]
    show_page(waiting[0])
    # The page is in the key, so a second click cannot confirm the next one unseen.
    if st.button("These match the page, and none is missing", key=f"{key} {hash(waiting[0])}"):
        confirmed.add(waiting[0])
        st.rerun()
    return None


def confirm_in_a_form(pages: Sequence[PageOfResults], key: str) -> list[Result]:
    """Every page at once, each with a box. Gives the results of those that are ticked."""
    ticked: list[Result] = []
    for page in pages:
        show_page(page)
        if st.checkbox("These match the page, and none is missing", key=f"{key} {hash(page)}"):
            ticked += page.results
    return ticked
