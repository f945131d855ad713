"""What titles say about the rows under them: the kind of sample, the place, or quality control.

A title is a sheet's name, or a line that stands alone above a table or between its rows.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lab.common.text import words
from lab.heading_units import split_unit
from lab.names import kind_in
from lab.reading.columns import Column
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, Headings
from lab.reading.layouts.notes import is_worded_as_a_note, notes_around
from lab.reading.layouts.table import RoleTable
from lab.reading.layouts.withdrawing_titles import with_withdrawals, withdraws
from lab.reading.parsing.dates import looks_like_date, month_number
from lab.reading.parsing.values import looks_like_value
from lab.vocabulary import phrases, says

_LONGEST = 80
_PARTS = re.compile(r" [-–—] |[,:;()\[\]]")
"""What divides a title.

>>> _PARTS.split("MH-1 - Grab (June)")
['MH-1', 'Grab ', 'June', '']
"""
_NOTE = re.compile(r"^[*†(<>]|=|:\s*\S|\w{5}\.$")
"""What marks a line as a note, and not as the name of a place.

>>> notes = ["* estimated", "ND = not detected", "Weather: dry", "Bottle arrived broken."]
>>> all(map(_NOTE.search, notes)), bool(_NOTE.search("Acme Ltd."))
(True, False)
"""


class _Above(NamedTuple):
    """What holds from some row down."""

    kind: str = ""
    place: str = ""
    control: str = ""
    """The title that began a stretch of quality control."""


def _without_common_words(text: str) -> list[str]:
    rest = words(split_unit(text)[0])
    for topic in ("title", "composite", "grab", "idle", "metals", "total", "dissolved"):
        rest = phrases(topic).sub(" ", rest)
    return [word for word in rest.split() if word.isdecimal() or not month_number(word)]


def _telling(text: str, headings: Headings) -> str:
    """A text's words, without those that any title may have.

    >>> _telling("Brewery results, June 2025", headings), _telling("Total metals 2", headings)
    ('brewery', '')
    """
    if looks_like_date(text) or (len(text) > 2 and headings.analyte(text)):
        return ""
    left = _without_common_words(text)
    if len(left) < len(words(text).split()) and all(map(str.isdecimal, left)):
        return ""
    return " ".join(word for word in left if len(word) < 3 or not headings.analyte(word))


def _names_a_kind(title: str, headings: Headings) -> bool:
    """Whether a title says how its samples were taken. A firm's name does not.

    >>> titles = ["MH-1 grab samples", "Composite Panels Ltd", "Acme Composites"]
    >>> [_names_a_kind(title, headings) for title in titles]
    [True, False, False]
    """
    for part in map(words, _PARTS.split(title)):
        if (kind := kind_in(part)) and kind == kind_in(title):
            before, *_, after = phrases(kind).split(part)
            is_firm = part.endswith("composites") and _telling(before, headings)
            if not (is_firm or _telling(after, headings)):
                return True
    return False


def _without_kind(title: str) -> str:
    """What is left of a title that names a kind.

    >>> _without_kind("MH-1 (24-hour composite samples)")
    'MH-1'
    """
    kinds = "|".join(phrases(topic).pattern for topic in ("composite", "grab"))
    rest = re.sub(rf"(?i)(\d+[ -]?(h|day)\w* )?({kinds})( samples?)?", "", title)
    return " ".join(rest.replace("()", "").split()).strip(" -–—,:")


def _under(above: _Above, title: str, headings: Headings) -> _Above:
    """What holds once a title is added to those above it."""
    if _names_a_kind(title, headings):
        above = above._replace(kind=title)
        title = _without_kind(title)
    if not (_NOTE.search(title) or withdraws(title)) and _telling(title, headings):
        above = above._replace(place=title.rstrip(":"))
    return above


def _is_control(title: str) -> bool:
    """Whether a title, its first part or its last names some quality control.

    >>> _is_control("Method blank (B123)"), _is_control("Metals - Matrix spike")
    (True, True)
    """
    first = next(filter(None, _PARTS.split(title)), "")
    return any(says(text, "control_title") for text in (title, first, title.split(" - ")[-1]))


def _loose_rows(table: RoleTable, grid: Grid, headings: Headings) -> Iterator[tuple[int, TextRow]]:
    """The rows that may be titles, notes or a sample's details, each with its filled cells."""
    has_value = table["value"].where(lambda cell: cell[:1].isdigit() or looks_like_value(cell))
    loose = np.ones(grid.number(-1) + 1, bool)
    loose[table.frame.index[has_value]] = False
    rest = replace(grid, cells=grid.cells[loose[grid.cells.index]])
    filled = np.sum([rest.column(number).where(bool) for number in range(rest.width)], axis=0)
    leads = rest.column(0).where(lambda c: _is_control(c) or headings.role(c.partition(":")[0]))
    cells = rest.cells[(filled <= 2) | leads | rest.column(0).where(is_worded_as_a_note)]
    for number, row in zip(cells.index, cells.to_numpy(dtype=object).tolist(), strict=True):
        yield number, [cell for cell in row if cell]


