"""What the charges on strength share: mass above a threshold, analyte by analyte."""

import re
from abc import abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import PlainValidator

from lab import InputError, analyte_name
from lab.units import Dimension, unit
from surcharge.charges.base import Charge, priced, shown
from surcharge.rates import Rate, parse_rate
from surcharge.workings import Mean, Step

NOTHING = Fraction(0)


@dataclass(frozen=True)
class Constant:
    """A tariff's own mass for 1 mg/L in a volume, such as 8.34 lb in a million US gallons."""

    figure: Decimal
    per: str
    cubic_metres: Fraction
    mass_unit: str
    kilograms: Fraction


def _constant(text: object) -> Constant:
    """Read "8.34 lb/million US gal", or "8.34 lb per million US gal"."""
    found = re.fullmatch(r"\s*([\d.]+)\s*([A-Za-z]+)\s*(?:/|per\b)(.+)", str(text))
    if not found:
        raise InputError(f'"{text}" is not a mass per volume, such as "8.34 lb/million US gal"')
    figure, mass_unit, per = found.groups()
    each = parse_rate(f"{figure}/{per}", Dimension.VOLUME)
    return Constant(
        figure=each.amount,
        per=each.per,
        cubic_metres=each.size,
        mass_unit=mass_unit,
        kilograms=unit(mass_unit, Dimension.MASS).scale,
    )


class StrengthCharge(Charge):
    """A charge worked out from one sewer's means and its volume."""

    combine: Literal["sum", "highest"] = "sum"
    constant: Annotated[Constant, PlainValidator(_constant)] | None = None

    @abstractmethod
    def thresholds(self) -> Mapping[str, tuple[Fraction, ...]]:
        """For each analyte that is charged, the concentrations at which a rate starts."""

    @abstractmethod
    def analyte_steps(
        self, mean: Mean, value: Fraction, means: Mapping[str, Mean], volume: Fraction
    ) -> Iterable[Step]:
        """The steps for one analyte whose mean is established."""

    def analytes_needed(self) -> tuple[str, ...]:
        return tuple(self.thresholds())

    def steps(self, means: Mapping[str, Mean], volume: Fraction) -> list[Step]:
        steps: list[Step] = []
        for analyte in self.thresholds():
            mean = means[analyte]
            if mean.value is None:
                steps.append(self.unassessed(mean, mean.missing))
            else:
                steps += self.analyte_steps(mean, mean.value, means, volume)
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
        *,
        label: str = "",
        note: str = "",
    ) -> Step:
        """Price the mass discharged between a threshold and a higher concentration."""
        threshold, top = between
        strength = f"({shown(top)} − {shown(threshold)})" if threshold else shown(top)
        if own := self.constant:
            units = volume / own.cubic_metres
            mass = (top - threshold) * units * Fraction(own.figure)
            kilograms = mass * own.kilograms
            product = f"{shown(units)} {own.per} × {own.figure} = {shown(mass)} {own.mass_unit}"
        else:
            kilograms = (top - threshold) * volume / 1000
            product = f"{shown(volume)} m³ ÷ 1,000 = {shown(kilograms)} kg"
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
