"""Charges that depend on other lines of the bill: sampling, a percentage, and a minimum."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Annotated

from pydantic import Field

from lab.common.numbers import as_decimal
from lab.common.rule_fields import Name, Share
from surcharge.charges.base import AccountCharge, Usage, priced
from surcharge.charges.service import duration
from surcharge.currencies import money
from surcharge.rates import PerDay, PerTime
from surcharge.workings import Step


class _OnOtherLines(AccountCharge):
    of: Annotated[tuple[Name, ...], Field(min_length=1)]

    def lines_used(self) -> tuple[str, ...]:
        return self.of

    def base(self, usage: Usage) -> Fraction:
        """The rounded amounts of the other lines, for this part of the period."""
        return sum(map(usage.billed, self.of), Fraction(0))

    def named(self, usage: Usage, billed: Callable[[str], Fraction]) -> str:
        """Such as `Overstrength surcharge $312.00 + Sampling $118.00`."""
        titles = {charge.line: charge.title for charge in reversed([*usage.charges.values()])}
        return " + ".join(
            f"{titles.get(line, line)} {money(amount, usage.currency)}"
            for line in self.of
            if (amount := billed(line))
        )


class Sampling(_OnOtherLines):
    """Each day on which the utility sampled, and lab costs, while the lines are above zero."""

    rate: PerDay

    def steps(self, usage: Usage) -> Iterator[Step]:
        if self.base(usage) <= 0:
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
            yield Step(
                self.title,
                base * self.share,
                self.section,
                quantity=base,
                rate=as_decimal(self.share),
                arithmetic=self.named(usage, usage.billed),
            )


class Minimum(_OnOtherLines):
    """Tops other lines up to a least amount."""

    rate: PerTime
    only_when_charged: bool = False

    def steps(self, usage: Usage) -> Iterator[Step]:
        least = priced(self.title, duration(self.rate, usage.slices), self.rate, self.section)
        base = sum(map(usage.billed_evenly, self.of), Fraction(0))
        if base < (least.amount or 0) and (base > 0 or not self.only_when_charged):
            yield least
            already = self.named(usage, usage.billed_evenly)
            yield Step("Less what is already charged", -base, self.section, arithmetic=already)
