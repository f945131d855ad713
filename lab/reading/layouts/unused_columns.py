"""A warning for each column that is not used, though its cells would change what results mean."""

from collections.abc import Iterator
from dataclasses import replace

from lab.profiles import IGNORE, Profile
from lab.reading.figure_count import column_letters
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.signs import are_qualifiers, is_sign
from lab.reading.layouts.table import Area, RoleTable, meant_role, meant_text
from lab.reading.layouts.unknown_columns import role_of_cells
from lab.reading.layouts.wide_columns import owner_and_role
from lab.reading.parsing.values import read_flags
from lab.vocabulary import mentions

_LONGEST_FLAG = 30
_MOST_DISTINCT = 100
_LOSSES = {
    "flag": "non-detects and estimates are read as plain values",
    "status": "withdrawn results count",
    "sample_type": "quality control counts as samples",
    "fraction": "dissolved results are read as totals",
    "unit": "results may be in the wrong unit",
}


def _qualifies(cell: str) -> bool:
    if len(cell) > _LONGEST_FLAG or ("<" in cell and ">" in cell):
        return False
    marks = read_flags(cell)
    return marks.is_censored or marks.estimated


def _loss(heading: str, cells: list[str], headings: Headings, usual: Headings) -> tuple[str, str]:
    """The role that an unused column would have had, and a cell that shows it. Or nothing."""
    if headings.role(heading) != IGNORE:  # Nobody chose to leave it out.
        if mentions(heading, "about_limits"):
            return "", ""
        signs = cells if not heading and are_qualifiers(cells) else list(filter(is_sign, cells))
        return ("flag", signs[0]) if signs else ("", "")
    role = usual.role(heading) or owner_and_role(heading, usual)[1] or role_of_cells(cells)
    if not role:
        return "", ""
    for cell in cells:
        meant = meant_text(role, cell)
        if _qualifies(meant) if meant_role(role) == "flag" else role_of_cells([meant]):
            return meant_role(role), cell
    return "", ""


def _warnings(area: Area, grid: Grid, headings: Headings) -> Iterator[str]:
    usual = Headings(Profile())
    body = grid.part(*grid.cells.index.searchsorted([area.body.start, area.body.stop]))
    for number, use in enumerate(area.columns):
        if use.role != IGNORE:
            continue
        cells = list(filter(None, body.column(number).values[:_MOST_DISTINCT]))
        role, example = _loss(use.heading, cells, headings, usual) if cells else ("", "")
        if role in _LOSSES:
            yield (
                f'{grid.source.at()}: the column "{use.heading or column_letters(number)}" is not '
                f'used, though it holds "{example}"; without it, {_LOSSES[role]}'
            )


def with_losses_told(table: RoleTable, grid: Grid, headings: Headings) -> RoleTable:
    warnings = (warning for area in table.areas for warning in _warnings(area, grid, headings))
    return replace(table, warnings=(*table.warnings, *warnings))
