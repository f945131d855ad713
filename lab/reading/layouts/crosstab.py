"""The cross-tab layout: analytes down the side, and a column for each sample.

Sample date,,2025-05-01,2025-05-02
Analyte,Unit,MH-1,MH-2
BOD,mg/L,800,900
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import pandas as pd

from lab.flows import daily_flow
from lab.multipliers import prefixed
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.crosstab_header import CrosstabHeader, read_header
from lab.reading.layouts.crosstab_rows import CrosstabPart, CrosstabRows, crosstab_rows
from lab.reading.layouts.headings import Headings, SheetDetails
from lab.reading.layouts.table import (
    ANNOTATIONS,
    COMPANIONS,
    Area,
    RoleTable,
    joined,
    meant_role,
    meant_text,
    nearest,
    stacked,
)
from lab.reading.layouts.wide_header import spread
from lab.reading.outcome import ColumnUse, TableRead
from lab.reading.parsing.values import looks_like_value
from lab.vocabulary import mentions, says

TextByRole = dict[str, str]
"""Text by role."""


class _ResultCells(NamedTuple):
    position: int
    """Of the result's row."""
    sample: int
    """The number of its sample's column."""
    cells: TextByRole


def _details_by_role(header: CrosstabHeader, samples: list[int]) -> dict[str, TextRow]:
    """The rows that say something of the samples. A site or a name may be merged across several."""
    rows: dict[str, TextRow] = {}
    for role, row in header.by_role.items():
        own = [cell if number in samples else "" for number, cell in enumerate(row)]
        if any(own):
            rows[role] = spread(own) if role in ("site", "label") else own
    if header.second_numbers:
        rows["other_sample"] = header.second_numbers
    return rows


def _samples(
    header: CrosstabHeader, free: list[int], details: SheetDetails
) -> dict[int, TextByRole]:
    """Which of the `free` columns are samples, and the details of each."""
    shared = {role: detail.text for role, detail in details.items()}
    if numbers := list(filter(header.is_dated, free)):
        shared = {role: text for role, text in shared.items() if role in ("site", "lab", "kind")}
    else:  # One date stands above them all.
        numbers = [n for n in free if n in header.captions and not header.is_no_sample(n)]
    rows = _details_by_role(header, numbers)
    samples = {}
    for number in numbers:
        own = {role: row[number] for role, row in rows.items()}
        samples[number] = {"label": header.captions.get(number, "")} | shared | own
    return samples


def _serving_column(sample: int, first_sample: int, columns: list[int]) -> int | None:
    """Of one role's columns, the one after a sample, or before it if they lead the samples."""
    if min(columns) < first_sample:
        return max((number for number in columns if number < sample), default=None)
    return min((number for number in columns if number > sample), default=None)


def _companions(number: int, samples: list[int], roles: dict[int, str]) -> dict[str, int]:
    """The columns that give a sample its units, limits and flags.

    A limit may serve several samples, but a flag belongs only to the one beside it.

    >>> roles = {1: "limit", 4: "flag"}  # Analyte,RDL,MH-1,MH-2,Flag
    >>> _companions(2, [2, 3], roles), _companions(3, [2, 3], roles)
    ({'limit': 1}, {'flag': 4, 'limit': 1})
    """
    found = {}
    for role in (*COMPANIONS, *ANNOTATIONS, "fraction", "context", "cas"):
        columns = [column for column, held in roles.items() if held == role]
        column = _serving_column(number, samples[0], columns) if columns else None
        if column is None:
            continue
        low, high = sorted((column, number))
        if role != "flag" or not any(low < sample < high for sample in samples):
            found[role] = column
    return found


def _title_of_dates(sheet: CrosstabRows, part: CrosstabPart) -> str:
    """The `Chemistry` of a header such as `Chemistry,2025-05-01`, or nothing."""
    return next(
        (row[sheet.names] for row in filter(sheet.is_titled_dates, sheet.at(part.header))), ""
    )


def _analyte_rows(sheet: CrosstabRows, part: CrosstabPart) -> Iterator[tuple[int, str]]:
    """The position of each row of an analyte or of flows, and the heading that it stands under.

    A lone cell such as `Dissolved metals` is a heading. A row such as `Batch,B123` is passed over.
    """
    headings, section = sheet.headings, _title_of_dates(sheet, part)
    title = sheet.grid.title(sheet.at(part.titles))
    for position in part.body:
        row = sheet.rows[position]
        name = row[sheet.names]
        if sum(map(bool, row)) == 1 and not headings.analyte(name):
            section = "".join(row)
        is_aside = mentions(name, "not_results") and not sheet.is_result(row)
        if name and not is_aside and headings.role(name) in ("", "flow"):
            yield position, nearest(section, title)


def _annotate(sheet: CrosstabRows, part: CrosstabPart, samples: dict[int, TextByRole]) -> None:
    """Give the samples what rows such as `Status,,Final,Void` say, above or below the results."""
    for row in sheet.at(range(part.header.start, part.body.stop)):
        label = next(filter(None, row[: min(samples, default=0)]), "")
        if (role := sheet.headings.role(label)) and (meant := meant_role(role)) in ANNOTATIONS:
            for number, sample in samples.items():
                sample[meant] = joined(sample.get(meant, ""), meant_text(role, row[number]))


