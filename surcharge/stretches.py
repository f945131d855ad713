"""An account on the days when one set of its terms applied, made ready for pricing."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from lab import InputError, Problem
from lab.common.numbers import as_decimal
from lab.common.periods import Period
from surcharge.account import Account, HauledLoad, Sewer
from surcharge.charges.hauled import Hauled
from surcharge.discharges import Discharge, discharges, strength_warnings
from surcharge.facts import Facts, fact_place
from surcharge.schedule import Schedule, schedule
from surcharge.tariff import Tariff
from surcharge.volumes import BilledVolume, billed_volume, volume_warnings


@dataclass(frozen=True)
class Stretch:
    """Days of a billing period on which the tariff, the facts and the sewers stay the same."""

    days: Period
    tariff: Tariff
    account: Account
    lowered: Mapping[str, Fraction] = field(default_factory=dict)
    """For asking "what if": the share that is taken off each sewer's own mean of an analyte."""


@dataclass(frozen=True, slots=True)
class Assessment:
    """A stretch with its rates, volume and strength worked out."""

    days: Period
    tariff: Tariff
    account: Account
    plan: Schedule
    facts: Facts
    volume: BilledVolume
    discharges: list[Discharge]
    charged: list[Discharge]
    """All of the discharges, until `with_strongest` finds that their flows are not measured."""
    warnings: list[str]


def assess(stretch: Stretch, period: Period, *, full: bool) -> Assessment:
    days, tariff, account = stretch.days, stretch.tariff, stretch.account
    plan = schedule(tariff, period, days, full)
    if account.closed:
        plan = replace(plan, lines={}, analytes=(), notices=("The account was closed throughout.",))
    facts = Facts(tariff.facts, account.facts, tariff.currency)
    account = _with_load_from_facts(account, facts, plan)
    if tariff.averaging.self_monitoring:
        account = replace(account, sewers=list(map(_with_reports_admitted, account.sewers)))
    volume = billed_volume(account, facts, plan, days, tariff.units)
    found = discharges(tariff, plan, tariff.averaging.up_to(days, period), account, facts)
    if stretch.lowered:
        found = [discharge.lowered(stretch.lowered) for discharge in found]
    warnings = [*plan.notices, *facts.warnings, *strength_warnings(found)]
    warnings += volume_warnings(volume.cubic_metres, days, tariff, facts)
    return Assessment(days, tariff, account, plan, facts, volume, found, found, warnings)


def _with_reports_admitted(sewer: Sewer) -> Sewer:
    """For the charges that look at single samples."""
    reported = {result.sample.id for result in sewer.results if result.sample.self_reported}
    return replace(sewer, admitted={*sewer.admitted, *reported})


def _with_load_from_facts(account: Account, facts: Facts, plan: Schedule) -> Account:
    if (axles := facts.get("axles")) is not None:
        if axles.denominator != 1:
            raise InputError(Problem(fact_place("axles"), "should be a whole number"))
        solids = facts.get("settleable_solids")
        load = HauledLoad(int(axles), None if solids is None else as_decimal(solids))
        account = replace(account, loads=(*account.loads, load))
    if account.loads and not plan.lines_of(Hauled):
        raise InputError("this tariff has no rate for hauled wastewater")
    return account
