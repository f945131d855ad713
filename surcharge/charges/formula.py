"""The formula surcharge: volume × Σ rate × (mean − threshold), no term below zero."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Annotated, Self

from pydantic import Field, model_validator

from lab import InputError, analyte_name
from lab.common.rule_fields import AnalyteKey, Concentration, Factor
from lab.common.rule_files import Rule
from lab.display_units import DisplayUnits
from surcharge.charges.base import shown
from surcharge.charges.strength import NOTHING, StrengthCharge
from surcharge.rates import PerMass
from surcharge.workings import Mean, Step


class Multiple(Rule):
    """So many times another analyte's mean."""

    times: Factor
    of: AnalyteKey

    def __str__(self) -> str:
        return f"{self.times} × the mean {analyte_name(self.of)}"


class Term(Rule):
    """One analyte's part of the formula. With no threshold, its whole load is charged."""

    rate: PerMass
    above: Concentration = NOTHING
    or_above: Multiple | None = None
    """The threshold is this instead, when it is greater."""
    replaces_when_above: Multiple | None = None
    """Above this multiple of the other analyte it is charged in that one's place, else not."""
    whole_load: bool = False
    """Once the threshold is passed, charge from zero."""

    @property
    def note(self) -> str:
        if not self.or_above:
            return ""
        return f"The threshold is the greater of {shown(self.above)} and {self.or_above}."


class Formula(StrengthCharge):
    analytes: Annotated[dict[AnalyteKey, Term], Field(min_length=1)]

    @model_validator(mode="after")
    def _replaces_only_what_is_charged(self) -> Self:
        for analyte, term in self.analytes.items():
            swap = term.replaces_when_above
            if swap and (swap.of == analyte or swap.of not in self.analytes):
                raise InputError(f"{analyte} can only replace another analyte of this charge")
        return self

    def thresholds(self) -> Mapping[str, tuple[Fraction, ...]]:
        return {analyte: (term.above,) for analyte, term in self.analytes.items()}

    def analytes_needed(self) -> tuple[str, ...]:
        referred_to = [term.or_above.of for term in self.analytes.values() if term.or_above]
        return (*self.analytes, *referred_to)

    def analyte_steps(
        self,
        mean: Mean,
        value: Fraction,
        means: Mapping[str, Mean],
        volume: Fraction,
        units: DisplayUnits,
    ) -> Iterable[Step]:
        term = self.analytes[mean.analyte]
        for multiple in (term.or_above, term.replaces_when_above):
            if multiple and means[multiple.of].value is None:
                return [self.unassessed(mean, f"it depends on {analyte_name(multiple.of)}")]
        if why := self._passed_over(mean.analyte, means):
            return [self.free(mean, None, why)]
        threshold, note = term.above, term.note
        if term.or_above:
            threshold = max(threshold, _value(term.or_above, means))
        if value <= threshold:
            return [self.free(mean, threshold, note)]
        if term.whole_load:
            threshold, note = NOTHING, f"Above {shown(threshold)} mg/L, the whole load is charged."
        return [self.excess_load(mean, (threshold, value), volume, term.rate, units, note=note)]

    @property
    def _swaps(self) -> dict[str, Multiple]:
        """The analytes that may be charged in another's place, as COD above twice the BOD is."""
        swaps = {}
        for analyte, term in self.analytes.items():
            if term.replaces_when_above:
                swaps[analyte] = term.replaces_when_above
        return swaps

    def _passed_over(self, analyte: str, means: Mapping[str, Mean]) -> str:
        """Why an analyte gives way to another, or nothing when it does not."""
        for key, swap in self._swaps.items():
            replaces = (means[key].value or NOTHING) > _value(swap, means)
            if analyte == key and not replaces:
                return f"Not charged, because it is not above {swap}."
            if analyte == swap.of and replaces:
                return f"{analyte_name(key)} is above {swap}, and is charged instead."
        return ""


def _value(multiple: Multiple, means: Mapping[str, Mean]) -> Fraction:
    return Fraction(multiple.times) * (means[multiple.of].value or NOTHING)
