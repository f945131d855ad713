"""Why two bills for one period differ: the volume, means, samples, rates and fees that moved."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from lab import analyte_name
from overstrength import explain
from surcharge import Bill, Comparison, Mean, Step, money
from surcharge.rates import Counted

_NONE = "none"


class Moved(NamedTuple):
    """One figure that a bill rests on, as it was and as it is."""

    name: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.name}: {self.before} → {self.after}."


def figures_moved(comparison: Comparison, places: int | None = None) -> list[Moved]:
    """A mean that moved by less than is shown of it is left out."""
    before, after = comparison.before, comparison.after

    def moved(figures_of: Callable[[Bill], Mapping[str, str]]) -> Iterator[Moved]:
        was, now = figures_of(before), figures_of(after)
        for name in dict.fromkeys([*was, *now]):
            if was.get(name) != now.get(name):
                yield Moved(name, was.get(name, _NONE), now.get(name, _NONE))

    return [
        *moved(lambda bill: {"Tariff": bill.tariff_title, "Monitoring point": bill.site or _NONE}),
        *moved(_volume),
        *moved(lambda bill: _means(bill, places)),
        # A rate that only one of the bills charges at has not changed.
        *(each for each in moved(_rates) if _NONE not in (each.before, each.after)),
        *_rates_within_the_period(before, after),
        *moved(_other_items),
    ]


def samples_moved(comparison: Comparison) -> list[Moved]:
    """The samples that came into the means, left them, or were corrected."""
    was, now = _samples(comparison.before), _samples(comparison.after)
    found = []
    for day, sample in sorted(was.keys() | now.keys()):
        old, new = was[day, sample], now[day, sample]
        if old != new:
            found.append(Moved(f"Sample {sample} of {day}", _only_in(old, new), _only_in(new, old)))
    return found


def in_brief(comparison: Comparison) -> str:
    """Such as `Volume: 1,000 m³ → 600 m³.` Where no figure moved, the lines that did."""
    currency = comparison.after.currency
    lines = (
        Moved(line.title, money(line.before, currency), money(line.after, currency))
        for line in comparison.lines
        if line.change
    )
    return " ".join(map(str, figures_moved(comparison, places=2) or lines))


def _volume(bill: Bill) -> dict[str, str]:
    if bill.volume is None:
        return {}
    return {"Volume": explain.shortened(bill.units.volume_words(bill.volume))}


def _means(bill: Bill, places: int | None) -> dict[str, str]:
    def name(mean: Mean) -> str:
        days = f", {mean.days.words}" if mean.days else ""
        return f"Mean {analyte_name(mean.analyte)} at {mean.site}{days}"

    def figure(mean: Mean) -> str:
        if mean.value is None:
            return explain.NOT_ASSESSED
        return explain.strength_text(mean.value, mean.unit, bill.units, places)

    return {name(mean): figure(mean) for mean in bill.means}


def _steps(bill: Bill) -> Iterator[tuple[str, Step]]:
    """Each step, under a name that no other line's has."""
    for line in bill.lines:
        for step in line.workings:
            yield step.label if line.title in step.label else f"{line.title}, {step.label}", step


def _rates(bill: Bill) -> dict[str, str]:
    rates = {}
    for name, step in _steps(bill):
        if step.rate is not None:
            rates[f"{name}, rate"] = _rate_text(step, bill)
        if step.threshold is not None:
            rates[f"{name}, threshold"] = f"{explain.readable(step.threshold)} mg/L"
    return rates


def _rates_within_the_period(before: Bill, after: Bill) -> Iterator[Moved]:
    """Rates that change on a day inside it, where the two bills' steps go by other names."""
    was, now = _rates_in_turn(before), _rates_in_turn(after)
    for name in (name for name in was if name in now and len(was[name]) != len(now[name])):
        yield Moved(name, ", then ".join(was[name]), ", then ".join(now[name]))


def _rates_in_turn(bill: Bill) -> dict[str, dict[str, None]]:
    rates: dict[str, dict[str, None]] = defaultdict(dict)
    for line in bill.lines:
        for step in line.workings:
            if step.rate is not None and step.threshold is not None:
                above = (
                    f"{analyte_name(step.analyte)} above {explain.readable(step.threshold)} mg/L"
                )
                rates[f"{line.title}, {above}, rate"][_rate_text(step, bill)] = None
    return rates


def _rate_text(step: Step, bill: Bill) -> str:
    assert step.rate is not None
    if step.unit:
        return f"{money(step.rate, bill.currency, 9)} per {step.unit}"
    return f"{explain.number(Fraction(step.rate) * 100)}%"


def _other_items(bill: Bill) -> dict[str, str]:
    """Fees, hauled loads and fixed charges, which neither the volume nor a mean explains."""
    amounts: dict[str, Fraction] = defaultdict(Fraction)
    for name, step in _steps(bill):
        is_a_fee = step.quantity is None and not step.rests_on
        if step.amount and (is_a_fee or isinstance(step.unit, Counted)):
            amounts[name] += step.amount
    return {name: money(amount, bill.currency) for name, amount in amounts.items()}


def _samples(bill: Bill) -> dict[tuple[str, str], set[str]]:
    """What each sample, by its day and number, gave the means, such as `BOD 800`."""
    found: dict[tuple[str, str], set[str]] = defaultdict(set)
    for mean in bill.means:
        for used in mean.used:
            found[str(used.date), used.sample].add(f"{analyte_name(mean.analyte)} {used.reported}")
    return found


def _only_in(results: set[str], others: set[str]) -> str:
    return ", ".join(sorted(results - others)) or "not used"
