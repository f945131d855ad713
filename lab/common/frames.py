"""Records as a pandas table, with the same columns and types however few rows there are."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

TEXT, FLOAT, WHOLE, YES_NO, MOMENT, EXACT = "str", "float64", "int64", "bool", "M8[us]", "object"


def frame_of(rows: Iterable[Mapping[str, Any]], types: Mapping[str, str]) -> "pd.DataFrame":
    """A column for each key of `types`. None becomes NaN or NaT."""
    import pandas as pd  # Slow to import, and checking and pricing never need it.

    columns: dict[str, list[Any]] = {name: [] for name in types}
    for row in rows:
        for name, cells in columns.items():
            cells.append(row[name])
    return pd.DataFrame({name: pd.Series(columns[name], dtype=types[name]) for name in types})
