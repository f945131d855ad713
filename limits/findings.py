"""A value set against a limit, and how that is put in words."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from lab import Result, analyte_name
from lab.analytes import dimension_of
from lab.common.numbers import plain
from lab.display_units import DisplayUnits
from lab.quantities import AnyQuantity, quantity
from lab.records import Qualifier
from limits.kinds import Basis, Bound, LimitKind
from limits.shown import in_shown_unit


class Status(StrEnum):
    EXCEEDS = "exceeds"
    INDETERMINATE = "indeterminate"
    COMPLIES = "complies"


@dataclass(frozen=True)
class Particulars:
    """What a finding says beyond its fields. With no name or unit, the catalogue answers."""

    name: str = ""
    unit: str | None = None
    kind: LimitKind | None = None
    strict: bool = False
    provisional: bool = False


class _FindingFields(NamedTuple):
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


class Finding(_FindingFields):
    """A sample's result, or a sum, average or load, set against a limit.

    Programs unpack its eleven fields, so the particulars are kept beside the tuple.
    """

    particulars = Particulars()

    def having(self, particulars: Particulars) -> "Finding":
        finding = Finding(*self)
        finding.particulars = particulars
        return finding

    def _replace(self, /, **changes: Any) -> "Finding":
        return super()._replace(**changes).having(self.particulars)

    __replace__ = _replace

    def as_of(self, today: date) -> "Finding":
        """An average or a load proves nothing until its last day is over."""
        if self.basis is Basis.SAMPLE or self.date < today:
            return self
        note = f"{self.note} Provisional until the end of {self.date}."
        unfinished = self._replace(status=Status.INDETERMINATE, note=note)
        return unfinished.having(replace(self.particulars, provisional=True))

    def shown_in(self, units: DisplayUnits) -> "Finding":
        """The same finding with a temperature, a load or a flow in a utility's own units."""
        value, unit = in_shown_unit(self.value, self.unit, units)
        if unit == self.unit:
            return self
        limit, _ = in_shown_unit(self.limit, self.unit, units)
        return self._replace(value=value, limit=limit).having(replace(self.particulars, unit=unit))

    @property
    def site(self) -> str:
        return self.results[0].sample.site

    @property
    def sample(self) -> str:
        """The sample's id, or the kind of average."""
        return self.results[0].sample.id if self.basis is Basis.SAMPLE else self.basis.value

    @property
    def name(self) -> str:
        """What is limited, and on which basis: `Zinc`, `Total metals` or `Sulphide as H2S`."""
        return self.particulars.name or analyte_name(self.analyte)

    @property
    def unit(self) -> str:
        unit = self.particulars.unit
        return dimension_of(self.analyte).value if unit is None else unit

    @property
    def limit_kind(self) -> str:
        """The limit's key in a limit file, such as `grab_max` or `daily_load`."""
        return self.particulars.kind.key if self.particulars.kind else ""

    @property
    def strict(self) -> bool:
        """Whether a value that equals the limit breaks it."""
        return self.particulars.strict

    @property
    def prohibited(self) -> bool:
        """Whether it is a prohibition, which any detection breaks. The limit is then 0."""
        return bool(self.particulars.kind and self.particulars.kind.outright)

    @property
    def provisional(self) -> bool:
        """Whether it is of days that are not over, and is indeterminate until they are."""
        return self.particulars.provisional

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

    @property
    def figures(self) -> tuple[Decimal, Decimal]:
        """The value and the limit, rounded to be shown, unless that would make them look equal."""
        value, limit = _rounded(self.value), _rounded(self.limit)
        if value == limit and self.value != self.limit:
            return Decimal(plain(self.value, 24)), Decimal(plain(self.limit, 24))
        return value, limit

    @property
    def side(self) -> str:
        """Where a value must be: `at most`, `at least`, `below` or `above` the limit."""
        if self.bound == "max":
            return "below" if self.strict else "at most"
        return "above" if self.strict else "at least"

    @property
    def applies_to(self) -> str:
        """`monthly average` or `grab`. It is empty for a limit on every sample."""
        if self.basis is not Basis.SAMPLE:
            return self.basis.value
        return str(self.particulars.kind.only or "") if self.particulars.kind else ""

    def with_unit(self, figure: Decimal) -> str:
        """`0.5 mg/L`, or for a pH just `9.5`."""
        unit = "" if self.analyte == "ph" else self.unit
        return f"{figure:f} {unit}".strip()

    def __str__(self) -> str:
        value, limit = map(self.with_unit, self.figures)
        what = f"{self.name} {self.qualifier}{value}"
        if self.prohibited:
            found = {
                Status.EXCEEDS: "was found",
                Status.INDETERMINATE: "may be present",
                Status.COMPLIES: "was not found",
            }[self.status]
            return f"{what} {found}, where none is allowed ({self.section})"
        side = "above" if self.bound == "max" else "below"
        if self.strict:
            side = f"at or {side}"
        verdict = {
            Status.EXCEEDS: f"is {side}",
            Status.INDETERMINATE: f"may be {side}",
            Status.COMPLIES: "meets",
        }[self.status]
        which = f"{self.applies_to} limit".strip()
        return f"{what} {verdict} the {which} of {limit} ({self.section})"


def _rounded(figure: Decimal) -> Decimal:
    """To six places, or to three digits of a trace such as 0.0000000125."""
    return Decimal(plain(figure, max(6, 2 - figure.adjusted())))
