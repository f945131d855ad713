"""Trying rules on invented figures, before they are stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from lab import Kind, Problem, Result, Sample, analyte_name
from lab.common.numbers import as_decimal, figure
from lab.common.periods import Period
from lab.common.problems import InputError, located
from lab.display_units import DisplayUnits
from lab.units import Dimension
from limits import Compliance, LimitSet, check
from limits.kinds import FLOW
from surcharge import Account, Bill, Sewer, Tariff, price
from surcharge.facts import GENERAL_FACTS, Fact, fact_place

_SITE = "the trial site"
_LIKELY = {"mg/L": "800", "pH": "7"}


@dataclass(frozen=True)
class TrialBox:
    """A figure to try, in the unit that its label gives."""

    label: str
    suggested: str
    unit: str

    def read(self, typed: str, units: DisplayUnits) -> Fraction:
        """In its standard unit."""
        with located(self.label):
            seen = Fraction(figure(typed))
        is_converted = self.unit in (Dimension.VOLUME, Dimension.TEMPERATURE)
        return units.standard(seen, Dimension(self.unit)) if is_converted else seen


def volume_box(units: DisplayUnits, what: str = "Trial volume") -> TrialBox:
    """It suggests the power of ten that is nearest above 100 m³."""
    digits = len(str(int(units.converted(100, Dimension.VOLUME))))
    return TrialBox(f"{what} ({units.volume})", f"{10**digits:,}", Dimension.VOLUME)


def mean_boxes(tariff: Tariff) -> dict[str, TrialBox]:
    """One for each analyte that the newest rates charge."""
    boxes = {}
    for analyte in tariff.versions[-1].rules.analytes:
        unit = tariff.own_analytes.unit_of(analyte)
        label = f"Trial {analyte_name(analyte)} ({_shown(unit, tariff.units)})"
        boxes[analyte] = TrialBox(label, _LIKELY.get(unit, "50"), unit)
    return boxes


def _shown(unit: str, units: DisplayUnits) -> str:
    return units.temperature if unit == Dimension.TEMPERATURE else unit


def own_facts(tariff: Tariff) -> dict[str, Fact]:
    return {key: fact for key, fact in tariff.facts.items() if key not in GENERAL_FACTS}


def suggested_for(fact: Fact) -> str:
    """One of whatever is counted. Anything else is asked for if a charge needs it."""
    return "1" if fact.kind == "number" else ""


def trial_bill(
    tariff: Tariff, volume: str, means: Mapping[str, str], facts: Mapping[str, str], *, full: bool
) -> Bill:
    """A month at the newest rates, on what was typed in `volume_box` and `mean_boxes`."""
    boxes, units = mean_boxes(tariff), tariff.units
    account = Account(
        volume=volume_box(units).read(volume, units),
        sewers=[Sewer(_SITE)],
        facts=facts,
        assumed_means={key: boxes[key].read(typed, units) for key, typed in means.items()},
    )
    month = Period.month_of(tariff.versions[-1].start)
    try:
        return price(tariff.at_latest_rates(), month, account, full=full)
    except InputError as error:
        titles: dict[str, str] = {fact_place(key): each.title for key, each in tariff.facts.items()}
        named = (Problem(titles.get(place, place), cause) for place, cause in error.problems)
        raise InputError(*named) from None


def limited_analytes(limit_set: LimitSet) -> dict[str, str]:
    """What a trial result can be of, with its unit. A sum is tried through its members."""
    found = {}
    for limit in limit_set.versions[-1].rules.limits.values():
        for analyte in limit.members or (limit.analyte,):
            if analyte != FLOW:
                found[analyte] = _shown(limit_set.own_analytes.unit_of(analyte), limit_set.units)
    return found


def needs_a_flow(limit_set: LimitSet) -> bool:
    return any(
        limit.analyte == FLOW
        or limit.unless_load_below is not None
        or any(kind.basis.is_load for kind in limit.figures)
        for limit in limit_set.versions[-1].rules.limits.values()
    )


def flow_box(units: DisplayUnits) -> TrialBox:
    return volume_box(units, "Trial flow in the day")


def trial_verdict(
    limit_set: LimitSet, analyte: str, typed: str, kind: Kind, flow: str = ""
) -> Compliance:
    """The newest limits on a result such as `12` or `<5`, if it were its month's only one."""
    units = limit_set.units
    cubic_metres = as_decimal(flow_box(units).read(flow, units)) if flow.strip() else None
    sample = Sample(_SITE, "Trial", limit_set.versions[-1].start, kind, flow=cubic_metres)
    value: Any = typed  # A result that is built by hand may have text.
    result = Result(sample, analyte, value, unit=limited_analytes(limit_set)[analyte])
    try:
        return check([result], limit_set)
    except InputError as error:
        raise InputError(*(Problem("Trial result", p.cause) for p in error.problems)) from None
