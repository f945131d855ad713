"""One limit, as it is written. Every kind of limit is listed here, and only here."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import (
    PlainValidator,
    ValidationInfo,
    field_validator,
    model_validator,
)

from lab import InputError, Kind, analyte_name
from lab.common.numbers import as_decimal
from lab.common.rule_fields import AnalyteKey, Concentration, Words
from lab.common.rule_files import Rule
from lab.own_analytes import NO_OWN_ANALYTES, OwnAnalytes, own_analytes_in
from lab.units import Dimension
from limits.figures import basis_named, mass_per_day, read_figure, volume_per_day, where_it_belongs
from limits.kinds import FLOW, FLOW_UNIT, LOAD_UNIT, Basis, LimitKind, kinds_on
from limits.parts import members_inside

NonDetects = Literal["both", "zero", "half", "limit"]

_MEANT = {
    **dict.fromkeys(
        ("daily_max", "daily_maximum"), "daily_average for a day's mean, or max for each sample"
    ),
    **dict.fromkeys(("instantaneous_max", "maximum"), "max"),
    "minimum": "min",
    "daily_avg": "daily_average",
    "monthly_avg": "monthly_average",
}
"""A bylaw's words that people try as keys."""


def _figure(written: object, info: ValidationInfo) -> Decimal | None:
    """A later version takes a figure away by giving it as `false`."""
    if written is None or written is False or "analyte" not in info.data:
        return None
    kind, analyte = LIMIT_KINDS[str(info.field_name)], info.data["analyte"]
    own = own_analytes_in(info)
    if kind.basis.is_load:
        return read_figure(written, kind.bound, mass_per_day)
    if analyte == FLOW:
        return read_figure(written, kind.bound, volume_per_day)
    if analyte == "flash_point" and kind.bound == "max":
        raise InputError("a low flash point is the danger, so write min in place of max")
    try:
        return read_figure(written, kind.bound, partial(own.figure, analyte))
    except InputError as error:
        raise InputError(f"{error}{where_it_belongs(str(written))}") from None


Level = Annotated[Decimal | None, PlainValidator(_figure)]
DailyMass = Annotated[Decimal, PlainValidator(lambda written: as_decimal(mass_per_day(written)))]


