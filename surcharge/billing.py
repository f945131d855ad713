"""Pricing an account for a period."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

import lab
from lab import InputError, Problem, Result
from lab.numbers import Number, as_decimal
from lab.periods import Period
from lab.problems import attempt, refuse
from surcharge.account import Account, HauledLoad, Sewer
from surcharge.charges import Charge
from surcharge.charges.base import AccountCharge, Usage
from surcharge.charges.extras import Hauled, Percentage
from surcharge.charges.strength import StrengthCharge, total
from surcharge.discharges import Discharge, discharges, strength_warnings, strongest
from surcharge.facts import Facts
from surcharge.rates import cents
from surcharge.schedule import Part, Schedule, schedule
from surcharge.tariff import Tariff
from surcharge.volumes import billed_volume, volume_warnings
from surcharge.workings import Bill, Line, Step

ZERO = Decimal("0.00")


def quote(
    tariff: Tariff,
    period: Period | str,
    results: Iterable[Result] = (),
    volume: Number | str | None = None,
    facts: Mapping[str, object] | None = None,
    *,
    full: bool = False,
) -> Bill:
    """Price one business from its results. Each site in them is one of its sewers.

    `volume` is text with a unit, or a number of cubic metres.
    """
    if isinstance(volume, str):
        volume = lab.volume(volume)
    texts = {key: str(value) for key, value in (facts or {}).items()}
    account = Account(None if volume is None else Fraction(volume), sewers_of(results), texts)
    days = Period.parse(period) if isinstance(period, str) else period
    return price(tariff, days, account, full=full)


def sewers_of(results: Iterable[Result]) -> list[Sewer]:
    """Group results by site, in the order of the sites' names."""
    by_site: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        by_site[result.sample.site].append(result)
    return [Sewer(site, by_site[site]) for site in sorted(by_site)]


def price(tariff: Tariff, period: Period, account: Account, *, full: bool = False) -> Bill:
    """The strength-related lines of an account's bill or, with `full`, every line."""
    plan = schedule(tariff, period, full)
    if account.closed:
        plan = replace(plan, lines={}, analytes=(), notices=("The account was closed throughout.",))
    facts = Facts(tariff.facts, account.facts)
    account = _with_load_from_facts(account, facts, plan)
    volume, volume_note = billed_volume(account, facts, plan)
    found = charged = discharges(tariff, plan, period, account, facts)
    warnings = [*plan.notices, *facts.warnings, *strength_warnings(found)]
    if len(found) > 1 and plan.analytes and found[0].flow is None:
        charged = [strongest(found, plan, facts)]
        warnings.append(
            f"The sewers' flows are not measured, so the one with the highest surcharge, "
            f"{charged[0].site}, sets it for the whole volume"
            + (f" ({tariff.sewers_section})." if tariff.sewers_section else ".")
        )
    warnings += volume_warnings(volume, period, tariff.limit_set, facts)

    lines = _Lines(tariff, plan, account, facts, volume, charged).all()
    unassessed = dict.fromkeys(
        step.analyte for line in lines for step in line.workings if step.amount is None
    )
    if not account.sewers:
        lines = [line for line in lines if line.assessed]
    return Bill(
        site=", ".join(sewer.site for sewer in account.sewers),
        tariff=tariff.name,
        tariff_title=tariff.title,
        period=period,
        currency=tariff.currency,
        full=full,
        volume=volume,
        volume_note=volume_note,
        averaging=tariff.averaging.words if plan.analytes else "",
        means=tuple(mean for discharge in found for mean in discharge.means.values()),
        lines=tuple(lines),
        total=sum((line.amount for line in lines), ZERO),
        unassessed=tuple(unassessed),
        warnings=tuple(warnings),
        expired=plan.expired,
    )


def _with_load_from_facts(account: Account, facts: Facts, plan: Schedule) -> Account:
    if (axles := facts.get("axles")) is not None:
        if axles.denominator != 1:
            raise InputError(Problem('fact "axles"', "should be a whole number"))
        solids = facts.get("settleable_solids")
        load = HauledLoad(int(axles), None if solids is None else as_decimal(solids))
        account = replace(account, loads=(*account.loads, load))
    if account.loads and not any(
        isinstance(charge, Hauled) for charges in plan.lines.values() for _, charge in charges
    ):
        raise InputError("this tariff has no rate for hauled wastewater")
    return account


@dataclass
class _Lines:
    """Works out each line once, when the bill or another line first asks for it."""

    tariff: Tariff
    plan: Schedule
    account: Account
    facts: Facts
    volume: Fraction | None
    charged: list[Discharge]
    done: dict[str, Line | None] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def all(self) -> list[Line]:
        lines = [line for key in self.plan.lines if (line := self.line(key))]
        refuse(self.problems)
        if fees := [Step(f.title, Fraction(f.amount), f.section) for f in self.account.fees]:
            lines.append(Line("fees", "Fees and penalties", cents(total(fees)), tuple(fees)))
        return lines

    def line(self, key: str) -> Line | None:
        if key not in self.done:
            steps: list[Step] = []
            title = ""
            for part, charge in self.plan.lines.get(key, ()):
                found: list[Step] = attempt(self.problems, list, self._steps(part, charge)) or []
                title = title or (charge.title if found else "")
                steps += found if part.share == 1 else _dated(found, part)
            self.done[key] = self._rounded(key, title, steps) if steps else None
        return self.done[key]

    def _billed(self, key: str) -> Decimal:
        return line.amount if (line := self.line(key)) else ZERO

    def _steps(self, part: Part, charge: Charge) -> Iterator[Step]:
        if self._only_hauls() and not isinstance(charge, Hauled | Percentage):
            return
        if not charge.applies(self.facts):
            return
        usage = Usage(
            self.account,
            self.facts,
            part.slices,
            part.share,
            self.volume,
            part.version.charges,
            self.tariff.limit_set,
            self._billed,
        )
        if isinstance(charge, AccountCharge):
            yield from charge.steps(usage)
            return
        assert isinstance(charge, StrengthCharge)
        for discharge in self.charged:
            if discharge.flow is not None:
                volume = discharge.flow * part.share
            else:
                volume = usage.volume(part.share) if discharge.established else Fraction(0)
            yield from charge.steps(discharge.means, volume)

    def _only_hauls(self) -> bool:
        """A hauler brings loads, and has no premises to bill."""
        return (
            bool(self.account.loads)
            and self.volume is None
            and not self.account.sewers
            and self.facts.given() <= {"axles", "settleable_solids"}
        )

    def _rounded(self, key: str, title: str, steps: list[Step]) -> Line:
        if self.tariff.rounding == "line" or not any(step.analyte for step in steps):
            return Line(key, title, cents(total(steps)), tuple(steps))
        analytes = {step.analyte for step in steps}
        amount = sum((cents(total(s for s in steps if s.analyte == a)) for a in analytes), ZERO)
        return Line(key, title, amount, tuple(steps), "Each analyte is rounded to the cent.")


def _dated(steps: list[Step], part: Part) -> list[Step]:
    return [replace(step, label=f"{step.label}, {part.days.words}") for step in steps]
