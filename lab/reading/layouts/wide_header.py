"""The header of a wide table, which may take several rows: groups, names, units and kinds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.names import split_unit
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import joined
from lab.reading.parsing.values import is_any_unit, looks_like_value
from lab.units import Dimension
from lab.vocabulary import mentions, says

_MOST_ABOVE = 8
_MOST_BELOW = 6
_UNIT_LIKE = re.compile(r"(?i)[(\[]?(\w{0,5}g|lbs?|pounds|tons?|tonnes|\w?mol|#)\b[^/]{0,8}/")
"""A unit that is not known is still the column's unit, and `--unit` must not stand in for it."""


@dataclass
class WideColumn:
    """All that the header says about one column."""

    name: str
    role: str = ""
    unit: str = ""
    group: str = ""
    """Text over or under the name that does not describe the analyte, such as a site."""
    statistic: str = ""
    limit: str = ""
    """From a row of detection limits."""
    companions: dict[str, list[int]] = field(default_factory=dict)
    """For a column of results, the columns of its flags, its limit and so on."""


class WideHeader(NamedTuple):
    columns: list[WideColumn]
    title: str
    end: int
    """The position of the first sample."""


def spread(row: TextRow) -> list[str]:
    """A row of merged cells, with each one's text carried over the blanks to its right."""
    filled: Iterator[str] = accumulate(row, lambda left, cell: cell or left)
    return list(filled)


def _continues(row: TextRow, keys: list[int], headings: Headings) -> bool:
    """Units, sample kinds and permit limits all come between the names and the first sample."""
    if any(re.search(r"\d", row[number]) or headings.analyte(row[number]) for number in keys):
        return False
    lead = next(filter(None, row))
    is_limit = mentions(lead, "not_results") or says(lead, "limit_name")
    return is_limit or not any(map(looks_like_value, row))


def _heading(name: str, above: list[str], below: list[str], headings: Headings) -> WideColumn:
    """Sort a column's other header cells into its role, its unit, more of its name, or a group."""
    units = [*filter(is_any_unit, [*below, *reversed(above)]), *filter(_UNIT_LIKE.match, below)]
    unit = next(iter(units), "")
    heading = WideColumn(name, headings.role(name), unit.strip("()[]") or split_unit(name)[1])
    for cell, is_below in [(cell, False) for cell in above] + [(cell, True) for cell in below]:
        longer = (f"{heading.name} {cell}" if is_below else f"{cell} {heading.name}").strip()
        if cell in ("", unit) or looks_like_value(cell):
            continue
        if headings.analyte(longer) and not heading.role:
            heading.name = longer
        elif is_below and not heading.role and (role := headings.role(cell)):
            if role != "value":
                heading.name, heading.role = cell, role
        elif says(cell, "statistic") or mentions(cell, "periodic"):
            heading.statistic = cell
        elif is_below and not (heading.role or headings.analyte(heading.name)):
            heading.name = longer
        else:
            heading.group = f"{heading.group} {cell}".strip()
    analyte = ANALYTES.get(headings.analyte(heading.name))
    if analyte and analyte.dimension is Dimension.CONCENTRATION and not heading.unit:
        heading.group, heading.unit = split_unit(heading.group)
        if not heading.unit and mentions(heading.group, "derived"):
            heading.statistic = heading.group
    return heading


def read_header(grid: Grid, at: int, keys: list[int], headings: Headings) -> WideHeader:
    """Read the rows around one that names the columns.

    `at` is the header's row that names the `keys`, the columns that date or name a sample.
    """
    top = at
    while top > max(0, at - _MOST_ABOVE) and grid.number(top - 1) == grid.number(top) - 1:
        top -= 1
    rows = grid.rows(top, at + _MOST_BELOW + 1)
    anchor = end = at - top
    while end + 1 < len(rows) and _continues(rows[end + 1], keys, headings):
        end += 1
    names = max(
        range(end + 1),
        key=lambda n: (sum(bool(headings.analyte(cell)) for cell in rows[n]), n == anchor, -n),
    )
    # Titles and details begin in the first column. Groups stand over the analytes.
    above = [spread(row) for row in rows[:names][-2:] if not _is_title(row, headings)]
    below = rows[names + 1 : end + 1]
    limits = [row for row in below if headings.role(next(filter(None, row))) == "limit"]
    found = []
    for number, (own, inherited) in enumerate(zip(rows[names], spread(rows[names]), strict=True)):
        if headings.role(key := rows[anchor][number]) not in ("", "value") and names != anchor:
            own = own if headings.role(own) or headings.analyte(own) else key
        under = [row[number] for row in below]
        name = own or (inherited if any(under) and headings.analyte(inherited) else "")
        found.append(_heading(name, [row[number] for row in above], under, headings))
        found[-1].limit = joined(*(row[number] for row in limits))
    titles = [*grid.rows(0, top), *(row for row in rows[:names] if _is_title(row, headings))]
    return WideHeader(found, grid.title(titles), top + end + 1)


def _is_title(row: TextRow, headings: Headings) -> bool:
    return bool(row[0] and not any(row[1:])) or bool(headings.details([row]) and not any(row[2:]))