class Limit(Rule):
    """The bounds on one analyte, or on a sum of several."""

    members: tuple[AnalyteKey, ...] = ()
    """What is added up, in place of the catalogue's group."""
    analyte: str
    section: Words
    name: str = ""
    excluding: tuple[AnalyteKey, ...] = ()
    counts_above: Concentration | None = None
    """A member at or below this adds nothing to the sum."""
    basis: str = ""
    """What the figures count the mass as, where that is not the catalogue's way."""
    non_detects: NonDetects = "both"
    unless_load_below: DailyMass | None = None
    """The figures on samples do not bind on a day whose load is less than this."""
    note: str = ""

    min: Annotated[Level, LimitKind("Minimum", "min")] = None
    max: Annotated[Level, LimitKind("Maximum")] = None
    grab_min: Annotated[Level, LimitKind("Grab minimum", "min", only=Kind.GRAB)] = None
    grab_max: Annotated[Level, LimitKind("Grab maximum", only=Kind.GRAB)] = None
    composite_min: Annotated[Level, LimitKind("Composite minimum", "min", only=Kind.COMPOSITE)] = (
        None
    )
    composite_max: Annotated[Level, LimitKind("Composite maximum", only=Kind.COMPOSITE)] = None
    daily_average: Annotated[Level, LimitKind("Daily average", basis=Basis.DAILY_AVERAGE)] = None
    weekly_average: Annotated[Level, LimitKind("Weekly average", basis=Basis.WEEKLY_AVERAGE)] = None
    monthly_average: Annotated[Level, LimitKind("Monthly average", basis=Basis.MONTHLY_AVERAGE)] = (
        None
    )
    daily_load: Annotated[Level, LimitKind("Daily load", basis=Basis.DAILY_LOAD)] = None
    monthly_load: Annotated[Level, LimitKind("Monthly load", basis=Basis.MONTHLY_LOAD)] = None
    prohibited: Annotated[bool, LimitKind("Prohibited", outright=True)] = False
    prohibited_by: str = ""
    """The section that prohibits it, where another section sets its figures."""

    _own_analytes: OwnAnalytes = NO_OWN_ANALYTES

    def model_post_init(self, context: object, /) -> None:
        if isinstance(context, OwnAnalytes):
            self._own_analytes = context

    @property
    def own_analytes(self) -> OwnAnalytes:
        """Those of the file that it is from."""
        return self._own_analytes

    @property
    def figures(self) -> dict[LimitKind, Decimal]:
        """Those that it sets. A prohibition is a figure of zero."""
        found = {}
        for key, kind in LIMIT_KINDS.items():
            figure = getattr(self, key)
            if figure is not None and figure is not False:
                found[kind] = Decimal(0) if kind.outright else figure
        return found

    @property
    def has_average(self) -> bool:
        return any(kind.basis is not Basis.SAMPLE for kind in self.figures)

    @property
    def title(self) -> str:
        """What people call the thing that is limited: `Sulphide as H2S`."""
        return self.title_of(self.analyte)

    def title_of(self, analyte: str) -> str:
        """The same for what was measured against it, which may be its part or its total."""
        name = "Flow" if analyte == FLOW else analyte_name(analyte)
        if analyte == self.analyte:
            name = self.name or name
        return f"{name} as {self.basis}" if self.basis else name

    @property
    def unit(self) -> str:
        return FLOW_UNIT if self.analyte == FLOW else self.own_analytes.unit_of(self.analyte)

    def unit_of(self, kind: LimitKind) -> str:
        return LOAD_UNIT if kind.basis.is_load else self.unit

    @model_validator(mode="before")
    @classmethod
    def _in_our_words(cls, fields: object) -> object:
        if isinstance(fields, dict) and (theirs := [key for key in fields if key in _MEANT]):
            raise InputError(*(f"{key} is not a key; write {_MEANT[key]}" for key in theirs))
        return fields

    @field_validator("analyte")
    @classmethod
    def _known_or_a_sum(cls, key: str, info: ValidationInfo) -> str:
        # Members that are at fault have been reported already, and are missing here.
        is_a_sum = info.data.get("members", True)
        try:
            return own_analytes_in(info).resolve(key)
        except InputError:
            if not (is_a_sum or key == FLOW):
                raise
        return key

    @field_validator("basis")
    @classmethod
    def _convertible(cls, written: str, info: ValidationInfo) -> str:
        if not written or "analyte" not in info.data:
            return ""
        return basis_named(written, info.data["analyte"])

    @model_validator(mode="after")
    def _has_sound_figures(self) -> Self:
        if not (figures := self.figures):
            raise InputError(f"needs one of {', '.join(LIMIT_KINDS)}")
        weighs = self.unless_load_below is not None or any(k.basis.is_load for k in figures)
        if weighs and self.unit != Dimension.CONCENTRATION:
            raise InputError("a load needs a concentration, and this is not one")
        if self.prohibited_by and not self.prohibited:
            raise InputError("prohibited_by needs prohibited = true")
        for sample_kind in (Kind.GRAB, Kind.COMPOSITE):
            binding = {k.bound: k for k in kinds_on(sample_kind, figures) if not k.outright}
            low, high = binding.get("min"), binding.get("max")
            if low and high and figures[low] > figures[high]:
                raise InputError(f"{low.key} {figures[low]} is above {high.key} {figures[high]}")
        return self

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        own = self.own_analytes
        inside = members_inside(self.analyte, self.members, own)
        if not inside[self.analyte] and (self.excluding or self.counts_above is not None):
            raise InputError("excluding and counts_above are for a group, or a list of members")
        for key in self.excluding:
            if key not in inside[self.analyte]:
                raise InputError(f"{key} is not a member, so it cannot be excluded")
        if self.analyte in self.members:
            raise InputError(f"{self.analyte} cannot be one of its own members")
        for member in self.members:
            if own.unit_of(member) != self.unit:
                raise InputError(f"{member} cannot be added up, since it is not in {self.unit}")
        if self.members and any(kind.bound == "min" for kind in self.figures):
            raise InputError("a sum cannot have a lower limit, since a member may go unmeasured")
        return self


def _kinds() -> dict[str, LimitKind]:
    kinds = {}
    for key, field in Limit.model_fields.items():
        for told in field.metadata:
            if isinstance(told, LimitKind):
                kinds[key] = replace(told, key=key)
    return kinds


LIMIT_KINDS: Mapping[str, LimitKind] = _kinds()
