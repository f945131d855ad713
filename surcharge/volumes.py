"""The volume that a bill is priced on."""

from collections.abc import Iterator
from fractions import Fraction

from lab import InputError, Problem
from lab.periods import Period
from limits import LimitSet
from surcharge.account import Account
from surcharge.charges.base import shown
from surcharge.facts import Facts
from surcharge.schedule import Schedule


def billed_volume(account: Account, facts: Facts, plan: Schedule) -> tuple[Fraction | None, str]:
    """Cubic metres and how they were found: sewer metering before water, less any credit."""
    volume, how = _measured(account, facts, plan)
    if volume is None or (credit := facts.get("sewer_credit")) is None:
        return volume, how
    if (credited := credit(volume)) > volume:
        cause = f"{shown(credited)} m³ is more than the volume of {shown(volume)} m³"
        raise InputError(Problem('fact "sewer_credit"', cause))
    return volume - credited, (
        f"{how} of {shown(volume)} m³, less a sewer credit of {shown(credited)} m³"
    )


def _measured(account: Account, facts: Facts, plan: Schedule) -> tuple[Fraction | None, str]:
    if (metered := facts.get("sewer_metered")) is not None:
        return metered, "sewer metering"
    rule = plan.parts[-1].version.terms.unmetered
    if rule and facts.choice("metered") == "no":
        count = facts.number(rule.per) if rule.per else Fraction(1)
        months = sum(piece.months for part in plan.parts for piece in part.slices)
        how = f"no meter: {shown(rule.volume)} m³ a month × {shown(count)} ({rule.section})"
        return rule.volume * count * months, how
    if account.volume is not None:
        if account.volume < 0:
            raise InputError(Problem("volume", "is negative"))
        return account.volume, "estimated water" if account.estimated else "metered water"
    if flows := [sewer.flow for sewer in account.sewers if sewer.flow is not None]:
        return sum(flows, Fraction(0)), "measured sewer flows"
    return None, ""


def volume_warnings(
    volume: Fraction | None, period: Period, limit_set: LimitSet | None, facts: Facts
) -> Iterator[str]:
    """Warn of a discharge that needs a permit for its size."""
    limits = limit_set.in_force(period.end) if limit_set else None
    if volume is None or not limits or not (limit := limits.volume):
        return
    in_a_run = volume * Fraction(min(limit.days, period.days), period.days)
    if in_a_run > limit.max and facts.choice("volume_permit") == "no":
        yield (
            f"This is {shown(round(in_a_run, 1))} m³ in {limit.days} days. More than "
            f"{shown(limit.max)} m³ needs a permit ({limit.section})."
        )
