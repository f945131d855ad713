"""Cells of a workbook whose meaning shows only once their role is known: formulas and serials."""

from dataclasses import replace

from lab.reading.columns import Column, combine
from lab.reading.files.date_systems import dated_from_1904, from_the_other_system
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import ROLES
from lab.reading.layouts.table import RoleTable, joined
from lab.reading.parsing.formulas import NO_VALUE, UNCALCULATED

_SAMPLED = ("date", "start", "end")
_DATES = (*_SAMPLED, "analysed", "other_date")


def _with_formula_faults(table: RoleTable) -> RoleTable:
    """A row is unusable if any cell that it is read from is an uncalculated formula."""
    faults = Column.filled("", len(table.frame))
    for role in ROLES.keys() & set(table.frame.columns):
        own = table[role].map(lambda cell: NO_VALUE if UNCALCULATED in cell else "").merged()
        faults = combine(max, faults, own)
    return table.having({"fault": combine(joined, table["fault"], faults)})


def _with_date_warnings(table: RoleTable, *, from_1904: bool) -> RoleTable:
    warnings = []
    for role in _SAMPLED:
        if meant := from_the_other_system(table[role].values, from_1904=from_1904):
            cell, day = next(iter(meant.items()))
            row = table.frame.index[int(table[role].where(cell.__eq__).argmax())]
            others = f", and so are {len(meant) - 1} more" if len(meant) > 1 else ""
            warnings.append(
                f'{table.understood.source.at(int(row))}: the date "{cell}" is four years from '
                f"the rest{others}; if it came from a workbook in Excel's other date system (1900 "
                f"or 1904), it would be {day}"
            )
    return replace(table, warnings=(*table.warnings, *warnings))


def as_its_workbook_means(table: RoleTable, grid: Grid) -> RoleTable:
    """The table with its dates in its workbook's system, and a fault for each missing value."""
    if grid.has_uncalculated:
        table = _with_formula_faults(table)
    if grid.from_1904:
        roles = (role for role in _DATES if role in table.frame)
        table = table.having({role: table[role].map(dated_from_1904) for role in roles})
    return _with_date_warnings(table, from_1904=grid.from_1904) if grid.source.sheet else table
