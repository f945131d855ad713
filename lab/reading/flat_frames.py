"""Reading back the table that `lab.to_frame` makes.

Its names and units are settled already, so nothing is guessed from them again. It may have been
filtered, sorted or edited, and may have lost any column but those in `_NEEDED`.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal, InvalidOperation
from typing import Any, cast

import numpy as np

from lab.analytes import ANALYTES
from lab.common.problems import InputError
from lab.frames import COLUMNS
from lab.profiles import Profile
from lab.reading.cells.row_filter import RowFilter
from lab.reading.columns import Column, Mask
from lab.reading.count.sheet import SheetOutcome
from lab.reading.count.tables import ValueCells
from lab.reading.files.grid import Grid
from lab.reading.layouts.table import Area
from lab.reading.outcome import ColumnUse
from lab.reading.request import NoValueError
from lab.recognition import unit_objection
from lab.records import Kind, Qualifier, Result, Sample, Source
from lab.standard import standard_result

_NEEDED = {"site", "sample", "date", "kind", "analyte", "qualifier", "value", "unit"}
_STANDING = {"withheld", "by_customer"}
_OF_A_SAMPLE = (
    "site", "sample", "date", "kind", "start", "end", "flow_m3", "exact_flow",
    "collector", "lab", "by_customer", "self_reported", "client_id",
)  # fmt: skip
_OF_A_RESULT = tuple(name for name in COLUMNS if name not in _OF_A_SAMPLE)
_ANSWERS = {
    "true": True,
    "yes": True,
    "1": True,
    "false": False,
    "no": False,
    "0": False,
    "": False,
}
_KEYS = {name.lower(): key for key, each in ANALYTES.items() for name in (key, each.name)}
"""An edited table may say `BOD` or `Oil and grease`."""

_NamedCells = dict[str, str]


def is_flat(grid: Grid) -> bool:
    """Whether it has the columns of `lab.to_frame`, with those that say which results count."""
    return {*grid.row(0)} >= _NEEDED | _STANDING


def without_uncounted(grid: Grid) -> tuple[Grid, RowFilter | None]:
    """Any other table without the rows that `lab.to_frame` marked as withheld or a customer's.

    It may be that table saved as a file, or pivoted. Read as a lab's, those rows would count.
    """
    header = list(grid.row(0))
    if _STANDING.isdisjoint(header):
        return grid, None
    row_filter = RowFilter(grid.source, grid.cells.index)
    for name, reason in (("withheld", "withheld"), ("by_customer", "the customer's own sample")):
        if name in header:
            marked: Mask = grid.column(header.index(name)).where(_says_yes).copy()
            marked[0] = False
            row_filter.skip(marked, reason)
    return replace(grid, cells=grid.cells[row_filter.kept()]), row_filter


def _says_yes(cell: str) -> bool:
    """As `True` does, and a reason such as `voided`."""
    return _ANSWERS.get(cell.lower(), True)


def _reason(withheld: str) -> str:
    """Why a result is withheld, from a cell that gives the reason or only says whether it is.

    >>> _reason("voided"), _reason("True"), _reason("False")
    ('voided', 'withheld', '')
    """
    if withheld.lower() in _ANSWERS:
        return "withheld" if _says_yes(withheld) else ""
    return withheld


def flat_results(grid: Grid, profile: Profile) -> tuple[list[Result], RowFilter]:
    """The results in a table that `is_flat`, and the account of its other rows."""
    header, body = list(grid.row(0)), grid.part(1)
    row_filter = RowFilter(grid.source, body.cells.index)

    def column(name: str) -> Column[str]:
        if name in header:
            return body.column(header.index(name))
        return Column.filled("", len(body.cells))

    def sample(*cells: str) -> Sample:
        return _sample(dict(zip(_OF_A_SAMPLE, cells, strict=True)), profile)

    def result(of: Sample, position: int, *cells: str) -> Result:
        named = dict(zip(_OF_A_RESULT, cells, strict=True))
        return _result(of, named, profile, grid.source, position)

    samples = row_filter.apply(sample, *map(column, _OF_A_SAMPLE))
    positions = Column.of(body.cells.index.to_series())
    results = row_filter.apply(result, samples, positions, *map(column, _OF_A_RESULT))
    return list(results.only(row_filter.kept()).rows()), row_filter


def flat_outcome(grid: Grid, row_filter: RowFilter) -> SheetOutcome:
    """What became of such a table, for the count. Each of its own columns is a role."""
    header = list(grid.row(0))
    uses = [ColumnUse(name, name if name in COLUMNS else "ignore") for name in header]
    number = header.index("value")
    values = ValueCells(
        rows=row_filter.rows,
        columns=np.full(len(row_filter.rows), number),
        texts=grid.part(1).column(number),
        reasons=row_filter.reasons(),
    )
    return SheetOutcome(grid, layout="long", areas=(Area.of(grid, range(1), uses),), values=values)


def _parsed(cells: _NamedCells, name: str, parse: Callable[[str], Any], expected: str) -> Any:
    """A cell's meaning, or None for a blank."""
    if not cells[name]:
        return None
    try:
        return parse(cells[name])
    except (ValueError, InvalidOperation):
        raise InputError(f'the {name} "{cells[name]}" is not {expected}') from None


