"""Which end of the lab's range a limit is. A non-detect is not "below" the upper one."""

from lab.heading_units import split_unit
from lab.reading.cells.measurements import LabLimits
from lab.reading.columns import Column, combine
from lab.reading.layouts.table import RoleTable
from lab.vocabulary import mentions, says


def _sides(limit: str, upper: str, unit: str, named: str) -> LabLimits:
    """Sort a row's limits by what its `limit` is `named`.

    >>> _sides("1800", "", "mg/L", "Upper Quantitation Limit")
    LabLimits(lower='', upper='1800', unit='mg/L', may_be_upper=False)
    """
    if mentions(named, "upper_limit"):
        return LabLimits(upper=upper or limit, unit=unit)
    if says(named, "regulatory_limit"):
        return LabLimits(upper=upper, unit=unit)
    return LabLimits(limit, upper, unit, may_be_upper=says(named, "either_limit"))


def limits_of(table: RoleTable) -> Column[LabLimits]:
    """Each row's limits. They are named by a column of their kinds, or else by their heading."""
    uses = (use for use in table.understood.columns if use.role == "limit")
    heading = " ".join(dict.fromkeys(split_unit(use.heading)[0] for use in uses))
    names = table["limit_type"].map(lambda name: name or heading)
    return combine(_sides, table["limit"], table["upper_limit"], table["limit_unit"], names)
