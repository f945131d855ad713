"""The same account with other means, another volume or another tariff."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from lab import InputError
from lab.numbers import Number
from lab.periods import Period
from lab.problems import did_you_mean
from surcharge.account import Account
from surcharge.billing import ZERO, price
from surcharge.tariff import Tariff
from surcharge.workings import Bill


@dataclass(frozen=True)
class Difference:
    """One line on two bills."""

    key: str
    title: str
    before: Decimal
    after: Decimal

    @property
    def change(self) -> Decimal:
        return self.after - self.before


@dataclass(frozen=True)
class Comparison:
    """Two bills for the same account and period."""

    before: Bill
    after: Bill

    @property
    def change(self) -> Decimal:
        return self.after.total - self.before.total

    @property
    def lines(self) -> tuple[Difference, ...]:
        titles = {line.key: line.title for line in (*self.before.lines, *self.after.lines)}
        before, after = self.before.amounts(), self.after.amounts()
        return tuple(
            Difference(key, title, before.get(key, ZERO), after.get(key, ZERO))
            for key, title in titles.items()
        )


def what_if(
    tariff: Tariff,
    period: Period,
    account: Account,
    *,
    means: Mapping[str, Number] | None = None,
    volume: Number | None = None,
    under: Tariff | None = None,
    full: bool = False,
) -> Comparison:
    """Compare a bill with one on other means (mg/L), billed volume (m³) or tariff."""
    other = under or tariff
    charged = other.version_on(period.end).analytes
    for analyte, value in (means or {}).items():
        if analyte not in charged:
            raise InputError(f'"{analyte}" is not charged{did_you_mean(analyte, charged)}')
        if value < 0:
            raise InputError(f"the mean for {analyte} is negative")
    changed = replace(account, assumed_means={k: Fraction(v) for k, v in (means or {}).items()})
    before = price(tariff, period, account, full=full)
    if volume is not None:
        changed = _with_volume(changed, Fraction(volume), before.volume)
    return Comparison(before, price(other, period, changed, full=full))


def _with_volume(account: Account, volume: Fraction, was: Fraction | None) -> Account:
    """Set the billed volume itself. Measured sewer flows change in proportion."""
    sewers = [
        replace(sewer, flow=sewer.flow * volume / was) if sewer.flow and was else sewer
        for sewer in account.sewers
    ]
    settled = ("metered", "sewer_metered", "sewer_credit")
    facts = {key: value for key, value in account.facts.items() if key not in settled}
    return replace(account, volume=volume, sewers=sewers, facts=facts)
