"""What a result's cell says, together with the flags and the detection limit beside it."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from lab.bases import split_basis
from lab.common.problems import InputError
from lab.common.text import narrowed, words
from lab.reading.parsing.figures import NUMBER, Notation
from lab.reading.parsing.formulas import NO_VALUE, UNCALCULATED
from lab.records import Qualifier
from lab.units import Dimension, is_unit, other_unit
from lab.vocabulary import says

SEVERAL = "|"
"""Between the cells of several columns that have one role."""

_FOOTNOTE = re.compile(
    r"(?<=.)\s*(?:"
    r"\[[<>]?[A-D](?:-[A-D])?\]"  # A guideline's class.
    r"|(?:±|\+/-) ?[\d.,]+"  # An uncertainty.
    r"|\*+|(?<=\d) ?\(\d\)|[†‡]+"
    r"|(?<!10)(?:\^\d|[¹²³⁴])"  # After 10, it may be a power.
    r")$"
)
"""A note at the end of a value.

>>> [_FOOTNOTE.sub("", text) for text in ("8 [A-B]", "8 ± 0.4", "8*", "8 (1)", "8†", "8²", "10²")]
['8', '8', '8', '8', '8', '8', '10²']
"""
_AROUND_A_NUMBER = re.compile(r"[\w\s<>≤≥=~≈@.,:*(\[]*#[\w\s,()\[\]]*")
"""What may stand around a value, here `#`. Not a range, a price or an accountant's minus.

>>> [bool(_AROUND_A_NUMBER.fullmatch(text)) for text in ("<#J", "ND (#)", "#-10", "$#", "#-")]
[True, True, False, False, False]
"""
_BLANK = re.compile(r"[-–—_*?./\s]*")
"""A cell that only holds the place of a value, such as `----` or `?`."""
_ASTERISKS = re.compile(r"[*†‡]+$")
"""A mark that sends the reader to a lab's footnote, as in `8*`."""
_N_D = re.compile(r"n ?[./] ?d\.?", re.IGNORECASE)
"""In French, "non détecté", but as often "non déterminé" or "non disponible".

>>> [bool(_N_D.fullmatch(text)) for text in ("n.d.", "N/D", "ND")]
[True, True, False]
"""
_LONGEST = 200
"""No value has more characters, with all its flags and its unit."""
_REMARKED = {
    "held_too_long": "past its holding time",
    "found_in_blank": "also found in the blank",
}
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
    unquantified: bool = False
    """Its `<` says only that it is below the limit of quantitation, and not that none was found."""
    remarks: tuple[str, ...] = ()

    @property
    def is_censored(self) -> bool:
        """Whether the value is known only to be past some limit."""
        return bool(self.sign) or self.trace

    def __or__(self, other: "Marks") -> "Marks":
        if {self.sign, other.sign} == {"<", ">"}:
            raise InputError("the result is marked both below and above a limit")
        signed = [marks for marks in (self, other) if marks.sign]
        return Marks(
            sign=self.sign or other.sign,
            estimated=self.estimated or other.estimated,
            trace=self.trace or other.trace,
            absent=self.absent or other.absent,
            unknown=self.unknown + other.unknown,
            unquantified=bool(signed) and all(marks.unquantified for marks in signed),
            remarks=tuple(dict.fromkeys(self.remarks + other.remarks)),
        )


UNMARKED = Marks()


class ParsedValue(NamedTuple):
    """One cell of a result."""

    number: Decimal | None = None
    marks: Marks = UNMARKED
    unit: str = ""
    unreadable: str = ""
    """The text, when it is neither a number nor a known word."""
    ambiguous: str = ""
    """The text, when it may mean either a non-detect or no result."""


def _remarks(flag: str) -> tuple[str, ...]:
    """What is worth keeping of a flag, besides its effect on the value.

    >>> _remarks("JB"), _remarks("J")
    (('flagged "JB" (also found in the blank)',), ())
    """
    if meanings := [meaning for topic, meaning in _REMARKED.items() if says(flag, topic)]:
        return (f'flagged "{words(flag).upper()}" ({", and ".join(meanings)})',)
    return (f'flagged "{flag.strip()}"',) if _ASTERISKS.fullmatch(flag.strip()) else ()


