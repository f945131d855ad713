"""Wastewater that comes by truck."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import Field

from lab import InputError
from lab.common.rule_fields import Factor
from surcharge.account import HauledLoad
from surcharge.charges.base import AccountCharge, Usage, priced, shown
from surcharge.rates import PerAxle
from surcharge.workings import Step


class Hauled(AccountCharge):
    """Trucked wastewater by the axle, at a multiple when it is thick with settleable solids."""

    rate: PerAxle
    free_axles: Annotated[int, Field(ge=0)] = 0
    solids_above: Annotated[Decimal, Field(ge=0, le=1000)] | None = None
    """In mL/L."""
    solids_factor: Factor = Decimal(2)

    def steps(self, usage: Usage) -> Iterator[Step]:
        for load in usage.account.loads:
            if load.day is None or usage.covers(load.day):
                yield self._step(load, usage)

    def _step(self, load: HauledLoad, usage: Usage) -> Step:
        if load.axles <= self.free_axles:
            raise InputError(f"a truck has more than {self.free_axles} axles, not {load.axles}")
        axles = Fraction(load.axles - self.free_axles)
        arithmetic = f"{load.axles} axles − {self.free_axles} not charged"
        note = ""
        solids = load.settleable_solids
        if self.solids_above is not None:
            if solids is None:
                note = "Settleable solids were not measured, so the ordinary rate applies."
            elif solids > self.solids_above:
                axles *= Fraction(self.solids_factor)
                arithmetic = f"({arithmetic}) × {self.solids_factor}"
                note = f"Settleable solids of {solids} mL/L are above {shown(self.solids_above)}."
        if load.day is None:
            axles *= usage.share
        return priced(load.label, axles, self.rate, self.section, arithmetic=arithmetic, note=note)
