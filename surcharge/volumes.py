"""The volume that a bill is priced on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from lab import InputError, Problem
from lab.common.periods import Period
from lab.display_units import DisplayUnits
from surcharge.account import Account, DatedVolume, share_on, volume_on
from surcharge.charges.base import shown
from surcharge.facts import Facts, fact_place
from surcharge.schedule import Schedule
from surcharge.tariff import Tariff

NO_VOLUME = Problem("volume", "is needed to price this bill")


@dataclass(frozen=True, slots=True)
class BilledVolume:
    """The volume of some days, and how it was found. With no `cubic_metres`, it is unknown."""

    days: Period
    cubic_metres: Fraction | None = None
    note: str = ""
    readings: Sequence[DatedVolume] = ()

    def on(self, days: Period) -> Fraction:
        """The cubic metres of some of those days."""
        if self.cubic_metres is None:
            raise InputError(NO_VOLUME)
        return self.cubic_metres * share_on(days, self.days, self.readings)


def billed_volume(
    account: Account, facts: Facts, plan: Schedule, days: Period, units: DisplayUnits
) -> BilledVolume:
    """Sewer metering comes before water, and any credit is taken off."""
    measured = _measured(account, facts, plan, days, units)
    volume, credit = measured.cubic_metres, facts.get("sewer_credit")
    if volume is None or credit is None:
        return measured
    words = units.volume_words
    if (credited := credit(volume)) > volume:
        cause = f"{words(credited)} is more than the volume of {words(volume)}"
        raise InputError(Problem(fact_place("sewer_credit"), cause))
    note = f"{measured.note} of {words(volume)}, less a sewer credit of {words(credited)}"
    return replace(measured, cubic_metres=volume - credited, note=note)


def _measured(
    account: Account, facts: Facts, plan: Schedule, days: Period, units: DisplayUnits
) -> BilledVolume:
    if (metered := facts.get("sewer_metered")) is not None:
        return BilledVolume(days, metered, "sewer metering", account.readings)
    rule = plan.parts[-1].version.terms.unmetered
    if rule and facts.choice("metered") == "no":
        count = facts.number(rule.per) if rule.per else Fraction(1)
        pieces = (piece for part in plan.parts for piece in part.slices)
        deemed = [DatedVolume(piece.days, rule.volume * count * piece.months) for piece in pieces]
        each = units.volume_words(rule.volume)
        note = f"no meter: {each} a month × {shown(count)} ({rule.section})"
        return BilledVolume(days, volume_on(days, deemed), note, deemed)
    if account.volume is not None:
        if account.volume < 0:
            raise InputError(Problem("volume", "is negative"))
        note = "estimated water" if account.estimated else "metered water"
        return BilledVolume(days, account.volume, note, account.readings)
    flow = Fraction(0)
    readings: list[DatedVolume] = []
    for sewer in account.sewers:
        if sewer.flow is not None:
            flow += sewer.flow
            readings += sewer.readings or [DatedVolume(days, sewer.flow)]
    if not readings:
        return BilledVolume(days)
    return BilledVolume(days, flow, "measured sewer flows", readings)


def volume_warnings(
    volume: Fraction | None, period: Period, tariff: Tariff, facts: Facts
) -> Iterator[str]:
    """Warn of a discharge that needs a permit for its size."""
    limits = tariff.limit_set.in_force(period.end) if tariff.limit_set else None
    if volume is None or not limits or not (limit := limits.volume):
        return
    in_a_run = volume * Fraction(min(limit.days, period.days), period.days)
    if in_a_run > limit.max and facts.choice("volume_permit") == "no":
        words = tariff.units.volume_words
        yield (
            f"This is {words(in_a_run, 1)} in {limit.days} days. More than "
            f"{words(limit.max)} needs a permit ({limit.section})."
        )
