"""Columns that a layout gave some other role, though they are headed like its results.

One stray word in a header can do that:

Date,BOD,TSS            Sample date,2025-05-01,2025-05-02
,,RL                    ,,RL
2025-05-01,800,400      BOD,800,900
"""

from collections.abc import Sequence

from lab.heading_units import split_unit
from lab.reading.files.grid import TextRow
from lab.reading.layouts.headings import Headings
from lab.reading.outcome import ColumnUse
from lab.reading.parsing.dates import looks_like_date
from lab.reading.parsing.values import is_any_unit
from lab.vocabulary import mentions


def is_measured(heading: str) -> bool:
    """Whether a heading is, or has, a unit such as results have.

    >>> is_measured("Rerun (mg/L)"), is_measured("ug/L"), is_measured("Depth (m)")
    (True, True, False)
    """
    return any("/" in text and is_any_unit(text) for text in (heading, split_unit(heading)[1]))


def _is_date(cell: str) -> bool:
    return not cell.isdecimal() and looks_like_date(cell)


def _dated_like_samples(row: TextRow, results: list[int]) -> set[int]:
    """In a cross-tab's row of dates, the columns that have one."""
    if not all(_is_date(row[number]) for number in results):
        return set()
    return {number for number, cell in enumerate(row) if _is_date(cell)}


def _named_like_analytes(
    header: Sequence[TextRow], uses: Sequence[ColumnUse], results: list[int], headings: Headings
) -> set[int]:
    """In a wide table's row of names, the columns whose own name was passed over."""
    row = max(header, key=lambda row: sum(bool(headings.analyte(row[n])) for n in results))
    known = {headings.analyte(row[number]) or row[number] for number in results}
    found = set()
    for number, (name, use) in enumerate(zip(row, uses, strict=False)):
        analyte = headings.analyte(name)
        if name in ("", use.heading) or (analyte or name) in known:
            continue
        if headings.role(name) or mentions(name, "not_results"):
            continue
        if analyte or any(is_measured(cells[number]) for cells in header):
            found.add(number)
    return found


def suspect_columns(
    layout: str, header: Sequence[TextRow], uses: Sequence[ColumnUse], headings: Headings
) -> set[int]:
    """The columns whose figures are not to be explained by their role."""
    results = [number for number, use in enumerate(uses) if use.role == "value"]
    if not results:
        return set()
    if layout == "wide":
        return _named_like_analytes(header, uses, results, headings)
    dated = set[int]().union(*(_dated_like_samples(row, results) for row in header))
    return {number for number in dated if not mentions(uses[number].heading, "about_limits")}