def _mark(flag: str) -> Marks | None:
    """What one flag says, or None if it is not known. The points of `R.L.` do not matter."""
    effect = _effect(flag) or _effect(flag.replace(".", ""))
    if remarks := _remarks(flag):
        return (effect or UNMARKED)._replace(remarks=remarks)
    return effect


def _effect(flag: str) -> Marks | None:
    if says(flag, "present_unquantified"):
        return Marks("<", estimated=True, unquantified=True)
    if says(flag, "unquantified"):
        return Marks("<", unquantified=True)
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


@lru_cache(maxsize=10_000)  # Speed: saves 400 ms where the table has a column of flags.
def read_flags(text: str) -> Marks:
    """Read flags such as `<`, `U`, `GR,J,LP` or `Not Detected`.

    >>> read_flags("Not Detected").sign, read_flags("GR,J,LP").estimated, read_flags("U zz").unknown
    ('<', True, ('ZZ',))
    """
    marks = Marks(estimated="~" in text or "≈" in text)
    for sign, symbols in _SIGNS.items():
        if any(symbol in text for symbol in symbols):
            marks |= Marks(sign)
    for phrase in re.split(r"[,;|]", text):
        flags = [phrase] if _mark(phrase) else words(phrase).split()
        for flag in flags:
            marks |= _mark(flag) or Marks(
                unknown=(flag.upper(),), remarks=(f'flagged "{phrase.strip()}" (not a known flag)',)
            )
    return marks


@lru_cache(maxsize=10_000)  # Speed: saves 50 ms on certificates.
def is_any_unit(text: str) -> bool:
    """Whether a cell is a unit that a result could have.

    >>> [is_any_unit(text) for text in ("(mg/L as N)", "NTU", "%", "n/a", "Units")]
    [True, True, True, False, False]
    """
    bare = split_basis(text.strip("()[]"), in_unit=True)[0]
    if says(bare, "no_result") or words(bare) in ("", "unit", "units", "unites"):
        return bare == "%"
    dimensions = (Dimension.CONCENTRATION, Dimension.TEMPERATURE, Dimension.PH)
    return any(is_unit(bare, dimension) for dimension in dimensions) or bool(other_unit(bare))


def _without_number(text: str, plain: str) -> ParsedValue:
    """A cell such as `ND` or `Trace`."""
    marks = read_flags(plain)
    if marks.unknown or marks._replace(remarks=()) == UNMARKED:
        return ParsedValue(unreadable=text)
    return ParsedValue(marks=marks)


def parse_value(text: str, notation: Notation) -> ParsedValue:
    """Read a cell such as `800`, `< 0,5`, `ND`, `0.5 U`, `12 mg/L` or `----`.

    >>> value = parse_value("< 0,5 mg/L", Notation())
    >>> value.marks.sign, value.number, value.unit
    ('<', Decimal('0.5'), 'mg/L')
    """
    if NUMBER.fullmatch(text):  # Speed: saves 115 ms.
        return ParsedValue(notation.number(text))
    if text == UNCALCULATED:
        raise InputError(NO_VALUE)
    if len(text) > _LONGEST:
        return ParsedValue(unreadable=f"{text[:20]}…")
    if _BLANK.fullmatch(text) or says(text, "no_result"):
        return ParsedValue()
    if notation.is_french and _N_D.fullmatch(text):
        return ParsedValue(marks=Marks("<"), ambiguous=text)
    plain = _FOOTNOTE.sub("", narrowed(text))
    found = NUMBER.search(plain)
    if not found:
        return _without_number(text, plain)
    before, after, unit = plain[: found.start()], plain[found.end() :].strip(), ""
    if is_any_unit(after):
        after, unit = "", after
    footnote = _ASTERISKS.search(text)
    marks = read_flags(f"{before},{after},{footnote[0] if footnote else ''}")
    is_negative = before == "("  # As accountants write it: (5).
    is_one_number = _AROUND_A_NUMBER.fullmatch(f"{before}#{after}")
    if marks.unknown or marks.absent or is_negative or not is_one_number:
        return ParsedValue(unreadable=text)
    return ParsedValue(number=notation.number(found[0]), marks=marks, unit=unit)


def looks_like_value(text: str) -> bool:
    """Whether a cell holds a number or a non-detect.

    >>> [looks_like_value(text) for text in ("<5", "ND", "5-10", "n/a")]
    [True, True, False, False]
    """
    try:
        entry = parse_value(text, Notation())
    except InputError:
        return False
    return entry.number is not None or entry.marks != UNMARKED
