"""The one shape that every layout melts into: a row for each result, and text for each role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from lab.reading.columns import Column, Mask
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import (
    DATE_ROLES,
    NAMING_ROLES,
    ROLES,
)
from lab.reading.outcome import ColumnUse, TableRead
from lab.reading.parsing.figures import NUMBER, Writing
from lab.reading.parsing.values import SEVERAL
from lab.vocabulary import mentions, says

COMPANIONS = ("flag", "limit", "unit", "method", "analysed", "analyst")
"""The roles of columns that can belong to one column of results."""
ANNOTATIONS = ("status", "remark")
"""The roles that may speak of one result, or of a whole sample."""


@dataclass(frozen=True)
class Area:
    """The rows of a sheet that one header governs, by their numbers in the file."""

    header: range
    body: range
    columns: tuple[ColumnUse, ...]
    """What each of the sheet's columns holds there, from the first to the last."""
    left_out: str = ""
    """Why the rows were passed over on purpose, if they were."""

    @classmethod
    def of(
        cls, grid: Grid, header: range, columns: Sequence[ColumnUse] = (), left_out: str = ""
    ) -> "Area":
        """The area from the `header`, which is given by its positions, to the end of the grid."""
        below = grid.number(header[-1]) + 1
        return cls(
            header=range(grid.number(header[0]), below),
            body=range(below, grid.number(-1) + 1),
            columns=tuple(columns[: grid.width]),
            left_out=left_out,
        )


@dataclass(frozen=True, eq=False)
class RoleTable:
    """The frame's index is the row number in the file, and its columns are named for roles.

    Beside `value` stands `value_column`, the number of the sheet's column that it came from. From
    that and the `areas`, the reader finds the figures that a layout has left behind.

    Layouts may add more columns:

        lead           the row's first cell
        other_site     any further columns of sites
        other_sample   a second column of sample numbers
        section        the heading that the row stands under
        stream         tells apart the places that one row covers
        flow_header    for a flow among the results, more of its unit
        fault          why the row is unusable

    And so may titles:

        title_kind     a title that names the kind of sample
        place          a title that may name a site
        side           influent or effluent
        control        the title of some quality control
    """

    understood: TableRead
    frame: pd.DataFrame
    writing: Writing
    warnings: tuple[str, ...] = ()
    areas: tuple[Area, ...] = ()
    samples: tuple[pd.DataFrame, ...] = ()
    """Of a wide table, the details in each of its rows, for another table's results to link to."""

    def __getitem__(self, role: str) -> Column[str]:
        """A role's column, which is blank if the file has none."""
        if role not in self._columns:  # Speed: saves 80 ms.
            known = role in self.frame
            column = Column.of(self.frame[role]) if known else Column.filled("", len(self.frame))
            self._columns[role] = column
        return self._columns[role]

    @cached_property
    def _columns(self) -> dict[str, Column[str]]:
        return {}

    @cached_property
    def words_by_role(self) -> dict[str, str]:
        """Kept here so that each column is summed up only once for all the rules that search it."""
        return {}

    def having(self, columns: Mapping[str, Column[str]]) -> "RoleTable":
        """The table with more columns, or with others in place of its own."""
        added = {role: column.text() for role, column in columns.items()}
        return replace(self, frame=self.frame.assign(**added))

    def holds_results(self) -> Mask:
        """The rows that have a value, and stand under no title of quality control."""
        return self["value"].where(bool) & ~self["control"].where(bool)

    @property
    def is_dated(self) -> bool:
        return not DATE_ROLES.isdisjoint(self.frame.columns)

    @property
    def is_about_samples(self) -> bool:
        """A sheet of limits or of methods lists analytes and figures too."""
        return not (DATE_ROLES | NAMING_ROLES).isdisjoint(self.frame.columns)


def stacked(tables: Sequence[RoleTable]) -> RoleTable:
    """The blocks of one sheet as one table."""
    if len(tables) == 1:
        return tables[0]
    uses = dict.fromkeys(use for table in tables for use in table.understood.columns)
    return RoleTable(
        replace(tables[0].understood, columns=tuple(uses)),
        pd.concat(table.frame.astype(object) for table in tables).fillna(""),
        tables[0].writing,
        tuple(warning for table in tables for warning in table.warnings),
        tuple(area for table in tables for area in table.areas),
        tuple(samples for table in tables for samples in table.samples),
    )


def joined(*cells: str) -> str:
    """The cells of several columns with one role, as one."""
    return SEVERAL.join(filter(None, cells))


def nearest(section: str, title: str) -> str:
    """The heading that decides a row's fraction: its section's, unless that is silent on it.

    >>> nearest("Total metals", "Dissolved"), nearest("Metals", "Dissolved")
    ('Total metals', 'Dissolved / Metals')
    """
    decides = mentions(section, "total") or mentions(section, "dissolved")
    return section if decides or not title else f"{title} / {section}"


def meant_role(role: str) -> str:
    """The role that a column of yes and no, or one of hours, stands for.

    >>> meant_role("detected"), meant_role("site")
    ('flag', 'site')
    """
    answers = ROLES[role].get("answers")
    return answers["role"] if answers else role


def meant_text(role: str, cell: str) -> str:
    """What a cell would say in a column of the `meant_role`.

    >>> meant_text("detected", "N"), meant_text("hours", "24"), meant_text("site", "N")
    ('ND', '24 hours', 'N')
    """
    answers: dict[str, str] | None = ROLES[role].get("answers")
    if not answers:
        return cell
    if "unit" in answers:
        return f"{cell} {answers['unit']}" if NUMBER.fullmatch(cell) else cell
    for answer in ("yes", "no"):
        if says(cell, answer):
            return answers[answer]
    return cell