def _moment(cells: _NamedCells, name: str) -> datetime | None:
    moment: datetime | None = _parsed(cells, name, datetime.fromisoformat, "a date like 2025-06-30")
    return moment


def _figure(cells: _NamedCells, name: str, exact_name: str) -> Decimal | None:
    """The exact digits, unless the float beside them has been changed."""
    figure: Decimal | None = _parsed(cells, name, Decimal, "a number")
    exact: Decimal | None = _parsed(cells, exact_name, Decimal, "a number")
    if figure is not None and exact is not None and float(exact) == float(figure):
        return exact
    return figure


def _sample(cells: _NamedCells, profile: Profile) -> Sample:
    if not (site := cells["site"] or profile.site):
        raise InputError("there is no site")
    if not (day := _moment(cells, "date")):
        raise InputError("there is no date of sampling")
    kind = _parsed(cells, "kind", lambda text: Kind(text.lower()), "composite, grab or unknown")
    self_reported = _says_yes(cells["self_reported"])
    return Sample(
        site=site,
        id=cells["sample"],
        date=day.date(),
        kind=kind or profile.kind or Kind.UNKNOWN,
        start=_moment(cells, "start"),
        end=_moment(cells, "end"),
        flow=_figure(cells, "flow_m3", "exact_flow"),
        collector=cells["collector"],
        lab=cells["lab"],
        by_customer="self-reported" if self_reported else _says_yes(cells["by_customer"]),
    ).with_client_id(cells["client_id"])


def _result(
    sample: Sample, cells: _NamedCells, profile: Profile, frame: Source, position: int
) -> Result:
    has_own_unit = " " in cells["value"]  # A quantity in the cell, such as "1.2 g/L".
    value: Any = cells["value"] if has_own_unit else _figure(cells, "value", "exact_value")
    if value is None and cells["qualifier"] != "<":
        raise NoValueError
    if not cells["analyte"]:
        raise InputError("the analyte has no name")
    analyte, unit = _KEYS.get(cells["analyte"].lower(), cells["analyte"]), cells["unit"]
    may_be_kept = analyte != cells["analyte"] and not (ANALYTES[analyte].strict or has_own_unit)
    if may_be_kept and unit_objection(cells["analyte"], unit):
        analyte = cells["analyte"]  # As the reader kept it, such as a `Colour` in ADMI.
    if not unit and analyte in ANALYTES:
        unit = profile.unit
    result = Result(
        sample=sample,
        analyte=analyte,
        value=value,
        qualifier=cast(Qualifier, cells["qualifier"]),
        unit=unit,
        typed_name=cells["typed_name"],
        typed_value=cells["typed_value"],
        typed_unit=cells["typed_unit"],
        estimated=_says_yes(cells["estimated"]),
        analysed=_moment(cells, "analysed"),
        method=cells["method"],
        withheld=_reason(cells["withheld"]),
    )
    source, row = frame, position
    if cells["row"]:  # It still knows the file that it first came from.
        source = Source(cells["file"], cells["sheet"])
        row = _parsed(cells, "row", int, "a whole number")
    return standard_result(result)._replace(source=source, row=row).with_remarks(cells["remarks"])
