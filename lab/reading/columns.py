"""Columns that hold each distinct value once, so that work on them is done once per value.

A million rows have a few dozen units and a few hundred dates. `Column.map` and `combine` call
an ordinary function on each distinct value, and numpy spreads the answers over the rows.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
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


def _examples(codes: Positions, count: int) -> Positions:
    """For each code, the position of a row that has it."""
    examples = np.zeros(count, np.intp)
    examples[codes] = np.arange(len(codes))
    return examples


@dataclass(frozen=True, eq=False)
class Column(Generic[T]):
    """Row `i` holds `values[codes[i]]`, and every value is in some row."""

    codes: Positions
    values: Sequence[T]

    @staticmethod
    def of(cells: "pd.Series[Any]") -> "Column[str]":
        # Speed: the bare array saves 18 ms.
        codes, values = pd.factorize(cells.to_numpy() if cells.dtype == object else cells)
        return Column(codes, values.tolist())

    @staticmethod
    def of_shared(cells: NDArray[np.object_]) -> "Column[str]":
        """Like `of`, for cells of which the equal ones are mostly one object, as in `read_csv`."""
        # Speed: going by the objects' addresses first, and only then by their text, saves 40 ms.
        codes, addresses = pd.factorize(np.frombuffer(cells.tobytes(), np.intp))
        numbers, texts = pd.factorize(cells[_examples(codes, len(addresses))])
        return Column(numbers[codes], texts.tolist())

    @staticmethod
    def as_held(cells: "pd.Series[Any]") -> "Column[str]":
        """Like `of`, but some values may be in no row, and the codes may be small integers."""
        if isinstance(held := cells.array, pd.Categorical):  # Speed: saves 17 ms.
            return Column(held.codes, held.categories.tolist())
        return Column.of(cells)

    @staticmethod
    def filled(value: U, length: int) -> "Column[U]":
        return Column(np.broadcast_to(np.intp(0), length), [value] if length else [])

    def map(self, work: Callable[[T], U]) -> "Column[U]":
        return Column(self.codes, list(map(work, self.values)))

    def where(self, test: Callable[[T], object]) -> Mask:
        """The rows whose value passes a test."""
        passes = np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))
        is_mixed = passes.any() and not passes.all()  # Speed: saves 8 ms.
        return passes[self.codes] if is_mixed else np.full(len(self.codes), passes.any())

    def only(self, rows: Mask) -> "Column[T]":
        """Some of the rows, and just the values that they use."""
        if rows.all():  # Speed: saves 170 ms.
            return self
        return Column(self.codes[rows], self.values).compacted()

    def compacted(self) -> "Column[T]":
        """The same rows, without any value that none of them has."""
        codes, used = pd.factorize(self.codes)
        return Column(codes, _objects(self.values)[used].tolist())

    def merged(self) -> "Column[T]":
        """The same column with equal values held once, as they may not be after `map`."""
        distinct = dict.fromkeys(self.values)
        if len(distinct) == len(self.values):  # Speed: saves 15 ms.
            return self
        numbers = {value: number for number, value in enumerate(distinct)}
        codes = np.array([numbers[value] for value in self.values], np.intp)
        return Column(codes[self.codes], list(numbers))

    def counts(self) -> Iterable[tuple[T, int]]:
        """Each value with its number of rows."""
        counts = np.bincount(self.codes, minlength=len(self.values))
        return zip(self.values, counts.tolist(), strict=True)

    def at(self, positions: Positions) -> Iterable[T]:
        """The values of the rows at some positions."""
        if len(self.values) == 1:  # Speed: saves 35 ms.
            return repeat(self.values[0], len(positions))
        values: list[T] = _objects(self.values)[self.codes[positions]].tolist()
        return values

    def rows(self) -> Iterable[T]:
        """Each row's value."""
        if len(self.values) == 1:  # Speed: saves 13 ms.
            return repeat(self.values[0], len(self.codes))
        rows: list[T] = _objects(self.values)[self.codes].tolist()
        return rows

    def text(self: "Column[str]") -> Any:
        """The column as a categorical, for a frame."""
        merged = self.merged()
        categories: Any = pd.Index(_objects(merged.values), dtype=object)
        return pd.Categorical.from_codes(merged.codes, categories)


def positions_by_value(numbers: NDArray[np.integer]) -> Iterator[tuple[int, Positions]]:
    """Each distinct number, from the lowest, with the positions that hold it.

    >>> [(number, at.tolist()) for number, at in positions_by_value(np.array([7, 2, 7]))]
    [(2, [1]), (7, [0, 2])]
    """
    order = np.argsort(numbers, kind="stable")
    for positions in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
        if len(positions):
            yield int(numbers[positions[0]]), positions


def _combinations(columns: Sequence[Column[Any]]) -> tuple[Positions, int]:
    """A code for each row's combination of values, and the number of codes."""
    first, *rest = [column for column in columns if len(column.values) > 1] or columns[:1]
    codes, count = first.codes.astype(np.intp, copy=False), len(first.values)
    if not rest:  # Speed: saves 55 ms.
        return codes, count
    for column in rest:
        if count * len(column.values) > np.iinfo(np.intp).max:
            codes, used = pd.factorize(codes)
            count = len(used)
        codes, count = codes * len(column.values) + column.codes, count * len(column.values)
    codes, used = pd.factorize(codes)
    return codes, len(used)


def combine(work: Callable[..., U], *columns: Column[Any]) -> Column[U]:
    """Call `work` with each distinct combination of the columns' values."""
    codes, count = _combinations(columns)
    example = _examples(codes, count)
    arguments = (column.at(example) for column in columns)
    return Column(codes, list(map(work, *arguments)))
