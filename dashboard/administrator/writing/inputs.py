"""Drawing a rule file's boxes, which act as they are typed in."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import streamlit as st

from dashboard.ui.blocks import label
from dashboard.ui.forms import Form
from lab.common.rule_files import Table
from overstrength.writing.analytes import AnalyteNames
from overstrength.writing.boxes import Box, Holds

_NO_ANALYTE = "None: leave this row out"
_ANY_DAY = date(1900, 1, 1), date(2199, 12, 31)
"""As far as a rule file's days go."""


def told_apart(labels: Mapping[str, str]) -> dict[str, str]:
    """A list knows its options by their labels, so two that are alike get their keys too."""
    counts = Counter(labels.values())
    return {key: f"{text} ({key})" if counts[text] > 1 else text for key, text in labels.items()}


@dataclass(frozen=True)
class BoxInputs:
    """A box's key holds what it started with, so it starts again when that changes."""

    form: Form
    table: Table
    analytes: AnalyteNames
    persist: Literal["session"] | None = None
    """What is typed for a new file is still there after a visit to another page."""

    def boxes(self, boxes: Iterable[Box], columns: int = 3) -> dict[Box, Any]:
        with st.grid(columns, vertical_alignment="bottom"):
            return {box: self.box(box) for box in boxes}

    def box(self, box: Box) -> Any:
        start = box.read(self.table)
        shared: dict[str, Any] = {**self._keyed(box.path, start), "help": box.hint or None}
        match box.holds:
            case Holds.TEXT:
                return st.text_input(box.label, start or "", **shared)
            case Holds.FIGURE:
                return self.figure(box.label, start, box.path)
            case Holds.DAY:
                return st.date_input(box.label, start, *_ANY_DAY, format="YYYY-MM-DD", **shared)
            case Holds.COUNT:
                return st.number_input(box.label, 0, None, start and int(start), 1, **shared)
            case Holds.TICK:
                return st.checkbox(box.label, start, **shared)
            case Holds.CHOICE:
                return self.choice(box.label, box.choices, start, box.path, box.hint)
            case Holds.ANALYTES:
                names = told_apart({key: key for key in start} | dict(self.analytes))
                return st.multiselect(box.label, list(names), start, names.__getitem__, **shared)

    def figure(self, text: str, start: str, place: object, example: str = "") -> str:
        """Its label may come from a user's file."""
        with st.container(gap="xxsmall"):
            typed: str = st.text_input(
                label(text),
                start,
                placeholder=example,
                label_visibility="collapsed",
                live=True,
                **self._keyed(place, start),
            )
        return typed

    def choice(
        self, text: str, choices: Mapping[str, str], start: str, place: object, hint: str = ""
    ) -> str:
        """What a file has stays on offer, even in a spelling of its own."""
        offered = told_apart(choices if start in choices else {start: start, **choices})
        index, keyed = list(offered).index(start), self._keyed(place, start)
        chosen: str = st.selectbox(
            text, list(offered), index, offered.__getitem__, help=hint or None, **keyed
        )
        return chosen

    def analyte_rows(self, place: object, starts: Sequence[str]) -> Iterator[tuple[int, str]]:
        """Open a row for each analyte and one more. The caller draws the rest of its cells."""
        offered = told_apart({"": _NO_ANALYTE, **self.analytes})
        counter, position = self.form.key(f"rows {place} {starts}"), 0
        while position < st.session_state.setdefault(counter, len(starts) + 1):
            start = starts[position] if position < len(starts) else None
            with st.grid(4, vertical_alignment="bottom", min_column_width=150):
                analyte = st.selectbox(
                    f"Analyte {position + 1}",
                    list(offered),
                    list(offered).index(start) if start else None,
                    offered.__getitem__,
                    placeholder="Add an analyte",
                    filter_mode="contains",
                    **self._keyed((place, position), start),
                )
                yield position, analyte or ""
            position += 1
            if analyte:
                st.session_state[counter] = max(st.session_state[counter], position + 1)

    def _keyed(self, place: object, start: object) -> dict[str, Any]:
        return {"key": self.form.key(f"{place} {start}"), "persist_state": self.persist}
