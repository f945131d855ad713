"""Numbers as people write them: `1,250.5`, `1 250,5`, `1.250,5` and `1.2505E3` are one number."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from lab.problems import InputError
from lab.reading.request import UnsettledError
from lab.vocabulary import mentions

NUMBER = re.compile(
    r"[-+]?(?:\d(?:[\d.,']| (?=\d{3}\b))*|[.,]\d+)(?:[eE][-+]?\d{1,3}(?!\d))?", re.ASCII
)
"""Anything that might be a number. `Notation.number` decides."""

_PLAIN = re.compile(r"\d{1,15}(?:\.\d\d?)?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_EITHER_IN_TEXT = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")
_ENOUGH = 3
"""Fewer figures than this with one decimal mark may be slips of the keyboard."""
_SETTLE = 'set decimal = "." or "," in a profile'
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


def _showing(text: str, mark: str) -> list[str]:
    """A few of the figures that make sense only with this decimal mark."""
    figures = (found[0] for found in NUMBER.finditer(text if mark in text else ""))
    sure = (figure for figure in figures if mark in figure[:-1] and [*_marks(figure)] == [mark])
    return list(islice(sure, _ENOUGH))


class Writing(NamedTuple):
    """What a file's container tells about its figures."""

    separator: str = ""
    """Between the fields of a text file."""
    stored: frozenset[str] = frozenset()
    """Figures that a workbook holds as numbers, so that their point is a decimal point."""

    @classmethod
    def of_workbook(cls, numbers: Iterable[str]) -> "Writing":
        return cls(stored=frozenset(n.lstrip("-") for n in numbers if _EITHER.fullmatch(n)))


@dataclass(frozen=True)
class Notation:
    """How a file means the figures that could be read both ways, such as `1,250`."""

    mark: str | None = "."
    """The decimal mark, or None when the file cannot settle it."""
    stored: frozenset[str] = frozenset()
    """Figures whose point is a decimal point, whatever the mark."""
    doubt: str = ""
    """A warning, when the mark rests on little."""

    @classmethod
    def of(
        cls, cells: Iterable[str], writing: Writing, mark: str | None, wording: Iterable[str]
    ) -> "Notation":
        """Go by the decimal `mark` given, or else by figures that read one way only, like `0,5`.

        Semicolons between the fields, or French in the file's `wording`, suggest a decimal comma.
        """
        text = "" if mark else "\n".join(cells)
        if not (either := sorted(set(_EITHER_IN_TEXT.findall(text)) - writing.stored)):
            return cls(mark or ".", writing.stored)
        points, commas = _showing(text, "."), _showing(text, ",")
        is_french = any(mentions(word, "french") for word in wording)
        expects_comma = is_french or writing.separator == ";"
        is_thin = len(points + commas) < _ENOUGH
        if commas:
            if points or (is_thin and writing.separator == "," and not is_french):
                return cls(None, writing.stored)
            mark, is_doubtful = ",", not expects_comma and (is_thin or writing.separator == ",")
        elif points or not expects_comma:
            either = [figure for figure in either if "," in figure]
            mark, is_doubtful = ".", is_french or (expects_comma and is_thin)
        else:  # French never groups digits with a point, but other users of semicolons do.
            sure = (figure for figure in either if "." in figure and writing.separator != ";")
            return cls(None, writing.stored.union(sure))
        notation = cls(mark, writing.stored)
        if not (is_doubtful and either):
            return notation
        doubt = (
            f'figures such as "{either[0]}" were read as {notation.number(either[0])}, going by '
            f'"{(points + commas)[0]}"; if that is wrong, {_SETTLE}'
        )
        return cls(mark, writing.stored, doubt)

    def number(self, figure: str) -> Decimal:
        """The value of something that `NUMBER` matches."""
        if figure.lstrip("-+") in self.stored or _PLAIN.fullmatch(figure):
            return Decimal(figure)
        if either := _EITHER.fullmatch(figure):
            if (mark := self.mark) is None:
                raise UnsettledError(
                    f'"{figure}" could be {figure.replace(either[1], "")} or a thousandth of '
                    f"that, and the file does not settle it; {_SETTLE}"
                )
        elif not (mark := next(_marks(figure), "")):
            raise InputError(f'"{figure}" is not a number')
        number = Decimal(figure.translate(_AS_PLAIN[mark]))
        return Decimal(format(number, "f")) if "e" in figure or "E" in figure else number
