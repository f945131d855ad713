"""The unit inside a heading, such as the `ug/L` of `Zinc (ug/L)`, with any multiplier."""

import re
from collections.abc import Iterator

from lab.analytes import ANALYTES
from lab.bases import split_basis
from lab.common.text import narrowed, words
from lab.multipliers import prefixed, split_around_unit, split_multiplier
from lab.spellings import match
from lab.units import POSSIBLE, Dimension, is_unit, other_unit

LONGEST_NAME = 200

_PIECE = re.compile(r"[^\s_.,;:()\[\]{}]+")
"""A stretch of a heading that a unit may start or end with.

>>> _PIECE.findall("Zinc_total (ug/L)")
['Zinc', 'total', 'ug/L']
"""
_BRACKETED_BASIS = re.compile(r"(?<=g) ?\((\w{1,6})\)(?=/)")
"""As French labs write it: the `(O2)` of `mg(O2)/L`."""
_GLUED = re.compile(r"(?<=[A-Z\d])(?=[mµu]g/[Ll]\b)")
"""Where a space is missing in `TSSmg/L`."""


def _unit_spans(text: str) -> Iterator[tuple[int, int]]:
    """Every run of up to four pieces of the text, the longest and the last first."""
    pieces = list(_PIECE.finditer(text))
    for length in (4, 3, 2, 1):
        for first in reversed(range(len(pieces) - length + 1)):
            yield pieces[first].start(), pieces[first + length - 1].end()


def _is_its_unit(spelling: str, name: str) -> bool:
    """`deg C` is a unit only beside a temperature, `SU` beside a pH, and `CU` beside a colour."""
    if not any(is_unit(spelling, dimension) for dimension in POSSIBLE):
        return False
    key = match(name, False)[0]
    return bool(key) and is_unit(spelling, ANALYTES[key].dimension)


def _trimmed(name: str) -> str:
    """Without what parted it from its unit. Initials keep their last point.

    >>> _trimmed("Zinc, "), _trimmed("Temp. "), _trimmed("S.S. ")
    ('Zinc', 'Temp', 'S.S.')
    """
    name = " ".join(name.split()).strip(" ,_-.")
    return f"{name}." if re.search(r"\b[A-Za-z]\.[A-Za-z]$", name) else name


def heading_parts(heading: str) -> tuple[str, str, str]:
    """A heading's name, its unit, and the multiplier of that unit."""
    text = _GLUED.sub(" ", _BRACKETED_BASIS.sub(r" \1", narrowed(heading)))
    for start, end in _unit_spans(text[:LONGEST_NAME]):
        spelling, rest = text[start:end], f"{text[:start]} {text[end:]}"
        bare = split_basis(spelling, in_unit=True)[0]
        if is_unit(bare, Dimension.CONCENTRATION) or other_unit(bare):
            found = bool(words(rest))
        elif spelling in ("of", "Of", "OF"):  # The word, and not oF for degrees Fahrenheit.
            found = False
        else:
            found = _is_its_unit(spelling, rest)
        if found:
            rest, multiplier = split_around_unit(text[:start], text[end:])
            rest = re.sub(r"[(\[][\s.]*[)\]]", "", rest)  # The `( )` that the unit leaves.
            return _trimmed(rest), spelling, multiplier
    return heading, "", ""


def split_unit(heading: str) -> tuple[str, str]:
    """A heading and the unit inside it: `Zinc (ug/L)` is `Zinc` and `ug/L`.

    >>> split_unit("Zinc (ug/L), total"), split_unit("Temp deg C"), split_unit("Vitamin C")
    (('Zinc , total', 'ug/L'), ('Temp', 'deg C'), ('Vitamin C', ''))
    >>> split_unit("BOD (mg/L x1000)")
    ('BOD', 'x1000 mg/L')
    """
    name, spelling, multiplier = heading_parts(heading)
    return name, prefixed(multiplier, spelling)


def multiplier_in(heading: str) -> str:
    """A heading's multiplier, with or without a unit beside it.

    >>> multiplier_in("Result (thousand mg/L)"), multiplier_in("Result (x1000)")
    ('thousand', 'x1000')
    """
    name, _, multiplier = heading_parts(heading)
    return multiplier or split_multiplier(narrowed(name))[1]


def multiplier_above(title: str) -> str:
    """The same for a title or a group, where it has to be alone, in brackets or beside a unit.

    >>> [multiplier_above(title) for title in ("Metals (x1000)", "Call 555-0100 x1000", "1000")]
    ['x1000', '', '']
    """
    if beside_unit := heading_parts(title)[2]:
        return beside_unit
    rest, multiplier = split_multiplier(narrowed(title))
    if not words(rest):
        return "" if multiplier.isdigit() else multiplier
    return split_multiplier("".join(re.findall(r"[(\[].*?[)\]]", narrowed(title))))[1]
