"""Exact numbers: rounding them once, and writing them for people."""

import re
from decimal import Context, Decimal
from fractions import Fraction

from lab.common.problems import InputError

Number = Fraction | Decimal | int

EXACT = Context(prec=200)
"""Wide enough that sums of measured values are never rounded."""

FIGURE = r"(?:[1-9]\d{0,2}(?:,\d{3}){1,5}|\d{1,18})(?:\.\d{1,18})?|\.\d{1,18}"
"""A figure as it is written in a rule file or an option: 1000, 1,000 or 0.5."""


def figure(text: str) -> Decimal:
    """Read a figure that is zero or more, with a decimal point and optional thousands commas."""
    if not re.fullmatch(FIGURE, text.strip()):
        raise InputError(f'"{text}" is not a number of zero or more, such as 2 or 1250.5')
    return Decimal(text.replace(",", ""))


def rounded(number: Number, places: int) -> Decimal:
    """Round half up (away from zero), straight from the exact value."""
    top, bottom = number.as_integer_ratio()
    units = (2 * abs(top) * 10**places + bottom) // (2 * bottom)
    return Decimal(units if top >= 0 else -units).scaleb(-places, EXACT)


def plain(number: Number, places: int = 9, *, commas: bool = False) -> str:
    """Write a number to at most `places` decimals, with no exponent or trailing zeros."""
    text = format(rounded(number, places), ",f" if commas else "f")
    return text.rstrip("0").rstrip(".") if places else text


def digits(number: Decimal) -> str:
    """Write a decimal with just the digits that it has, and no exponent."""
    text = str(number)  # Speed: nearly always the same as a format, and saves 45 ms in 200,000.
    return format(number, "f") if "E" in text else text


def as_decimal(number: Fraction) -> Decimal:
    """The same number as a decimal: exact when it ends, and to 24 places when it recurs."""
    return Decimal(plain(number, 24))
