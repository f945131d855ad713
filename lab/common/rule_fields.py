"""The kinds of value that rule files hold, each read exactly and with its unit."""

import re
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, ValidationInfo

from lab.common.numbers import FIGURE, figure
from lab.common.problems import InputError
from lab.own_analytes import own_analytes_in
from lab.units import Dimension, measure


def percentage(text: object) -> Fraction:
    """Read "10%" as one tenth. The sign is required, because 0.1 could mean either."""
    found = re.fullmatch(rf"\s*(-?)({FIGURE})\s*%\s*", str(text))
    if not found:
        raise InputError(f'"{text}" is not a percentage, such as "2.5%"')
    return Fraction(figure(found[2])) / (-100 if found[1] else 100)


def share_of_whole(text: object) -> Fraction:
    """Read a percentage from 0% to 100%."""
    if not 0 <= (share := percentage(text)) <= 1:
        raise InputError(f'"{text}" is not between 0% and 100%')
    return share


def _analyte(key: str, info: ValidationInfo) -> str:
    return own_analytes_in(info).resolve(key)


def shaped(pattern: str, expected: str) -> AfterValidator:
    """A check on text, which says in words what it expects."""

    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise InputError(f'"{text}" should be {expected}')
        return text

    return AfterValidator(check)


def _not_a_number(value: object) -> object:
    # pydantic would take a bare year for a count of seconds since 1970.
    if isinstance(value, int | Decimal | datetime):
        raise InputError("should be a date, such as 2025-03-01")
    return value


AnalyteKey = Annotated[str, AfterValidator(_analyte)]
"""A key of the catalogue or of the file's own `[analytes]`; see `lab.own_analytes`."""
Concentration = Annotated[
    Fraction, PlainValidator(lambda text: measure(str(text), Dimension.CONCENTRATION))
]
Volume = Annotated[Fraction, PlainValidator(lambda text: measure(str(text), Dimension.VOLUME))]
Share = Annotated[Fraction, PlainValidator(share_of_whole)]
Factor = Annotated[Decimal, Field(gt=0, le=10**6, decimal_places=12)]
Money = Annotated[Decimal, Field(ge=0, le=10**9, decimal_places=2)]
Day = Annotated[
    date, BeforeValidator(_not_a_number), Field(ge=date(1900, 1, 1), le=date(2199, 12, 31))
]
Words = Annotated[str, Field(min_length=1)]
Name = Annotated[str, shaped(r"[A-Za-z0-9][A-Za-z0-9_-]*", "one word of letters, digits, - and _")]
