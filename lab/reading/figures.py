"""Numbers as people write them: `1,250.5`, `1 250,5`, `1.250,5` and `1.2505E3` are one number."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from lab.problems import InputError
from lab.reading.request import UnsettledError

NUMBER = re.compile(
    r"[-+]?(?:\d(?:[\d.,']| (?=\d{3}\b))*|[.,]\d+)(?:[eE][-+]?\d{1,3}(?!\d))?", re.ASCII
)
"""Anything that might be a number. `Notation.number` decides."""

_PLAIN = re.compile(r"\d{1,15}(?:\.\d\d?)?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_MARK = {
    mark: re.compile(
        rf"[-+]?(?:\d{{0,20}}|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}}){{1,5}})"
        rf"(?:[{mark}]\d{{0,30}})?(?:[eE][-+]?0?\d\d?)?"
    )
    for mark, group in (".,", ",.")
}
_AS_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


def _marks(figure: str) -> Iterator[str]:
    """The decimal marks with which a figure makes sense."""
    return (mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(figure))


def _shows_mark(text: str, mark: str) -> bool:
    figures = (found[0] for found in NUMBER.finditer(text))
    return any(mark in figure[:-1] and [*_marks(figure)] == [mark] for figure in figures)


class Writing(NamedTuple):
    """What a file's container tells about its figures."""

    separator: str = ""
    """Between the fields of a text file."""
    stored: frozenset[str] = frozenset()
    """Figures that a workbook holds as numbers, so that their point is a decimal point."""

    @classmethod
    def of_workbook(cls, numbers: Iterable[str]) -> "Writing":
        return cls(stored=frozenset(filter(_EITHER.fullmatch, numbers)))


@dataclass(frozen=True)
class Notation:
    """How a file means the figures that could be read both ways, such as `1,250`."""

    mark: str | None = "."
    """The decimal mark, or None when the file cannot settle it."""
    stored: frozenset[str] = frozenset()

    @classmethod
    def of(cls, cells: Iterable[str], writing: Writing, mark: str | None = None) -> "Notation":
        """Go by the decimal `mark` given, or else by figures that read one way only, like `0,5`."""
        if mark is None:
            text = "\n".join(cells)
            seen = [mark for mark in ".," if mark in text and _shows_mark(text, mark)]
            # Semicolons are what spreadsheets write where the comma is the decimal mark.
            seen = seen or ([] if writing.separator == ";" else ["."])
            mark = seen[0] if len(seen) == 1 else None
        return cls(mark, writing.stored)

    def number(self, figure: str) -> Decimal:
        """The value of something that `NUMBER` matches."""
        if figure in self.stored or _PLAIN.fullmatch(figure):
            return Decimal(figure)
        if either := _EITHER.fullmatch(figure):
            if (mark := self.mark) is None:
                raise UnsettledError(
                    f'"{figure}" could be {figure.replace(either[1], "")} or a thousandth of '
                    'that, and the file does not settle it; set decimal = "." or "," in a profile'
                )
        elif not (mark := next(_marks(figure), "")):
            raise InputError(f'"{figure}" is not a number')
        number = Decimal(figure.translate(_AS_PLAIN[mark]))
        return Decimal(format(number, "f")) if "e" in figure or "E" in figure else number
