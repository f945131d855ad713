"""Which column of results a bare `Qualifier`, `Unit` or `RL` belongs to, in a wide table."""

from collections.abc import Collection
from dataclasses import dataclass

from lab.common.problems import InputError, Problem
from lab.common.text import words
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.signs import is_sign
from lab.reading.layouts.table import ANNOTATIONS, COMPANIONS, meant_role
from lab.reading.layouts.wide_header import WideColumn
from lab.reading.parsing.values import read_flags
from lab.vocabulary import data

_LEFT, _RIGHT = -1, 1
_NEVER_CENSORED = ("ph", "temperature")


@dataclass(frozen=True)
class _SideBySide:
    """A wide table's columns, side by side."""

    body: Grid
    columns: list[WideColumn]
    candidates: Collection[int]
    """Those that a companion can belong to."""
    beside: Collection[int]
    """The companions that have no owner yet."""
    headings: Headings

    def neighbour(self, number: int, step: int) -> int | None:
        """The column of results next to a companion, past any others."""
        number += step
        while number in self.beside:
            number += step
        return number if number in self.candidates else None

    def is_unlikely(self, flag: int, owner: int) -> bool:
        """A flow seldom has a qualifier, and a pH is never below detection."""
        column = self.columns[owner]
        if self.headings.analyte(column.name) in _NEVER_CENSORED:
            return any(read_flags(cell).sign for cell in self.body.column(flag).values)
        return column.role == "flow"

    def comes_first(self, flag: int) -> bool:
        """As a column headed `Prefix` or `< >` does, and one of signs with no heading."""
        if heading := self.columns[flag].name:
            return words(heading) in ("", *data("layouts")["before_a_number"])
        return any(cell == "=" or is_sign(cell) for cell in self.body.column(flag).values)

    def side(self, numbers: list[int], step: int) -> dict[int, int]:
        """Each companion's neighbour on one side. Empty if one has none."""
        found = {number: self.neighbour(number, step) for number in numbers}
        owners = {number: owner for number, owner in found.items() if owner is not None}
        return owners if owners == found else {}

    def only_neighbours(self, numbers: list[int]) -> dict[int, int]:
        """Each one's neighbour, if none has two, as in `Flag,BOD,TSS,Flag`."""
        owners: dict[int, int] = {}
        for number in numbers:
            left, right = self.side([number], _LEFT), self.side([number], _RIGHT)
            if bool(left) == bool(right):
                return {}
            owners |= left | right
        return owners

    def owners(self, numbers: list[int]) -> dict[int, int]:
        """Whether one role's columns belong to the results on their left or on their right.

        In `BOD,Flag,TSS,Flag` only the left side gives every flag an owner, and in
        `Flow,Flag,BOD` only the right gives a likely one. In `BOD,Flag,TSS` both sides do, so it
        is refused unless the flags are blank. A limit in that place goes to the left.
        """
        first = self.columns[numbers[0]]
        sides = [side for step in (_LEFT, _RIGHT) if (side := self.side(numbers, step))]
        likely = [s for s in sides if not any(self.is_unlikely(*pair) for pair in s.items())]
        sides = likely or sides
        if len(sides) == 1 or (sides and first.role != "flag"):
            return sides[0]
        if sides and all(map(self.comes_first, numbers)):
            return sides[-1]
        if sides and not any(self.columns[number].name for number in numbers):
            return sides[0]
        if owners := self.only_neighbours(numbers):
            return owners
        if any(self.body.column(number).where(bool).any() for number in numbers):
            name = first.name or "Qualifier"
            cause = (
                f'cannot tell which analyte the column "{name}" belongs to; put the analyte\'s '
                f'name in its heading, as in "BOD {name}"'
            )
            raise InputError(Problem(self.body.source.at(), cause))
        return sides[0] if sides else {}


def attach_bare(
    body: Grid,
    columns: list[WideColumn],
    candidates: Collection[int],
    taken: set[int],
    headings: Headings,
) -> set[int]:
    """Give each column headed only `Qualifier`, `Unit` or the like to the analyte beside it."""
    beside = [n for n, column in enumerate(columns) if column.role in COMPANIONS and n not in taken]
    row = _SideBySide(body, columns, candidates, beside, headings)
    attached = set()
    for role in COMPANIONS:
        numbers = [number for number in beside if columns[number].role == role]
        serves_whole_row = len(numbers) == 1 and role in ("unit", "method", "analysed", "analyst")
        if numbers and not serves_whole_row:
            for number, owner in row.owners(numbers).items():
                columns[owner].add_companion(role, number)
            attached.update(numbers)
    return attached


def attach_annotations(
    body: Grid, columns: list[WideColumn], results: list[int], taken: set[int], headings: Headings
) -> set[int]:
    """In `BOD,Status,TSS,Status`, each status is one result's. A single one is the whole row's."""
    by_name: dict[str, list[int]] = {}
    for number, column in enumerate(columns):
        if column.role and meant_role(column.role) in ANNOTATIONS and number not in taken:
            by_name.setdefault(column.name, []).append(number)
    repeated = [numbers for numbers in by_name.values() if len(numbers) > 1]
    row, attached = _SideBySide(body, columns, results, taken.union(*repeated), headings), set()
    for numbers in repeated:
        for number, owner in row.side(numbers, _LEFT).items():
            columns[owner].add_companion(columns[number].role, number)
            attached.add(number)
    return attached