def _multiplied(
    cells: TextByRole, header: CrosstabHeader, number: int, companions: dict[str, int]
) -> TextByRole:
    """A result's units, with the multipliers over its own column and over its companions."""
    times = {role: header.multipliers.get(column, "") for role, column in companions.items()}
    unit = prefixed(times.get("unit", ""), cells.get("unit", ""))
    units = {"unit": prefixed(header.multipliers.get(number, ""), unit)}
    return units | {"limit_unit": prefixed(times["limit"], unit)} if times.get("limit") else units


def _entries(
    sheet: CrosstabRows, part: CrosstabPart, samples: dict[int, TextByRole], header: CrosstabHeader
) -> Iterator[_ResultCells]:
    """Each result's cells. A row such as `Flow (m3/d)` adds to `samples` instead, if alone."""
    companions = {number: _companions(number, list(samples), header.roles) for number in samples}
    for number in header.flags.keys() & samples.keys():
        companions[number].setdefault("flag", header.flags[number])
    rows = list(_analyte_rows(sheet, part))
    flows = [at for at, _ in rows if sheet.headings.role(sheet.rows[at][sheet.names]) == "flow"]
    for position, section in rows:
        row = sheet.rows[position]
        name = row[sheet.names]
        for number, sample in samples.items():
            cells = {role: row[column] for role, column in companions[number].items()}
            for role in cells.keys() & sample.keys() & set(ANNOTATIONS):
                cells[role] = joined(sample[role], cells[role])
            if header.multipliers:
                cells |= _multiplied(sample | cells, header, number, companions[number])
            is_the_flow = flows == [position] and not cells.get("flag")
            if is_the_flow and daily_flow(
                unit := sheet.headings.flow_unit(name, cells.get("unit", ""))
            ):
                sample.update(flow=row[number], flow_unit=unit)
            elif row[number] or cells.get("flag"):
                cells.update(analyte=name, section=section, value=row[number])
                yield _ResultCells(position=position, sample=number, cells=cells)


def _undated(
    grid: Grid, header: CrosstabHeader, unused: list[int], results: list[TextRow]
) -> Iterator[str]:
    """A warning for each column that has values, and might have been a sample."""
    for number in unused:
        has_values = any(looks_like_value(row[number]) for row in results)
        if has_values and not header.is_no_sample(number):
            name = header.caption(number) or number + 1
            yield f'{grid.source.at()}: the column "{name}" has no sample date, and was not read'


def _area(
    sheet: CrosstabRows, part: CrosstabPart, header: CrosstabHeader, samples: Collection[int]
) -> Area:
    roles = header.roles | dict.fromkeys(samples, "value") | {sheet.names: "analyte"}
    roles |= {flag: "flag" for sample, flag in header.flags.items() if sample in samples}
    uses = []
    for number, cells in enumerate(zip(*sheet.at(part.header), strict=True)):
        heading = header.caption(number) or next(filter(None, reversed(cells)), "")
        uses.append(ColumnUse(heading, roles.get(number, "ignore")))
    return Area.of(sheet.grid.part(0, part.body.stop), part.header, uses)


def _table(sheet: CrosstabRows, part: CrosstabPart) -> RoleTable:
    grid = sheet.grid
    titles, top = sheet.at(part.titles), sheet.at(part.header)
    results = list(filter(sheet.is_result, sheet.at(part.body)))
    header = read_header(sheet, top, results)
    right = range(sheet.names + 1, grid.width)
    free = [number for number in right if header.roles.get(number, "value") == "value"]
    samples = _samples(header, free, sheet.headings.details(titles + top))
    if any(says(row[0], "quality_control_title") for row in titles[-1:] + top):
        for sample in samples.values():
            sample["sample_type"] = "quality control"
    _annotate(sheet, part, samples)
    entries = list(_entries(sheet, part, samples, header))
    frame = pd.DataFrame(
        [samples[entry.sample] | entry.cells for entry in entries],
        index=grid.cells.index[[entry.position for entry in entries]],
        dtype=object,
    )
    frame["value_column"] = [entry.sample for entry in entries]
    understood = TableRead(
        grid.source,
        layout="cross-tab",
        row=grid.number(part.header.start),
        columns=tuple(header.uses),
    )
    used = {*samples, *(header.flags.get(number) for number in samples)}
    unused = [number for number in free if number not in used]
    warnings = tuple(_undated(grid, header, unused, results))
    if title := _title_of_dates(sheet, part):
        place = grid.source.at(understood.row)
        warnings += (f'{place}: the dates beside "{title}" were taken as the dates of sampling',)
    area = _area(sheet, part, header, samples)
    return RoleTable(understood, frame.fillna(""), grid.writing, warnings, areas=(area,))


def crosstab_table(grid: Grid, headings: Headings, *, labelled: bool = True) -> RoleTable | None:
    """The sheet's results, if it is a cross-tab. Unless `labelled`, dates need no label."""
    if (sheet := crosstab_rows(grid, headings, labelled=labelled)) is None:
        return None
    tables = [table for part in sheet.parts() if len((table := _table(sheet, part)).frame)]
    return stacked(tables) if tables else None
