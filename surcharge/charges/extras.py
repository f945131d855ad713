"""Charges for sampling and hauling, and those that follow from other lines of the bill."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import Field

from lab import InputError
from lab.common.numbers import as_decimal
from lab.common.rule_fields import Factor, Name, Share
from surcharge.charges.base import AccountCharge, Usage, priced, shown
from surcharge.charges.service import duration
from surcharge.rates import PerAxle, PerDay, PerTime, cents
from surcharge.workings import Step


class _OnOtherLines(AccountCharge):
    of: Annotated[tuple[Name, ...], Field(min_length=1)]

    def lines_used(self) -> tuple[str, ...]:
        return self.of

    def base(self, usage: Usage) -> Fraction:
        """The rounded amounts of the other lines, for this part of the period."""
        return sum(map(usage.billed, self.of), Fraction(0))


class Sampling(_OnOtherLines):
    """Each day on which the utility sampled, and lab costs, while the lines are above zero."""

    rate: PerDay

    def steps(self, usage: Usage) -> Iterator[Step]:
        if not self.base(usage):
            return
        days = {
            result.sample.date
            for sewer in usage.account.sewers
            for result in sewer.results
            if not result.withheld and not result.sample.by_customer
        }
        if sampled := sorted(filter(usage.covers, days)):
            listed = ", ".join(map(str, sampled))
            yield priced(
                "Days sampled", Fraction(len(sampled)), self.rate, self.section, note=listed
            )
        if costs := usage.facts.get("lab_costs"):
            yield Step("Lab costs", costs * usage.share, self.section)


class Percentage(_OnOtherLines):
    """A share of other lines, such as a franchise fee."""

    share: Share

    def steps(self, usage: Usage) -> Iterator[Step]:
        if base := self.base(usage):
            amounts = [f"{cents(amount):,}" for amount in map(usage.billed, self.of) if amount]
            yield Step(
                self.title,
                base * self.share,
                self.section,
                quantity=base,
                rate=as_decimal(self.share),
                arithmetic=" + ".join(amounts) if len(amounts) > 1 and not usage.is_split else "",
            )


class Minimum(_OnOtherLines):
    """Tops other lines up to a least amount."""

    rate: PerTime
    only_when_charged: bool = False

    def steps(self, usage: Usage) -> Iterator[Step]:
        least = priced(self.title, duration(self.rate, usage.slices), self.rate, self.section)
        base = self.base(usage)
        if base < (least.amount or 0) and (base or not self.only_when_charged):
            yield least
            yield Step("Less what is already charged", -base, self.section)


class Hauled(AccountCharge):
    """Trucked wastewater by the axle, at a multiple when it is thick with settleable solids."""

    rate: PerAxle
    free_axles: Annotated[int, Field(ge=0)] = 0
    solids_above: Annotated[Decimal, Field(ge=0, le=1000)] | None = None
    """In mL/L."""
    solids_factor: Factor = Decimal(2)

    def steps(self, usage: Usage) -> Iterator[Step]:
        for load in usage.account.loads:
            if load.day and not usage.covers(load.day):
                continue
            if load.axles <= self.free_axles:
                raise InputError(f"a truck has more than {self.free_axles} axles, not {load.axles}")
            axles, note = Fraction(load.axles - self.free_axles), ""
            arithmetic = f"{load.axles} axles − {self.free_axles} not charged"
            if self.solids_above is not None and load.settleable_solids is None:
                note = "Settleable solids were not measured, so the ordinary rate applies."
            elif (
                self.solids_above is not None and (load.settleable_solids or 0) > self.solids_above
            ):
                axles *= Fraction(self.solids_factor)
                arithmetic = f"({arithmetic}) × {self.solids_factor}"
                note = (
                    f"Settleable solids of {load.settleable_solids} mL/L are above "
                    f"{shown(self.solids_above)}."
                )
            if load.day is None:
                axles *= usage.share
            yield priced(
                load.label, axles, self.rate, self.section, arithmetic=arithmetic, note=note
            )
