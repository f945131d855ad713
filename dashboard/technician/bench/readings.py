"""A sheet's rows, each beside what is made of it."""

from collections.abc import Mapping

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.common.bottles import verdict
from dashboard.technician.bench.typing_in import cell_input
from dashboard.ui.blocks import paragraph
from dashboard.ui.markup import Html, badge, stacked, tag
from dashboard.ui.tables import Cells, table
from dashboard.ui.words import sentence_case
from lab.bench.cells import COLUMNS, headings_of
from lab.bench.workings import BottleLine, bottle_lines
from overstrength.ledger.bench.sheets import StoredSheet

_EVERYTHING = "Everything"


def _lines(sheet: StoredSheet) -> Mapping[int, BottleLine]:
    lines = bottle_lines(sheet.batch.rows.values(), sheet.batch.controls)
    return {line.row.number: line for line in lines}


def type_readings(sheet: StoredSheet) -> None:
    """With boxes in one column only, Tab goes down it."""
    headings, lines = sheet.headings, _lines(sheet)
    only = {COLUMNS[heading].label: [heading] for heading in sheet.test.readings}
    chosen = st.radio("Type in", [_EVERYTHING, *only], horizontal=True, key=f"type in {sheet.id}")
    typed = only.get(chosen, headings)
    widths = [2, *[1] * len(headings), 3.6]
    with st.container(gap="xsmall", key="bench-rows"):
        labels = ["Row", *(COLUMNS[heading].label for heading in headings), "Working"]
        for place, label in zip(_places(widths), labels, strict=True):
            place.html(tag("div", tag("small", label), class_="own"))
        for line, cells in sheet.rows.items():
            is_in_use = not cells.get("left_out")
            name, *boxes, outcome = _places(widths)
            with name:
                paragraph(_about(sheet, line))
            for place, heading in zip(boxes, headings, strict=True):
                with place:
                    if heading in typed and heading in headings_of(cells) and is_in_use:
                        label = COLUMNS[heading].label
                        cell_input(sheet, line, heading, f"{label}, row {line}")
                    elif cells.get(heading):
                        paragraph(cells[heading])
            with outcome:
                paragraph(_outcome(sheet, line, lines.get(line)))


def _places(widths: list[float]) -> list[DeltaGenerator]:
    return list(st.columns(widths, gap="xsmall", vertical_alignment="center"))


def show_readings(sheet: StoredSheet) -> None:
    headings, lines = sheet.headings, _lines(sheet)

    def row(line: int) -> Cells:
        typed = {COLUMNS[heading].label: sheet.text(line, heading) for heading in headings}
        outcome = _outcome(sheet, line, lines.get(line))
        return {"Row": _about(sheet, line), **typed, "Working": outcome}

    table(map(row, sheet.rows))


def _about(sheet: StoredSheet, line: int) -> Html:
    return stacked(f"{line}. {sheet.row_name(line)}", sheet.text(line, "site"))


def _outcome(sheet: StoredSheet, line: int, worked: BottleLine | None) -> Html:
    if reason := sheet.text(line, "left_out"):
        return stacked(badge("Left out"), reason)
    if line in sheet.wrong:
        return stacked(badge("Cannot be right", "bad"), sentence_case(sheet.wrong[line]))
    if worked:
        return stacked(verdict(worked), worked.working)
    return tag("small", sentence_case(sheet.unfinished[line]))
