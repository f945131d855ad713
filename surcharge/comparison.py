"""The same account with other means, another volume or another tariff."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from lab import InputError
from lab.common.periods import Period
from lab.common.problems import did_you_mean, located
from lab.quantities import Amount, in_standard_unit
from lab.units import Dimension
from surcharge.account import Account, standard_means
from surcharge.billing import price_stretches, require_tariff, whole_stretch
from surcharge.currencies import payable
from surcharge.stretches import Stretch, assess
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
        zero = payable(0, self.after.currency)
        return tuple(
            Difference(key, title, before.get(key, zero), after.get(key, zero))
            for key, title in titles.items()
        )


def what_if(
    tariff: Tariff,
    period: Period | str,
    account: Account,
    *,
    means: Mapping[str, Amount] | None = None,
    volume: "Amount | None" = None,
    under: Tariff | None = None,
    full: bool = False,
) -> Comparison:
    """Compare a bill with one on other means, another billed volume or another tariff.

    Each figure is a pint quantity, text with a unit, or a number of mg/L or m³.
    """
    whole = whole_stretch(tariff, period, account)
    if under is not None:
        require_tariff(under)
    return what_if_stretches(
        whole.days, [whole], means=means, volume=volume, under=under, full=full
    )


def what_if_stretches(
    period: Period,
    stretches: Sequence[Stretch],
    *,
    means: Mapping[str, Amount] | None = None,
    volume: "Amount | None" = None,
    under: Tariff | None = None,
    full: bool = False,
    lowered: Mapping[str, Fraction] | None = None,
) -> Comparison:
    """The same for a bill with several stretches, whose volumes change in proportion.

    `lowered` takes a share off each sewer's own means, where `means` sets them all alike.
    """
    tariffs = [under or each.tariff for each in stretches]
    assumed = {} if means is None else _assumed(means, tariffs, period)
    with located("volume"):
        cubic_metres = None if volume is None else in_standard_unit(volume, Dimension.VOLUME)
    before = price_stretches(period, stretches, full=full)
    changed = []
    for stretch in stretches:
        account = replace(
            stretch.account, assumed_means={**stretch.account.assumed_means, **assumed}
        )
        if cubic_metres is not None:
            was = assess(stretch, period, full=full).volume.cubic_metres
            if before.volume:
                share = (was or 0) / before.volume
            else:
                share = Fraction(stretch.days.days, sum(each.days.days for each in stretches))
            account = _with_volume(account, cubic_metres * share, was)
        changed.append(Stretch(stretch.days, under or stretch.tariff, account, lowered or {}))
    return Comparison(before, price_stretches(period, changed, full=full))


def _assumed(
    means: Mapping[str, Amount], tariffs: Sequence[Tariff], period: Period
) -> dict[str, Fraction]:
    charged = {key for tariff in tariffs for key in tariff.version_on(period.end).analytes}
    assumed = standard_means(means)
    for analyte, value in assumed.items():
        if analyte not in charged:
            raise InputError(f'"{analyte}" is not charged{did_you_mean(analyte, charged)}')
        if value < 0:
            raise InputError(f"the mean for {analyte} is negative")
    return assumed


def _with_volume(account: Account, volume: Fraction, was: Fraction | None) -> Account:
    """Set the billed volume itself. Measured sewer flows change in proportion."""
    sewers = []
    for sewer in account.sewers:
        if sewer.flow and was:
            sewer = replace(sewer, flow=sewer.flow * volume / was)
        sewers.append(sewer)
    settled = ("metered", "sewer_metered", "sewer_credit")
    facts = {key: value for key, value in account.facts.items() if key not in settled}
    return replace(account, volume=volume, sewers=sewers, facts=facts)
