"""Columns that hold each distinct value once, so that work on them is done once per value.

A million rows have a few dozen units and a few hundred dates. `Column.map` and `combine` call
an ordinary function on each distinct value, and numpy spreads the answers over the rows.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

T = TypeVar("T")
U = TypeVar("U")
Positions = NDArray[np.intp]
Mask = NDArray[np.bool_]


def _objects(values: Sequence[Any]) -> NDArray[np.object_]:
    return np.fromiter(values, dtype=object, count=len(values))


@dataclass(frozen=True, eq=False)
class Column(Generic[T]):
    """Row `i` holds `values[codes[i]]`."""

    codes: Positions
    values: Sequence[T]

    @staticmethod
    def of(cells: "pd.Series[Any]") -> "Column[str]":
        codes, values = pd.factorize(cells)
        return Column(codes, values.tolist())

    @staticmethod
    def filled(value: U, length: int) -> "Column[U]":
        return Column(np.broadcast_to(np.intp(0), length), [value])

    def map(self, work: Callable[[T], U]) -> "Column[U]":
        return Column(self.codes, list(map(work, self.values)))

    def where(self, test: Callable[[T], object]) -> Mask:
        """The rows whose value passes a test."""
        passes = np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))
        return passes[self.codes] if passes.any() else np.zeros(len(self.codes), bool)

    def only(self, rows: Mask) -> "Column[T]":
        """Some of the rows, and just the values that they use."""
        if rows.all():
            return self
        codes, used = pd.factorize(self.codes[rows])
        return Column(codes, _objects(self.values)[used].tolist())

    def merged(self) -> "Column[T]":
        """The same column with equal values held once, as they may not be after `map`."""
        numbers = {value: number for number, value in enumerate(dict.fromkeys(self.values))}
        if len(numbers) == len(self.values):
            return self
        codes = np.array([numbers[value] for value in self.values], np.intp)
        return Column(codes[self.codes], list(numbers))

    def counts(self) -> Iterable[tuple[T, int]]:
        """Each value with its number of rows."""
        counts = np.bincount(self.codes, minlength=len(self.values))
        return zip(self.values, counts.tolist(), strict=True)

    def rows(self) -> NDArray[np.object_]:
        return _objects(self.values)[self.codes]

    def text(self: "Column[str]") -> Any:
        """The column as a categorical, for a frame."""
        merged = self.merged()
        categories: Any = pd.Index(_objects(merged.values), dtype=object)
        return pd.Categorical.from_codes(merged.codes, categories, validate=False)


def first_rows(codes: Positions, count: int) -> Positions:
    """The first row that holds each of `count` codes."""
    first = np.zeros(count, np.intp)
    first[codes[::-1]] = np.arange(len(codes))[::-1]
    return first


def combine(work: Callable[..., U], *columns: Column[Any]) -> Column[U]:
    """Call `work` with each distinct combination of the columns' values."""
    codes = np.zeros(len(columns[0].codes), np.intp)
    possible = 1
    for column in columns:
        if len(column.values) > 1:
            if possible * len(column.values) > np.iinfo(np.intp).max:
                codes, used = pd.factorize(codes)
                possible = len(used)
            codes = codes * len(column.values) + column.codes
            possible *= len(column.values)
    codes, used = pd.factorize(codes)
    first = first_rows(codes, len(used))
    arguments = (_objects(column.values)[column.codes[first]].tolist() for column in columns)
    return Column(codes, list(map(work, *arguments)))
