"""Reading a fact's value as it was typed."""

import re
from collections.abc import Callable
from fractions import Fraction

from lab import InputError, volume
from lab.common.numbers import figure
from lab.common.periods import Period
from lab.common.rule_fields import share_of_whole
from lab.units import Dimension
from surcharge.arithmetic.figures import FigureUnit, read_figure
from surcharge.arithmetic.measures import in_words
from surcharge.rates import parse_rate


def exact_volume(text: str) -> Fraction:
    """A volume that may be written as a fraction, as in "20/6 m3", so that a mean stays exact."""
    if found := re.fullmatch(r"(\d{1,40})/([1-9]\d{0,39})\s*(\D.*)", text):
        top, bottom, unit = found.groups()
        return Fraction(int(top), int(bottom)) * volume(f"1 {unit}")
    return volume(text)


def _credit(text: str) -> Callable[[Fraction], Fraction]:
    """From the metered volume to the cubic metres credited."""
    if "%" not in text:
        fixed = exact_volume(text)
        return lambda _metered: fixed
    share = share_of_whole(text)
    return lambda metered: metered * share


def number_in(unit: FigureUnit, text: str) -> Fraction:
    """For a fact in mg/L, "400", "400 mg/L" and "0.4 g/L" are all 400."""
    given = read_figure(text)
    if not (given.unit.words or given.unit.sign):
        return Fraction(figure(text))
    if given.measure != unit.measure:
        raise InputError(f'"{text}" is {in_words(given.measure)}, not {in_words(unit.measure)}')
    if given.unit.sign not in ("$", unit.sign):
        raise InputError(f'"{text}" should be in {unit.sign}, as the tariff has it')
    if (number := (given.value - unit.offset) / unit.size) < 0:
        raise InputError(f'"{text}" is below zero')
    return number


READERS: dict[str, Callable[[str], object]] = {
    "number": lambda text: Fraction(figure(text)),
    "volume": exact_volume,
    "rate": lambda text: parse_rate(text, Dimension.VOLUME),
    "period": Period.parse,
    "credit": _credit,
}
