"""How far a tariff's rates move, so that a slipped digit or unit can be caught."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from lab import InputError
from lab.units import Dimension
from surcharge.arithmetic.measures import Measure
from surcharge.rates import Counted, parse_rate
from surcharge.tariff import Tariff, Version

_IN_A_MONTH: dict[str, Fraction] = {
    Counted.DAY: Fraction(365, 12),
    Counted.QUARTER: Fraction(1, 3),
    Counted.YEAR: Fraction(1, 12),
}


class RateChange(NamedTuple):
    name: str
    start: date
    before: str | None
    """None for a rate that takes the place of no other."""
    after: str
    price: Fraction
    """For each kilogram, cubic metre, month or axle. Zero for a figure of steps."""
    times: Fraction | None
    """How many times the one before it is. None where they cannot be compared."""


def rate_changes(tariff: Tariff, replaced: Tariff | None) -> Iterator[RateChange]:
    """Each rate that differs from the one that applied until now.

    That is the replaced tariff's for the same day or, with none, that of the version before.
    """
    previous: Version | None = None
    for version in tariff.versions:
        applied = replaced.version_on(version.start) if replaced else previous
        for name, rate in version.rules.rates.items():
            before = applied.rates.get(name) if applied else None
            if rate == before or (previous and rate == previous.rates.get(name)):
                continue
            size, measure = _size(version.rules, name)
            was, was_measure = _size(applied, name) if applied and before else (0, None)
            is_comparable = size and was and measure == was_measure
            yield RateChange(
                name=name,
                start=version.start,
                before=before,
                after=rate,
                price=size if measure is None else Fraction(0),
                times=size / was if is_comparable else None,
            )
        previous = version.rules


def share_changed(name: str, before: Version, after: Version) -> Fraction | None:
    """A tenth, for a rate that went from `1 $/kg` to `1,100 $/t`. None if it is new, or was 0."""
    if name not in before.rates or name not in after.rates:
        return None
    (was, was_measure), (size, measure) = _size(before, name), _size(after, name)
    return size / was - 1 if was and measure == was_measure else None


def _size(version: Version, name: str) -> tuple[Fraction, Measure | None]:
    """A rate as one number. That of steps comes with what it measures."""
    if figure := version.figures.get(name):
        return abs(figure.value), figure.measure
    return _price(version.rates[name]), None


def _price(text: str) -> Fraction:
    for dimension in (Dimension.MASS, Dimension.VOLUME):
        with suppress(InputError):
            rate = parse_rate(text, dimension)
            return rate.exact / rate.size
    rate = parse_rate(text)
    return rate.exact * _IN_A_MONTH.get(rate.per, 1)
