"""A pandas DataFrame as a grid, so that it is read as a sheet with the same cells would be."""

from datetime import datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from lab.common.magnitudes import is_number
from lab.common.numbers import as_decimal
from lab.common.problems import located, wrong_type
from lab.quantities import figure_and_unit, is_quantity
from lab.reading.columns import Column
from lab.reading.files.grid import Grid, check_shape, tidy_cells
from lab.reading.parsing.figures import Writing
from lab.records import Source

_DATED = ("datetime64", "datetime", "date", "period")
"""What pandas infers of an index that holds dates."""


def _number_text(number: Any) -> str:
    """A float by its shortest decimal, with no exponent. A decimal keeps its digits.

    >>> _number_text(1e-07), _number_text(1001.0), _number_text(np.float32(0.1))
    ('0.0000001', '1001', '0.1')
    """
    if isinstance(number, Fraction):
        number = as_decimal(number)
    if isinstance(number, Decimal):
        return f"{number:f}"
    return f"{Decimal(str(number)):f}".removesuffix(".0")


def _text(cell: Any) -> str:
    """A cell as a lab would have written it. What pandas counts as missing is blank."""
    if isinstance(cell, str):
        return str(cell)
    if is_quantity(cell):
        return "" if pd.isna(cell.magnitude) is True else " ".join(figure_and_unit(cell))
    if pd.api.types.is_list_like(cell):
        raise wrong_type(cell, "one value in each cell")
    if pd.isna(cell):
        return ""
    if isinstance(cell, datetime | np.datetime64):
        moment = pd.Timestamp(cell).tz_localize(None)  # Its local clock time.
        if moment.time() == time.min:
            return moment.date().isoformat()
        return moment.isoformat(" ", "seconds")
    if isinstance(cell, timedelta | np.timedelta64):
        return f"{pd.Timedelta(cell) / pd.Timedelta(hours=1):g} h"
    return _number_text(cell) if is_number(cell) else str(cell)


def _column(heading: str, cells: "pd.Series[Any]", numbers: set[str]) -> Column[str]:
    """A column under its heading. The text of each cell that is a number is added to `numbers`."""
    if cells.dtype == object:  # Its cells may be of any types, and True would pass for 1.
        codes, values = np.arange(len(cells)), list(cells)
    else:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        # A float32 has a shorter decimal than the Python float that pandas would make of it.
        is_float = pd.api.types.is_float_dtype(np.asarray(distinct))
        values = list(np.asarray(distinct) if is_float else distinct)
    texts = [_text(value) for value in values]
    numbers.update(
        text.partition(" ")[0]
        for text, value in zip(texts, values, strict=True)
        if not isinstance(value, str)
    )
    return Column(np.concatenate([[0], codes + 1]), [heading, *texts]).merged()


def _heading(label: Any) -> str:
    """The levels of a label as one heading, without the "value" that a pivot leaves.

    >>> _heading(("Zinc", "ug/L")), _heading(("value", "BOD"))
    ('Zinc ug/L', 'BOD')
    """
    if not isinstance(label, tuple):
        return _text(label)
    levels = [_text(level) for level in label]
    telling = [level for level in levels if level.lower() not in ("", "value", "result")]
    return " ".join(telling or levels)


def _index_columns(frame: pd.DataFrame) -> list[tuple[str, "pd.Series[Any]"]]:
    """The levels of the index that say something. Row numbers do not, nor a copy of a column."""
    columns = []
    for number, name in enumerate(frame.index.names):
        level = frame.index.get_level_values(number)
        if name is None and level.inferred_type in _DATED:
            name = "date"
        is_row_numbers = name is None and level.inferred_type in ("integer", "empty")
        if not is_row_numbers and name not in list(frame.columns):
            columns.append((_heading(name), pd.Series(level)))
    return columns


def frame_grid(frame: pd.DataFrame, name: str) -> Grid:
    """The frame's index and columns under their names. Its first row of data is row 1."""
    with located(name):
        check_shape(*frame.shape)
        headed = _index_columns(frame)
        headed += [(_heading(label), cells) for label, cells in frame.items()]
    numbers: set[str] = set()
    columns = []
    for heading, cells in headed:
        with located(f'{name}, column "{heading}"'):
            columns.append(_column(heading, cells, numbers))
    grid_cells = tidy_cells(columns)
    grid_cells.index -= 1
    return Grid(Source(name), grid_cells, Writing.of_workbook(numbers))
