"""A long table whose analytes stand under a heading that is not known, or that means much else.

Sample,Type,Value,Unit
K1,BOD,800,mg/L
"""

from dataclasses import replace

from lab.column_roles import squeezed
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.long import long_table
from lab.reading.layouts.table import RoleTable
from lab.reading.layouts.unknown_columns import role_of_cells
from lab.reading.parsing.values import looks_like_value
from lab.vocabulary import data


def _names_analytes(heading: str, cells: list[str], headings: Headings, has_units: bool) -> bool:
    """Its cells may say so. Beside units, so does `Type`, unless it holds kinds of sample."""
    if not (heading and cells) or headings.role(heading) not in ("", "sample_type"):
        return False
    names = [cell for cell in cells if len(cell) > 1 and headings.analyte(cell)]  # `B` is a site.
    if 2 * len(names) > len(cells):
        return True
    is_vague = has_units and squeezed(heading) in data("layouts")["may_name_analytes"]
    return is_vague and not any(map(looks_like_value, cells)) and not role_of_cells(set(cells))


def long_table_by_cells(grid: Grid, headings: Headings) -> RoleTable | None:
    """The sheet's results, if it has a column of values, and just one that may name analytes."""
    for at, header in enumerate(grid.head):
        roles = headings.roles(header)
        if "analyte" in roles or "value" not in roles:
            continue
        found = []
        for number, heading in enumerate(header):
            cells = [row[number] for row in grid.head[at + 1 :] if row[number]]
            if _names_analytes(heading, cells, headings, has_units="unit" in roles):
                found.append(heading)
        if len(found) == 1 and (table := long_table(grid, headings.taking(found[0], "analyte"))):
            place = grid.source.at(grid.number(at))
            warning = f'{place}: no column is headed as the analyte, so "{found[0]}" was taken'
            return replace(table, warnings=(*table.warnings, warning))
    return None
