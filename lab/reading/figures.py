"""Numbers as people write them: `1,250.5`, `1 250,5`, `1.250,5` and `1.2505E3` are one number."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from lab.problems import InputError
from lab.reading.request import UnsettledError

NUMBER = re.compile(
    r"[-+]?(?:\d(?:[\d.,']| (?=\d{3}\b))*|[.,]\d+)(?:[eE][-+]?\d{1,3}(?!\d))?", re.ASCII
)
"""Anything that might be a number. `Notation.number` decides."""

_LOOK_ALIKES = {0xFF01 + n: 0x21 + n for n in range(94)} | str.maketrans("−–’", "--'")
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


def with_plain_digits(text: str) -> str:
    """Text with full-width characters and typographic minus signs as their plain forms."""
    return text if text.isascii() else text.translate(_LOOK_ALIKES)


def _marks(figure: str) -> Iterator[str]:
    """The decimal marks with which a figure makes sense."""
    return (mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(figure))


def _shows_mark(text: str, mark: str) -> bool:
    figures = (found[0] for found in NUMBER.finditer(text))
    return any(mark in figure[:-1] and [*_marks(figure)] == [mark] for figure in figures)


@dataclass(frozen=True)
class Notation:
    """How a file means the figures that could be read both ways, such as `1,250`."""

    point_is_decimal: bool | None = True
    comma_is_decimal: bool | None = False
    """None, for either, when the file cannot settle it."""

    @classmethod
    def of(cls, cells: Iterable[str], separator: str, mark: str | None = None) -> "Notation":
        """Go by the decimal `mark` given, or else by figures that read one way only, like `0,5`."""
        if mark is None:
            text = "\n".join(cells)
            seen = [mark for mark in ".," if mark in text and _shows_mark(text, mark)]
            # Semicolons are what spreadsheets write where the comma is the decimal mark.
            seen = seen or ([] if separator == ";" else ["."])
            mark = seen[0] if len(seen) == 1 else None
        point, comma = (None, None) if mark is None else (mark == ".", mark == ",")
        # A workbook has no separator, and its numbers always arrive with a decimal point.
        return cls(point if separator else True, comma)

    def number(self, figure: str) -> Decimal:
        """The value of something that `NUMBER` matches."""
        if _PLAIN.fullmatch(figure):
            return Decimal(figure)
        if either := _EITHER.fullmatch(figure):
            is_decimal = self.point_is_decimal if either[1] == "." else self.comma_is_decimal
            if is_decimal is None:
                raise UnsettledError(
                    f'"{figure}" could be {figure.replace(either[1], "")} or a thousandth of '
                    'that, and the file does not settle it; set decimal = "." or "," in a profile'
                )
            mark = either[1] if is_decimal else ".,".replace(either[1], "")
        elif not (mark := next(_marks(figure), "")):
            raise InputError(f'"{figure}" is not a number')
        number = Decimal(figure.translate(_AS_PLAIN[mark]))
        return Decimal(format(number, "f")) if "e" in figure or "E" in figure else number
