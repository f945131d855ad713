"""The strength and volume that each of an account's sewers is charged on."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from lab import InputError, Problem, analyte_name
from lab.common.periods import Period
from lab.units import Dimension
from surcharge.account import Account, Sewer
from surcharge.averaging import site_means
from surcharge.facts import Facts, fact_place
from surcharge.schedule import Schedule
from surcharge.tariff import Tariff
from surcharge.workings import Mean

_NEUTRAL_PH = 7


@dataclass(frozen=True)
class Discharge:
    sewer: Sewer
    means: Mapping[str, Mean]

    @property
    def established(self) -> int:
        """How many analytes have a mean."""
        return sum(mean.value is not None for mean in self.means.values())

    def lowered(self, shares: Mapping[str, Fraction]) -> "Discharge":
        means = dict(self.means)
        for analyte in shares.keys() & means.keys():
            means[analyte] = lowered_mean(means[analyte], shares[analyte])
        return replace(self, means=means)


def lowered_mean(mean: Mean, share: Fraction) -> Mean:
    """Moved by a share of the way to nothing. A pH moves towards 7, from either side."""
    if mean.value is None or not share:
        return mean
    harmless = _NEUTRAL_PH if mean.unit == Dimension.PH else 0
    value = mean.value + (harmless - mean.value) * share
    return Mean(mean.site, mean.analyte, value, origin="assumed", own_unit=mean.own_unit)


def discharges(
    tariff: Tariff, plan: Schedule, period: Period, account: Account, facts: Facts
) -> list[Discharge]:
    """One for each sewer. An account with none is treated as one that was never sampled."""
    held_since = facts.held_since()
    if held_since and not tariff.averaging.hold_section:
        raise InputError(Problem(fact_place("held_since"), f"{tariff.name} lets no mean be held"))
    sewers = account.sewers or [Sewer("")]
    unmeasured = [sewer.site for sewer in sewers if sewer.flow is None]
    if 0 < len(unmeasured) < len(sewers):
        raise InputError(f"{', '.join(unmeasured)} has no flow; give every sewer's flow, or none")
    found = []
    for sewer in sewers:
        means = tariff_means(tariff, sewer, plan.analytes, period, held_since)
        means |= _class_defaults(means, plan, facts)
        for analyte in account.assumed_means.keys() & means.keys():
            value = account.assumed_means[analyte]
            own_unit = means[analyte].own_unit
            means[analyte] = Mean(sewer.site, analyte, value, origin="assumed", own_unit=own_unit)
        found.append(Discharge(sewer, means))
    return found


def tariff_means(
    tariff: Tariff,
    sewer: Sewer,
    analytes: Iterable[str],
    period: Period,
    held_since: date | None = None,
) -> dict[str, Mean]:
    """A sewer's means by a tariff's rule, those of its own analytes among them."""
    if own := tariff.own_analytes:
        sewer = replace(sewer, results=own.adopt(sewer.results))
    means = site_means(tariff.averaging, sewer, analytes, period, held_since)
    for analyte in means.keys() & own.by_analyte.keys():
        means[analyte] = replace(means[analyte], own_unit=own.unit_of(analyte))
    return means


def _class_defaults(means: Mapping[str, Mean], plan: Schedule, facts: Facts) -> dict[str, Mean]:
    defaults = plan.parts[-1].version.terms.defaults
    if defaults is None or all(mean.value is not None for mean in means.values()):
        return {}
    choice = facts.choice(defaults.by)
    note = f"With no established mean, the figure for {choice} applies ({defaults.section})."
    return {
        analyte: replace(means[analyte], value=value, origin="class default", note=note)
        for analyte, value in defaults.means.get(choice, {}).items()
        if analyte in means and means[analyte].value is None
    }


def strength_warnings(found: list[Discharge]) -> Iterator[str]:
    """What a reader must know about the means before trusting the total."""
    for discharge in found:
        at = f" at {discharge.sewer.site}" if len(found) > 1 else ""
        gaps: dict[str, list[str]] = {}
        for mean in discharge.means.values():
            name = analyte_name(mean.analyte)
            if mean.value is None:
                gaps.setdefault(mean.missing, []).append(name)
            elif mean.lower_bound:
                yield f"The mean {name}{at} is a lower bound, because a result was above range."
        for missing, names in gaps.items():
            yield f"Not assessed{at}, and so not charged: {', '.join(names)} ({missing})."
