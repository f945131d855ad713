"""What a result's cell says, together with the flags and the detection limit beside it."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from lab.bases import split_basis
from lab.problems import InputError
from lab.reading.parsing.figures import NUMBER, Notation
from lab.records import Qualifier
from lab.text import narrowed, words
from lab.units import Dimension, is_unit, other_unit
from lab.vocabulary import says

SEVERAL = "|"
"""Between the cells of several columns that have one role."""

_FOOTNOTE = re.compile(
    r"(?<=.)\s*(?:\[[<>]?[A-D](?:-[A-D])?\]|(?:±|\+/-) ?[\d.,]+"  # A guideline, or an uncertainty.
    r"|\*+|(?<=\d) ?\(\d\)|[†‡]+|(?<!10)(?:\^\d|[¹²³⁴]))$"
)
_AROUND_A_NUMBER = re.compile(r"[\w\s<>≤≥=~≈@.,:*(\[]*#[\w\s,()\[\]]*")
_BLANK = re.compile(r"[-–—_*?./\s]*")
_SIGNS: dict[Qualifier, str] = {"<": "<≤", ">": ">≥"}


class Marks(NamedTuple):
    """What flags say about a value."""

    sign: Qualifier = ""
    estimated: bool = False
    trace: bool = False
    """Found, but below the limit of measurement."""
    absent: bool = False
    """Not sampled or not reported."""
    unknown: tuple[str, ...] = ()

    def __or__(self, other: "Marks") -> "Marks":
        if {self.sign, other.sign} == {"<", ">"}:
            raise InputError("the result is marked both below and above a limit")
        return Marks(
            self.sign or other.sign,
            self.estimated or other.estimated,
            self.trace or other.trace,
            self.absent or other.absent,
            self.unknown + other.unknown,
        )


UNMARKED = Marks()


class ParsedValue(NamedTuple):
    """One cell of a result."""

    number: Decimal | None = None
    marks: Marks = UNMARKED
    unit: str = ""
    unreadable: str = ""
    """The text, when it is neither a number nor a known word."""


def _mark(flag: str) -> Marks | None:
    if says(flag, "trace"):
        return Marks(estimated=True, trace=True)
    if says(flag, "below"):
        return Marks("<")
    if says(flag, "above"):
        return Marks(">")
    if says(flag, "estimated"):
        return Marks(estimated=True)
    if not words(flag) or says(flag, "harmless") or says(flag, "limit_name"):
        return UNMARKED
    return Marks(absent=True) if says(flag, "no_result") else None


@lru_cache(maxsize=10_000)
def read_flags(text: str) -> Marks:
    """Read flags such as `<`, `U`, `GR,J,LP` or `Not Detected`."""
    marks = Marks(estimated="~" in text or "≈" in text)
    for sign, symbols in _SIGNS.items():
        if any(symbol in text for symbol in symbols):
            marks |= Marks(sign)
    for phrase in re.split(r"[,;|]", text):
        for flag in [phrase] if _mark(phrase) else words(phrase).split():
            marks |= _mark(flag) or Marks(unknown=(flag.upper(),))
    return marks


@lru_cache(maxsize=10_000)
def is_any_unit(text: str) -> bool:
    """Whether a cell is a unit that a result could have."""
    bare = split_basis(text.strip("()[]"), in_unit=True)[0]
    if says(bare, "no_result") or words(bare) in ("", "unit", "units", "unites"):
        return bare == "%"
    dimensions = (Dimension.CONCENTRATION, Dimension.TEMPERATURE, Dimension.PH)
    return any(is_unit(bare, dimension) for dimension in dimensions) or bool(other_unit(bare))


def parse_value(text: str, notation: Notation) -> ParsedValue:
    """Read a cell such as `800`, `< 0,5`, `ND`, `0.5 U`, `12 mg/L` or `----`."""
    if NUMBER.fullmatch(text):
        return ParsedValue(notation.number(text))
    if _BLANK.fullmatch(text) or says(text, "no_result"):
        return ParsedValue()
    plain = _FOOTNOTE.sub("", narrowed(text))
    found = NUMBER.search(plain)
    before, after = (plain[: found.start()], plain[found.end() :].strip()) if found else (plain, "")
    unit = after if is_any_unit(after) else ""
    after = "" if unit else after
    marks = read_flags(f"{before},{after}")
    if found:  # Anything else makes it a range, a price, a ratio or an accountant's minus.
        clear = bool(_AROUND_A_NUMBER.fullmatch(f"{before}#{after}")) and before != "("
    else:
        clear = marks != UNMARKED
    if marks.unknown or (found and marks.absent) or not clear:
        return ParsedValue(unreadable=text)
    return ParsedValue(notation.number(found[0]) if found else None, marks, unit)


@lru_cache(maxsize=10_000)
def looks_like_value(text: str) -> bool:
    """Whether a cell holds a number or a non-detect."""
    try:
        entry = parse_value(text, Notation())
    except InputError:
        return False
    return entry.number is not None or entry.marks != UNMARKED
