"""Grids to tables: find each sheet's layout by its shape, and link results to their samples."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from lab.problems import InputError, Problem
from lab.profiles import COLUMN_ROLES
from lab.reading.crosstab import crosstab_table
from lab.reading.grid import Grid
from lab.reading.headings import DATE_ROLES, SAMPLE_ROLES, Headings
from lab.reading.long import long_table, sample_table
from lab.reading.table import Table, joined
from lab.reading.wide import wide_table

_KEYS = ("sample", "label")


def detect(grid: Grid, headings: Headings) -> Table | None:
    """The sheet as a table of results or of samples, or None if it is neither."""
    return (
        long_table(grid, headings)
        or wide_table(grid, headings)
        or crosstab_table(grid, headings)
        or wide_table(grid, headings, dated=False)
        or sample_table(grid, headings)
    )


def likely_header(grid: Grid, headings: Headings) -> int:
    """The position of the row with the most known headings, or else with the most cells."""

    roles = [len(headings.roles(row)) for row in grid.head]
    merits = roles if max(roles) > 1 else [sum(map(bool, row)) for row in grid.head]
    return merits.index(max(merits))


def not_understood(grid: Grid, headings: Headings) -> Problem:
    """Why a sheet was not taken for a table of results."""
    at = likely_header(grid, headings)
    header = grid.head[at]
    roles = headings.roles(header).keys()
    lacks = [COLUMN_ROLES[role].lower() for role in ("analyte", "value") if role not in roles]
    lacks += [] if roles & DATE_ROLES else ["date sampled"]
    shown = ", ".join(f'"{cell[:30]}"' for cell in [*filter(None, header)][:12])
    found = f"no column for {' or '.join(lacks)}" if lacks else "more than one column of results"
    if "analyte" in roles and "value" not in roles:
        shown += '. If samples run across, their dates need a label such as "Sample date"'
    return Problem(
        grid.source.at(grid.number(at)),
        f"no table of results was found: there is {found} among {shown}. Use the headings "
        "site,sample,date,kind,analyte,value,unit, or name the columns in a profile (--profile)",
    )


def linked(table: Table, lists: Sequence[Table]) -> Table:
    """A table of results with the details that lists of samples hold for it."""
    if table.is_dated and "site" in table.frame:
        return table
    for samples in sorted(lists, key=lambda samples: -_overlap(table, samples))[:1]:
        if key := shared_key(table, samples):
            return _with_details(table, key, samples.frame)
    if table.is_dated:
        return table
    cause = (
        "there is no date of sampling. If the lab sent a table of samples too, read the two "
        "together; or name the date's column in a profile (--profile)"
    )
    raise InputError(Problem(table.understood.source.at(table.understood.row), cause))


def _common(table: Table, samples: Table, key: str) -> set[str]:
    return set(table[key].values).intersection(samples[key].values) - {""}


def _overlap(table: Table, samples: Table) -> int:
    return max(len(_common(table, samples, key)) for key in _KEYS)


def shared_key(table: Table, samples: Table) -> str:
    """The role by which a table of results names samples of a list, if it names any."""
    return next((key for key in _KEYS if _common(table, samples, key)), "")


def _with_details(table: Table, key: str, samples: pd.DataFrame) -> Table:
    roles = [role for role in samples.columns if role in {*SAMPLE_ROLES, "flow", "flow_unit"}]
    carried = [*roles, "other_sample"] if "other_sample" in samples else roles
    samples = samples[carried].astype(object).drop_duplicates(roles)
    samples["fault"] = (
        samples[key]
        .duplicated(keep=False)
        .map(
            {
                False: "",
                True: "the table of samples lists this sample twice, with different details",
            }
        )
    )
    found = samples.drop_duplicates(key).set_index(key).reindex(table.frame[key].astype(object))
    missing = "" if table.is_dated else "this sample is not in the table of samples"
    found = found.fillna({"fault": missing}).fillna("").set_axis(table.frame.index)
    frame = table.frame.copy()
    for role in found.columns:
        if role not in frame:
            frame[role] = found[role]
        elif role in ("sample_type", "collection", "fault"):
            frame[role] = list(map(joined, frame[role], found[role]))
    return replace(table, frame=frame)
