"""Which layout a sheet has, going by its shape, or why it has none."""

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import Problem
from lab.profiles import COLUMN_ROLES
from lab.reading.files.grid import Grid
from lab.reading.layouts.crosstab import crosstab_table
from lab.reading.layouts.headings import DATE_ROLES, Headings
from lab.reading.layouts.long import long_table, sample_table
from lab.reading.layouts.signs import with_headings_over_numbers
from lab.reading.layouts.table import RoleTable
from lab.reading.layouts.unheaded_analytes import long_table_by_cells
from lab.reading.layouts.unused_columns import with_losses_told
from lab.reading.layouts.wide import wide_table
from lab.reading.layouts.workbook_cells import as_its_workbook_means
from lab.reading.parsing.formulas import NO_VALUE


def detect(grid: Grid, headings: Headings) -> RoleTable | None:
    """The sheet as a table of results or of samples, or None if it is neither."""
    grid = with_headings_over_numbers(grid)
    table = (
        long_table(grid, headings)
        or wide_table(grid, headings)
        or crosstab_table(grid, headings)
        or wide_table(grid, headings, dated=False)
        or long_table_by_cells(grid, headings)
        or sample_table(grid, headings)
        or crosstab_table(grid, headings, labelled=False)
    )
    return table and with_losses_told(as_its_workbook_means(table, grid), grid, headings)


def likely_header(grid: Grid, headings: Headings) -> int:
    """The position of the row with the most known headings, or else with the most cells."""

    roles = [len(headings.roles(row)) for row in grid.head]
    merits = roles if max(roles) > 1 else [sum(map(bool, row)) for row in grid.head]
    return merits.index(max(merits))


def not_understood(grid: Grid, headings: Headings) -> Problem:
    """Why a sheet was not taken for a table of results."""
    if grid.has_uncalculated:
        return Problem(grid.source.at(), f"no table of results was found, and {NO_VALUE}")
    at = likely_header(grid, headings)
    header = grid.head[at]
    roles = headings.roles(header).keys()
    lacks = [COLUMN_ROLES[role].lower() for role in ("analyte", "value") if role not in roles]
    if not roles & DATE_ROLES:
        lacks.append("date sampled")
    found = f"no column for {' or '.join(lacks)}" if lacks else "more than one column of results"
    filled = [cell for cell in header if cell]
    shown = ", ".join(f'"{cell[:30]}"' for cell in filled[:12])
    if "analyte" in roles and "value" not in roles:
        shown += '. If samples run across, their dates need a label such as "Sample date"'
    return Problem(
        grid.source.at(grid.number(at)),
        f"no table of results was found: there is {found} among {shown}. Use the headings "
        "site,sample,date,kind,analyte,value,unit, or name the columns " + IN_A_PROFILE,
    )