@dataclass
class _TitleWalk:
    """Goes down a sheet's loose rows, and keeps what holds below the last of them.

    A title such as "Method blank" holds until the next title. "Quality control" holds over the
    titles of its own groups of analytes, until another sample is named.
    """

    headings: Headings
    result_rows: "pd.Index[int]"
    above: _Above
    control_row: int = 0
    """The row of the last title of quality control."""
    is_certificate: bool = False
    """Whether details such as `Sample ID: MH-1` name the samples, so that titles do not."""

    def step(self, number: int, cells: TextRow) -> None:
        title = cells[0]
        if _is_control(title) and not any(map(self._is_date_or_analyte, cells)):
            if not self._is_in_control_report():
                self.above = self.above._replace(control=title)
            self.control_row = number
        elif roles := self.headings.details([cells]).keys():
            if roles & NAMING_ROLES:
                self.is_certificate = True
            if roles & (NAMING_ROLES | DATE_ROLES) and self._control_has_results(number):
                self.above = self.above._replace(control="")
        elif len(cells) == 1 and self._may_be_a_title(title):
            self._take_title(number, title)

    def _may_be_a_title(self, text: str) -> bool:
        """`Date` is what is left of a header, though `Outfall` may well be a place."""
        is_heading = self.headings.role(text) in {*DATE_ROLES, "time", "day", "unit"}
        return len(text) <= _LONGEST and not is_heading and not self.headings.analyte(text)

    def _take_title(self, number: int, title: str) -> None:
        below = _under(self.above, title, self.headings)
        if not self.above.control or self._ends_control(number, title, below):
            self.above = below._replace(control="")

    def _ends_control(self, number: int, title: str, below: _Above) -> bool:
        if not self._control_has_results(number):
            return False
        if says(title, "results_title") or (below != self.above and not self.is_certificate):
            return True
        return not self._is_in_control_report() and not _NOTE.search(title)

    def _control_has_results(self, number: int) -> bool:
        """Whether any result stands between the title of quality control and this row."""
        if not self.above.control:
            return False
        between = (self.result_rows > self.control_row) & (self.result_rows < number)
        return bool(between.any())

    def _is_in_control_report(self) -> bool:
        return says(self.above.control, "quality_control_title")

    def _is_date_or_analyte(self, cell: str) -> bool:
        return looks_like_date(cell) or bool(self.headings.analyte(cell))


def _changes(
    table: RoleTable, lines: Mapping[int, TextRow], headings: Headings
) -> dict[int, _Above]:
    """What holds below each title, by its row."""
    from_sheet = _under(_Above(), table.understood.source.sheet, headings)._replace(place="")
    result_rows = table.frame.index[table["value"].where(bool) & table["analyte"].where(bool)]
    walk = _TitleWalk(headings, result_rows, above=from_sheet)
    changes = {0: from_sheet}
    for number, cells in lines.items():
        walk.step(number, cells)
        changes[number] = walk.above
    return changes


def place_in(sheet_name: str, headings: Headings) -> str:
    """The place that a sheet's name may stand for.

    >>> place_in("Brewery grabs", headings), place_in("Sheet1", headings)
    ('Brewery', '')
    """
    return _under(_Above(), sheet_name, headings).place


def _starts_afresh(headings: Headings, cells: TextRow) -> bool:
    """Whether a line names another sample, place or kind, as `Metals` does not."""
    if headings.details([cells]).keys() & NAMING_ROLES:
        return True
    return len(cells) == 1 and any(_under(_Above(), cells[0], headings))


def titled(table: RoleTable, grid: Grid, headings: Headings) -> RoleTable:
    """The table, with what its titles say, and a warning of each note that bears on it."""
    lines = dict(_loose_rows(table, grid, headings))
    table, used = with_withdrawals(table, grid, lines, partial(_starts_afresh, headings))
    notes = notes_around(table, {n: line for n, line in lines.items() if n not in used}, headings)
    table = _with_titles(table, _changes(table, lines, headings))
    return replace(table, warnings=(*table.warnings, *notes)) if notes else table


def _with_titles(table: RoleTable, changes: Mapping[int, _Above]) -> RoleTable:
    """The table with the columns `title_kind`, `place` and `control`."""
    if not any(map(any, changes.values())):
        return table
    codes = np.searchsorted(list(changes), table.frame.index, side="right") - 1
    above = Column(codes, list(changes.values()))
    said = {"title_kind": above.map(lambda a: a.kind), "place": above.map(lambda a: a.place)}
    # A plant may head the whole of its own log "Quality Control".
    if (table["value"].where(bool) & ~above.where(lambda a: a.control)).any():
        said["control"] = above.map(lambda a: a.control)
    table = table.having(said)
    if table.understood.layout == "cross-tab" or len(table["site"].values) < 2:
        return table
    place = table.understood.source.at()
    warnings = (
        f'{place}: the rows under "{title}" were skipped, though they name sites'
        for title in dict.fromkeys(filter(None, table["control"].values))
    )
    return replace(table, warnings=(*table.warnings, *warnings))
