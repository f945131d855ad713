"""Sorting a table's rows into results, things that are not results, and faults."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from lab.common.advice import abridged
from lab.common.problems import InputError, Problem
from lab.reading.columns import Column, Mask, Positions, combine, positions_by_value
from lab.reading.outcome import Skipped
from lab.reading.request import NotAResultError, UnsettledError
from lab.records import Source

T = TypeVar("T")

_ROWS_NAMED = 5
_CAUSES_NAMED = 100


@dataclass(frozen=True)
class _Rejection:
    """Stands in a column for the value that a row does not have."""

    reason: str
    error: type[Exception]


class RowFilter:
    """Applies rules to columns, and remembers the rows that they set aside or fail on.

    A failure stops only the rules that need its answer, so a row's faults all come out at once.
    A row that is set aside has no faults: nobody needs to mend a lab blank.
    """

    def __init__(self, source: Source, rows: "pd.Index[int]") -> None:
        self.source = source
        self.rows = rows.to_numpy()
        self._aside = np.zeros(len(rows), bool)
        self._skips: list[tuple[str, Positions]] = []
        self._faults: list[tuple[_Rejection, Positions]] = []

    def skip(self, rows: Mask, reason: str) -> None:
        self._skip(np.flatnonzero(rows), reason)

    def fail(self, rows: Mask, cause: str) -> None:
        if rows.any():
            self._faults.append((_Rejection(cause, InputError), np.flatnonzero(rows)))

    def _skip(self, positions: Positions, reason: str) -> None:
        if len(positions := positions[~self._aside[positions]]):
            self._aside[positions] = True
            self._skips.append((reason, positions))

    def apply(self, rule: Callable[..., T], *columns: Column[Any]) -> Column[T]:
        """Call a rule on each distinct combination. Use the answers only on the rows `kept`."""
        failed = [n for n, column in enumerate(columns) if _Rejection in map(type, column.values)]
        new: dict[_Rejection, _Rejection] = {}

        def attempt(*arguments: Any) -> Any:
            for number in failed:
                if isinstance(arguments[number], _Rejection):
                    return arguments[number]
            try:
                return rule(*arguments)
            except (InputError, NotAResultError) as error:
                rejection = _Rejection(abridged(str(error)), type(error))
                return new.setdefault(rejection, rejection)

        answers = combine(attempt, *columns)
        if new:
            self._record(answers, list(new))
        return answers

    def _record(self, answers: Column[Any], rejections: list[_Rejection]) -> None:
        numbers = {id(rejection): number for number, rejection in enumerate(rejections)}
        per_row = np.array([numbers.get(id(value), -1) for value in answers.values])[answers.codes]
        positions = np.flatnonzero(per_row >= 0)
        for number, own in positions_by_value(per_row[positions]):
            rejection, group = rejections[number], positions[own]
            if issubclass(rejection.error, NotAResultError):
                self._skip(group, rejection.reason)
            else:
                self._faults.append((rejection, group))

    def kept(self) -> Mask:
        kept = ~self._aside
        for _, positions in self._faults:
            kept[positions] = False
        return kept

    def _live_faults(self) -> Iterator[tuple[_Rejection, Positions]]:
        for rejection, positions in sorted(self._faults, key=lambda fault: fault[1][0]):
            if len(live := positions[~self._aside[positions]]):
                yield rejection, live

    def _place(self, positions: Positions) -> str:
        rows = pd.unique(self.rows[positions])
        first = self.source.at(int(rows[0]))
        if len(rows) == 1:
            return first
        others = ", ".join(map(str, rows[1:_ROWS_NAMED]))
        if len(rows) > _ROWS_NAMED:
            others += f" and {len(rows) - _ROWS_NAMED:,} more"
        return f"{first} (also {others})"

    def problems(self, *, skip_bad_rows: bool) -> list[Problem]:
        """The faults, one for each cause. What the whole file leaves open cannot be skipped."""
        faults = [
            (rejection, rows)
            for rejection, rows in self._live_faults()
            if not skip_bad_rows or issubclass(rejection.error, UnsettledError)
        ]
        problems = [
            Problem(self._place(rows), rejection.reason)
            for rejection, rows in faults[:_CAUSES_NAMED]
        ]
        if rest := len(faults[_CAUSES_NAMED:]):
            problems.append(Problem(self.source.at(), f"has {rest:,} more problems"))
        return problems

    def _not_kept(self) -> dict[str, Positions]:
        """Every row that is not kept, once, under its first reason."""
        by_reason: dict[str, list[Positions]] = {}
        for reason, positions in self._skips:
            by_reason.setdefault(reason, []).append(positions)
        counted = self._aside.copy()
        for rejection, positions in self._live_faults():
            if len(fresh := positions[~counted[positions]]):
                counted[fresh] = True
                named = len(by_reason) < _CAUSES_NAMED
                reason = "bad row: " + rejection.reason if named else "bad row: other causes"
                by_reason.setdefault(reason, []).append(fresh)
        return {reason: np.sort(np.concatenate(parts)) for reason, parts in by_reason.items()}

    def reasons(self) -> Column[str]:
        """For each row, why it is not kept, or nothing if it is."""
        not_kept = self._not_kept()
        codes = np.zeros(len(self.rows), np.intp)
        for code, positions in enumerate(not_kept.values(), start=1):
            codes[positions] = code
        return Column(codes, ["", *not_kept]).compacted()

    def skipped(self) -> list[Skipped]:
        rows = self._not_kept()
        return [Skipped(self._place(found), reason, len(found)) for reason, found in rows.items()]
