"""Judging one value against one limit.

A censored result is a range of possible values. It exceeds when the whole range is outside the
limit, complies when the whole range is inside, and is otherwise indeterminate.
"""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Literal, NamedTuple

from lab import ANALYTES, Result, analyte_name
from lab.common.numbers import plain
from lab.quantities import AnyQuantity, quantity
from lab.records import Qualifier

Bound = Literal["max", "min"]


class Status(StrEnum):
    EXCEEDS = "exceeds"
    INDETERMINATE = "indeterminate"
    COMPLIES = "complies"


class Basis(StrEnum):
    """What was compared with the limit."""

    SAMPLE = "sample"
    DAILY_AVERAGE = "daily average"
    MONTHLY_AVERAGE = "monthly average"


class Finding(NamedTuple):
    """A sample's result, or an average of results, set against a limit."""

    status: Status
    basis: Basis
    date: date
    analyte: str
    qualifier: Qualifier
    value: Decimal
    bound: Bound
    limit: Decimal
    section: str
    results: tuple[Result, ...]
    note: str = ""

    @property
    def site(self) -> str:
        return self.results[0].sample.site

    @property
    def sample(self) -> str:
        """The sample's id, or the kind of average."""
        return self.results[0].sample.id if self.basis is Basis.SAMPLE else self.basis.value

    @property
    def unit(self) -> str:
        return ANALYTES[self.analyte].dimension.value

    @property
    def quantity(self) -> AnyQuantity:
        """The value as an exact pint quantity."""
        return quantity(self.value, self.unit)

    @property
    def limit_quantity(self) -> AnyQuantity:
        """The limit as an exact pint quantity."""
        return quantity(self.limit, self.unit)

    @property
    def severity(self) -> Decimal:
        """How many times the limit the value is. A pH unit is a factor of ten."""
        if self.analyte == "ph":
            return 10 ** abs(self.value - self.limit)
        over, under = self.value, self.limit
        if self.bound == "min":
            over, under = under, over
        if under <= 0:
            return Decimal(1000)  # No multiple of zero reaches it, so it ranks as very severe.
        return over / under

    def __str__(self) -> str:
        unit = "" if self.analyte == "ph" else f" {self.unit}"
        looks_equal = plain(self.value, 6) == plain(self.limit, 6)
        value = plain(self.value, 24 if looks_equal else 6)
        what = f"{analyte_name(self.analyte)} {self.qualifier}{value}{unit}"
        side = "above" if self.bound == "max" else "below"
        verdict = {
            Status.EXCEEDS: f"is {side}",
            Status.INDETERMINATE: f"may be {side}",
            Status.COMPLIES: "meets",
        }[self.status]
        limit = "limit" if self.basis is Basis.SAMPLE else f"{self.basis} limit"
        return f"{what} {verdict} the {limit} of {plain(self.limit, 6)}{unit} ({self.section})"


def against_maximum(qualifier: Qualifier, value: Decimal, maximum: Decimal) -> Status:
    """A value at the limit complies."""
    if qualifier == "<":
        return Status.COMPLIES if value <= maximum else Status.INDETERMINATE
    if qualifier == ">":
        return Status.EXCEEDS if value >= maximum else Status.INDETERMINATE
    return Status.EXCEEDS if value > maximum else Status.COMPLIES


def against_minimum(qualifier: Qualifier, value: Decimal, minimum: Decimal) -> Status:
    """The mirror image of `against_maximum`."""
    mirrored: dict[Qualifier, Qualifier] = {"<": ">", ">": "<", "": ""}
    return against_maximum(mirrored[qualifier], value.copy_negate(), minimum.copy_negate())
