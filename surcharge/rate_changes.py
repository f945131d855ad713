"""How far a tariff's rates move, so that a slipped digit or unit can be caught."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from lab import InputError
from lab.units import Dimension
from surcharge.rates import Counted, parse_rate
from surcharge.tariff import Tariff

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

    @property
    def price(self) -> Fraction:
        """For each kilogram, cubic metre, month or axle."""
        return _price(self.after)

    @property
    def times(self) -> Fraction | None:
        """How many times the one before it is. None where either is nothing."""
        was = _price(self.before) if self.before else None
        return self.price / was if was and self.price else None


def rate_changes(tariff: Tariff, replaced: Tariff | None) -> Iterator[RateChange]:
    """Each rate that differs from the one that applied until now.

    That is the replaced tariff's for the same day or, with none, that of the version before.
    """
    previous: Mapping[str, str] = {}
    for version in tariff.versions:
        applied = replaced.version_on(version.start).rates if replaced else previous
        for name, rate in version.rules.rates.items():
            if rate not in (applied.get(name), previous.get(name)):
                yield RateChange(name, version.start, applied.get(name), rate)
        previous = version.rules.rates


def _price(text: str) -> Fraction:
    for dimension in (Dimension.MASS, Dimension.VOLUME):
        with suppress(InputError):
            rate = parse_rate(text, dimension)
            return rate.exact / rate.size
    rate = parse_rate(text)
    return rate.exact * _IN_A_MONTH.get(rate.per, 1)
