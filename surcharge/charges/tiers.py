"""Charges by band of concentration: on mass in tiers, or on volume."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from lab import analyte_name
from lab.common.rule_fields import AnalyteKey, Concentration
from lab.common.rule_files import Rule
from lab.display_units import DisplayUnits
from surcharge.charges.base import B, priced, seamless, shown
from surcharge.charges.strength import StrengthCharge
from surcharge.rates import PerMass, PerVolume
from surcharge.workings import Mean, Step


class _Range(Rule):
    above: Concentration
    up_to: Concentration | None = None


class Tier(_Range):
    rate: PerMass


class PriceBand(_Range):
    rate: PerVolume


Tiers = Annotated[tuple[Tier, ...], AfterValidator(seamless)]
PriceBands = Annotated[tuple[PriceBand, ...], AfterValidator(seamless)]


class Tiered(StrengthCharge):
    """Kilograms above a threshold, at rates that step up with concentration."""

    tiers: Annotated[dict[AnalyteKey, Tiers], Field(min_length=1)]
    reading: Literal["marginal", "whole"] = "marginal"
    """Each tier's kilograms at its own rate, or all of them at the highest tier reached."""

    def thresholds(self) -> Mapping[str, tuple[Fraction, ...]]:
        return {key: tuple(tier.above for tier in tiers) for key, tiers in self.tiers.items()}

    def analyte_steps(
        self,
        mean: Mean,
        value: Fraction,
        means: Mapping[str, Mean],
        volume: Fraction,
        units: DisplayUnits,
    ) -> Iterable[Step]:
        tiers = self.tiers[mean.analyte]
        if not (reached := _reached(tiers, value)):
            return [self.free(mean, tiers[0].above)]
        if self.reading == "whole":
            label, note = f", tier {len(reached)}", "All of the excess is at the highest tier."
            between = (tiers[0].above, value)
            rate = reached[-1].rate
            return [self.excess_load(mean, between, volume, rate, units, label=label, note=note)]
        return [
            self.excess_load(
                mean,
                (tier.above, min(value, tier.up_to or value)),
                volume,
                tier.rate,
                units,
                label=f", tier {number}",
            )
            for number, tier in enumerate(reached, start=1)
        ]


class Banded(StrengthCharge):
    """The whole volume at the price of the band in which the mean lies."""

    bands: Annotated[dict[AnalyteKey, PriceBands], Field(min_length=1)]

    def thresholds(self) -> Mapping[str, tuple[Fraction, ...]]:
        return {key: tuple(band.above for band in bands) for key, bands in self.bands.items()}

    def analyte_steps(
        self,
        mean: Mean,
        value: Fraction,
        means: Mapping[str, Mean],
        volume: Fraction,
        units: DisplayUnits,
    ) -> Iterable[Step]:
        bands = self.bands[mean.analyte]
        if not (reached := _reached(bands, value)):
            return [self.free(mean, bands[0].above)]
        band = reached[-1]
        strength = f"{shown(value)} mg/L is above {shown(band.above)}"
        step = priced(
            f"{analyte_name(mean.analyte)}, band {len(reached)}",
            volume,
            band.rate,
            self.section,
            arithmetic=f"{strength}; {units.volume_words(volume)}",
            site=mean.site,
            analyte=mean.analyte,
            mean=value,
            threshold=band.above,
        )
        return [step]


def _reached(bands: Sequence[B], value: Fraction) -> list[B]:
    return [band for band in bands if value > band.above]
