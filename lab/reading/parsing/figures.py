"""Numbers as people write them: `1,250.5`, `1 250,5`, `1.250,5` and `1.2505E3` are one number."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from lab.common.problems import InputError
from lab.reading.request import UnsettledError
from lab.vocabulary import mentions

NUMBER = re.compile(
    r"[-+]?(?:\d(?:[\d.,']| (?=\d{3}\b))*|[.,]\d+)(?:[eE][-+]?\d{1,3}(?!\d))?", re.ASCII
)
"""Anything that might be a number. `Notation.number` decides.

>>> all(map(NUMBER.fullmatch, ["-1 250,5", "1'250", ".5", "1.2E-3", "1.2.3"]))
True
"""

_PLAIN = re.compile(r"\d{1,15}(?:\.\d\d?)?", re.ASCII)
"""A figure that means the same in any file, such as `800` or `7.25`."""
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
"""A figure whose mark may be a decimal one or may group thousands, such as `1,250`."""
_EITHER_IN_TEXT = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")
"""The same, among other text.

>>> _EITHER_IN_TEXT.findall("<1,250 0.125 1,250.5")
['1,250']
"""
_ENOUGH = 3
"""Fewer figures than this with one decimal mark may be slips of the keyboard."""
_LONGEST = 60
"""No figure that is written out with sense has more characters."""
_SETTLE = 'set decimal = "." or "," in a profile'


def _written_with(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d{{0,20}}|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}}){{1,5}})"  # 1250, 1 250
    decimals = rf"(?:[{mark}]\d{{0,30}})?"
    exponent = r"(?:[eE][-+]?0?\d\d?)?"  # E-03
    return re.compile(f"[-+]?{whole}{decimals}{exponent}")


_WITH_MARK = {".": _written_with(".", group=","), ",": _written_with(",", group=".")}
_AS_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


def _marks(figure: str) -> Iterator[str]:
    """The decimal marks with which a figure makes sense.

    >>> list(_marks("1.250,5")), list(_marks("1,250")), list(_marks("1.2.3"))
    ([','], ['.', ','], [])
    """
    return (mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(figure))


def _showing(text: str, mark: str) -> list[str]:
    """A few of the figures that make sense only with this decimal mark.

    >>> _showing("1,250 12,5 0,125", ",")
    ['12,5', '0,125']
    """
    if mark not in text:
        return []
    figures = (found[0] for found in NUMBER.finditer(text))
    sure = (figure for figure in figures if mark in figure[:-1] and [*_marks(figure)] == [mark])
    return list(islice(sure, _ENOUGH))


class _MarkClues(NamedTuple):
    """What a file shows about its decimal mark."""

    points: list[str]
    """Figures that need a decimal point, such as `12.5`."""
    commas: list[str]
    """Figures that need a decimal comma, such as `12,5`."""
    separator: str
    is_french: bool

    @property
    def expects_comma(self) -> bool:
        return self.is_french or self.separator == ";"

    @property
    def are_few(self) -> bool:
        return len(self.points) + len(self.commas) < _ENOUGH

    def mark(self) -> str | None:
        if self.commas:
            may_be_slips = self.are_few and self.separator == "," and not self.is_french
            return None if self.points or may_be_slips else ","
        return "." if self.points or not self.expects_comma else None

    def is_surprising(self, mark: str) -> bool:
        if mark == ",":
            return not self.expects_comma and (self.are_few or self.separator == ",")
        return self.is_french or (self.expects_comma and self.are_few)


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
    is_french: bool = False

    @classmethod
    def of(
        cls, cells: Iterable[str], writing: Writing, mark: str | None, wording: Iterable[str]
    ) -> "Notation":
        """Go by the decimal `mark` given, or else by figures that read one way only, like `0,5`.

        Semicolons between the fields, or French in the file's `wording`, suggest a decimal comma.

        >>> Notation.of(["1,250"], Writing(","), None, ["Result"]).mark
        '.'
        >>> Notation.of(["1,250", "0,5"], Writing(";"), None, ["Result"]).mark
        ','
        >>> print(Notation.of(["1,250"], Writing(","), None, ["Résultat"]).mark)
        None
        """
        is_french = any(mentions(word, "french") for word in wording)
        found = cls(mark, writing.stored) if mark else cls._shown_by(cells, writing, is_french)
        return replace(found, is_french=is_french)

    @classmethod
    def _shown_by(cls, cells: Iterable[str], writing: Writing, is_french: bool) -> "Notation":
        text = "\n".join(cells)
        either = sorted(set(_EITHER_IN_TEXT.findall(text)) - writing.stored)
        if not either:
            return cls(".", writing.stored)
        clues = _MarkClues(
            points=_showing(text, "."),
            commas=_showing(text, ","),
            separator=writing.separator,
            is_french=is_french,
        )
        if mark := clues.mark():
            return cls(mark, writing.stored)._with_doubt(clues, either)
        if clues.commas or writing.separator == ";":
            return cls(None, writing.stored)
        # French never groups digits with a point, but other users of semicolons do.
        return cls(None, writing.stored.union(figure for figure in either if "." in figure))

    def _with_doubt(self, clues: _MarkClues, either: list[str]) -> "Notation":
        """Add a warning, if the mark is a surprise and one of the figures hangs on it."""
        if self.mark == ".":
            either = [figure for figure in either if "," in figure]
        if not (either and self.mark and clues.is_surprising(self.mark)):
            return self
        doubt = (
            f'figures such as "{either[0]}" were read as {self.number(either[0])}, going by '
            f'"{(clues.points + clues.commas)[0]}"; if that is wrong, {_SETTLE}'
        )
        return replace(self, doubt=doubt)

    def number(self, figure: str) -> Decimal:
        """The value of something that `NUMBER` matches."""
        if _PLAIN.fullmatch(figure):  # Speed: saves 55 ms.
            return Decimal(figure)
        if len(figure) > _LONGEST:
            raise InputError(
                f'"{figure[:20]}…" is too long to be a figure: it has {len(figure):,} characters, '
                f"and may have {_LONGEST}"
            )
        if figure.lstrip("-+") in self.stored:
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
