"""What the charges on strength share: mass above a threshold, analyte by analyte."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import PlainValidator

from lab import analyte_name
from lab.display_units import METRIC, DisplayUnits
from surcharge.charges.base import Charge, priced, shown
from surcharge.loads import Constant, exact_load, parse_constant
from surcharge.rates import Rate
from surcharge.workings import Mean, Step

NOTHING = Fraction(0)


class StrengthCharge(Charge):
    """A charge worked out from one sewer's means and its volume."""

    combine: Literal["sum", "highest"] = "sum"
    constant: Annotated[Constant, PlainValidator(parse_constant)] | None = None

    @abstractmethod
    def thresholds(self) -> Mapping[str, tuple[Fraction, ...]]:
        """For each analyte that is charged, the concentrations at which a rate starts."""

    @abstractmethod
    def analyte_steps(
        self,
        mean: Mean,
        value: Fraction,
        means: Mapping[str, Mean],
        volume: Fraction,
        units: DisplayUnits,
    ) -> Iterable[Step]:
        """The steps for one analyte whose mean is established."""

    def analytes_needed(self) -> tuple[str, ...]:
        return tuple(self.thresholds())

    def doubts(self, currency: str) -> Iterator[tuple[str, str]]:
        yield from super().doubts(currency)
        if self.constant:
            yield from (("constant", cause) for cause in self.constant.doubts())

    def steps(
        self, means: Mapping[str, Mean], volume: Fraction, units: DisplayUnits = METRIC
    ) -> list[Step]:
        steps: list[Step] = []
        for analyte in self.thresholds():
            mean = means[analyte]
            if mean.value is None:
                steps.append(self.unassessed(mean, mean.missing))
            else:
                steps += self.analyte_steps(mean, mean.value, means, volume, units)
        return _highest_only(steps) if self.combine == "highest" else steps

    def unassessed(self, mean: Mean, why: str) -> Step:
        return self._unpriced(mean, amount=None, threshold=None, note=f"Not assessed: {why}.")

    def free(self, mean: Mean, threshold: Fraction | None, why: str = "") -> Step:
        note = why or "At or below the threshold."
        return self._unpriced(mean, amount=NOTHING, threshold=threshold, note=note)

    def _unpriced(
        self, mean: Mean, amount: Fraction | None, threshold: Fraction | None, note: str
    ) -> Step:
        return Step(
            analyte_name(mean.analyte),
            amount,
            self.section,
            note=note,
            site=mean.site,
            analyte=mean.analyte,
            mean=mean.value,
            threshold=threshold,
        )

    def excess_load(
        self,
        mean: Mean,
        between: tuple[Fraction, Fraction],
        volume: Fraction,
        rate: Rate,
        units: DisplayUnits,
        *,
        label: str = "",
        note: str = "",
    ) -> Step:
        """Price the mass discharged between a threshold and a higher concentration."""
        threshold, top = between
        strength = f"({shown(top)} − {shown(threshold)})" if threshold else shown(top)
        if self.constant:
            kilograms, product = self.constant.load(top - threshold, volume)
        else:
            kilograms, product = exact_load(top - threshold, volume, units)
        return priced(
            analyte_name(mean.analyte) + label,
            kilograms,
            rate,
            self.section,
            arithmetic=f"{strength} mg/L × {product}",
            note=note,
            site=mean.site,
            analyte=mean.analyte,
            mean=mean.value,
            threshold=threshold,
        )


def total(steps: Iterable[Step]) -> Fraction:
    """The exact sum of the steps that could be assessed."""
    return sum((step.amount for step in steps if step.amount), NOTHING)


def _highest_only(steps: list[Step]) -> list[Step]:
    def amount_for(analyte: str) -> Fraction:
        return total(step for step in steps if step.analyte == analyte)

    highest = max((step.analyte for step in steps), key=amount_for)
    note = f"Not charged: only the highest analyte counts, and that is {analyte_name(highest)}."
    kept = []
    for step in steps:
        if step.amount and step.analyte != highest:
            step = replace(step, amount=NOTHING, rate=None, note=note)
        kept.append(step)
    return kept
