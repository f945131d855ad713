"""Judging one value against one figure.

A censored result is a range of possible values. It exceeds when the whole range is outside the
limit, complies when the whole range is inside, and is otherwise indeterminate.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from lab import Result
from lab.bases import basis_factor
from lab.common.numbers import plain
from lab.records import Qualifier
from limits.figures import StrictFigure
from limits.findings import Finding, Particulars, Status
from limits.kinds import LimitKind
from limits.limit import Limit

WORST_FIRST = (Status.EXCEEDS, Status.INDETERMINATE, Status.COMPLIES)

_LABS_DIGITS = Context(prec=6)
"""The reader keeps seven digits of a mass that it puts on our basis. Six give the lab's back."""
_MIRRORED: dict[Qualifier, Qualifier] = {"<": ">", ">": "<", "": ""}


def against_maximum(
    qualifier: Qualifier, value: Decimal, maximum: Decimal, *, strict: bool = False
) -> Status:
    """A value at the limit complies, unless the limit is strict."""
    if qualifier == "<":
        return Status.COMPLIES if value <= maximum else Status.INDETERMINATE
    if qualifier == ">":
        return Status.EXCEEDS if value >= maximum else Status.INDETERMINATE
    if value == maximum:
        return Status.EXCEEDS if strict else Status.COMPLIES
    return Status.EXCEEDS if value > maximum else Status.COMPLIES


@dataclass(frozen=True)
class Criterion:
    """One figure that is in force, with the limit or permit that sets it."""

    limit: Limit
    kind: LimitKind
    figure: Decimal

    @property
    def section(self) -> str:
        return (self.kind.outright and self.limit.prohibited_by) or self.limit.section

    @property
    def strict(self) -> bool:
        return isinstance(self.figure, StrictFigure)

    @property
    def as_catalogued(self) -> Fraction:
        """The figure on the basis that results are kept on."""
        figure, limit = Fraction(self.figure), self.limit
        return figure * basis_factor(limit.analyte, limit.basis) if limit.basis else figure

    def particulars_of(self, analyte: str) -> Particulars:
        """For a finding on the limited analyte, or on its part or its total."""
        if analyte == self.limit.analyte:
            return self._particulars
        return replace(self._particulars, name=self.limit.title_of(analyte))

    @cached_property  # Speed: saves 30 ms in 5,000 findings.
    def _particulars(self) -> Particulars:
        unit = self.limit.unit_of(self.kind)
        return Particulars(name=self.limit.title, unit=unit, kind=self.kind, strict=self.strict)

    def judge(self, qualifier: Qualifier, value: Decimal) -> "Verdict":
        if basis := self.limit.basis:
            exact = Fraction(value) / basis_factor(self.limit.analyte, basis)
            value = Decimal(plain(_LABS_DIGITS.divide(exact.numerator, exact.denominator), 24))
        return Verdict(self._status(qualifier, value), qualifier, value, self)

    def _status(self, qualifier: Qualifier, value: Decimal) -> Status:
        if self.kind.outright and qualifier == "<":
            return Status.COMPLIES
        if self.kind.bound == "max":
            return against_maximum(qualifier, value, self.figure, strict=self.strict)
        mirrored = _MIRRORED[qualifier], value.copy_negate(), self.figure.copy_negate()
        return against_maximum(*mirrored, strict=self.strict)


def criteria_of(limit: Limit) -> Iterator[Criterion]:
    for kind, figure in limit.figures.items():
        yield Criterion(limit, kind, figure)


class Verdict(NamedTuple):
    """How a value stands against a criterion, whichever results it is from."""

    status: Status
    qualifier: Qualifier
    value: Decimal
    """On the criterion's basis."""
    criterion: Criterion
    note: str = ""
    unproven: str = ""
    """Why it is a measurement that breaks no limit, and yet does not count as checked."""
    parts: tuple[str, ...] = ()
    """For a total that is limited only in parts: they settle it, where they were measured."""

    @property
    def rank(self) -> int:
        """The worst comes first."""
        return WORST_FIRST.index(self.status)

    def noting(self, note: str) -> "Verdict":
        return self._replace(note=f"{note} {self.note}".strip())

    def on(self, analyte: str, day: date, *results: Result) -> Finding:
        kind = self.criterion.kind
        finding = Finding(
            status=self.status,
            basis=kind.basis,
            date=day,
            analyte=analyte,
            qualifier=self.qualifier,
            value=self.value,
            bound=kind.bound,
            limit=Decimal(self.criterion.figure),
            section=self.criterion.section,
            results=results,
            note=self.note,
        )
        finding.particulars = self.criterion.particulars_of(analyte)
        return finding
