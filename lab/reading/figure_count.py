"""Where each of some files' figures went. A figure is a cell such as `800`, `<5` or `ND`."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from string import ascii_uppercase
from typing import TYPE_CHECKING, NamedTuple

from lab.records import Source

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import NDArray


MOST_RANGES = 200


class TakenFor(StrEnum):
    RESULT = "result"
    DETAIL = "detail"
    """Of a result or its sample, such as a detection limit or a sample's number."""
    QUALITY_CONTROL = "quality control"
    SKIPPED = "skipped"
    NOT_UNDERSTOOD = "not understood"


class Fate(NamedTuple):
    """What one figure was taken for, and why, if it was not read."""

    taken_for: TakenFor
    reason: str = ""


@dataclass(frozen=True)
class UnreadFigures:
    """The figures of one sheet that were passed over for one reason."""

    place: str
    """The file, the sheet and the row of the first."""
    cells: tuple[str, ...]
    """Such as `C4` and `C7:D9`, or `line 4` in a PDF. Only the first `MOST_RANGES` are given."""
    count: int
    example: str
    taken_for: TakenFor
    reason: str

    def some_cells(self, most: int) -> str:
        named = ", ".join(self.cells[:most])
        return f"{named} and more" if len(self.cells) > most else named


@dataclass(frozen=True)
class FigureCount:
    """Each figure is in exactly one of the five counts."""

    results: int = 0
    details: int = 0
    quality_control: int = 0
    skipped: int = 0
    not_understood: int = 0
    unread: tuple[UnreadFigures, ...] = ()
    """The places of the last three."""

    @property
    def left_over(self) -> list[UnreadFigures]:
        """The places of those that were not understood."""
        return [each for each in self.unread if each.taken_for is TakenFor.NOT_UNDERSTOOD]

    @property
    def passed_over(self) -> list[UnreadFigures]:
        """The places of those that were skipped, for quality control or any other reason."""
        return [each for each in self.unread if each.taken_for is not TakenFor.NOT_UNDERSTOOD]

    @property
    def total(self) -> int:
        unread = self.quality_control + self.skipped + self.not_understood
        return self.results + self.details + unread

    def __add__(self, other: "FigureCount") -> "FigureCount":
        return FigureCount(
            results=self.results + other.results,
            details=self.details + other.details,
            quality_control=self.quality_control + other.quality_control,
            skipped=self.skipped + other.skipped,
            not_understood=self.not_understood + other.not_understood,
            unread=self.unread + other.unread,
        )

    def __str__(self) -> str:
        """The count in one line.

        >>> print(FigureCount(results=1150, quality_control=48, not_understood=6))
        1,204 figures: 1,150 results, 48 quality control, 6 not understood
        """
        counts = {
            "result" if self.results == 1 else "results": self.results,
            "detail" if self.details == 1 else "details": self.details,
            "quality control": self.quality_control,
            "skipped": self.skipped,
            "not understood": self.not_understood,
        }
        parts = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        whole = "1 figure" if self.total == 1 else f"{self.total:,} figures"
        return f"{whole}: {parts}" if parts else whole


def column_letters(number: int) -> str:
    """A column's name in a spreadsheet.

    >>> column_letters(0), column_letters(25), column_letters(26)
    ('A', 'Z', 'AA')
    """
    before, last = divmod(number, len(ascii_uppercase))
    return (column_letters(before - 1) if before else "") + ascii_uppercase[last]


class CountedRow(NamedTuple):
    number: int
    cells: list[tuple[str, Fate | None]]
    """Each cell's text, with its fate if it is a figure."""


@dataclass(frozen=True, eq=False)
class CountedSheet:
    """A sheet's cells, with what each figure was taken for. Empty rows have no position."""

    source: Source
    cells: "pd.DataFrame"
    codes: "NDArray[np.int32]"
    """By column and then by position, the index in `fates`."""
    fates: tuple[Fate | None, ...]
    far: tuple[UnreadFigures, ...] = ()
    """Any that lie too far from the table to be among its `cells`."""

    def __len__(self) -> int:
        return len(self.cells)

    def address(self, position: int, column: int) -> str:
        """Such as `C4`."""
        return f"{column_letters(column)}{self.cells.index[position]}"

    def rows(self, start: int, stop: int) -> Iterator[CountedRow]:
        """The rows between two positions."""
        part = self.cells.iloc[start:stop]
        texts, codes = part.to_numpy(dtype=object).tolist(), self.codes[:, start:stop].T.tolist()
        for number, row, own in zip(part.index.tolist(), texts, codes, strict=True):
            fates = [self.fates[code] for code in own]
            yield CountedRow(number, list(zip(row, fates, strict=True)))

    def positions_of(self, taken_for: TakenFor) -> list[int]:
        """The rows that have such a figure."""
        import numpy as np

        is_wanted = np.array([bool(fate and fate.taken_for is taken_for) for fate in self.fates])
        positions: list[int] = np.flatnonzero(is_wanted[self.codes].any(axis=0)).tolist()
        return positions
