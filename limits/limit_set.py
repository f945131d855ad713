"""Limit sets: what may be discharged, between which dates, and on whose authority."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from lab import ANALYTES, InputError, Problem
from lab.common.numbers import as_decimal
from lab.common.problems import refuse
from lab.common.rule_fields import AnalyteKey, Day, Factor, Money, Name, Share, Volume, Words
from lab.common.rule_files import Rule, RuleFile, Shelf, merged, validate
from lab.common.rule_versions import Dated, read_heading, read_versions
from lab.quantities import in_standard_unit, is_quantity

FIGURES = ("min", "max", "daily_average", "monthly_average")


class Limit(Rule):
    """The bounds on one analyte. `min` and `max` apply to each sample."""

    analyte: AnalyteKey
    section: Words
    min: Decimal | None = None
    max: Decimal | None = None
    daily_average: Decimal | None = None
    monthly_average: Decimal | None = None
    note: str = ""

    @property
    def has_average(self) -> bool:
        return self.daily_average is not None or self.monthly_average is not None

    @field_validator(*FIGURES, mode="plain")
    @classmethod
    def _in_the_analytes_unit(cls, text: object, info: ValidationInfo) -> Decimal | None:
        if text is None or "analyte" not in info.data:
            return None
        written = text if is_quantity(text) else str(text)  # A bare number lacks its unit.
        return as_decimal(in_standard_unit(written, ANALYTES[info.data["analyte"]].dimension))

    @model_validator(mode="after")
    def _has_a_sound_figure(self) -> Self:
        if all(getattr(self, figure) is None for figure in FIGURES):
            raise InputError(f"needs one of {', '.join(FIGURES)}")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise InputError(f"min {self.min} is above max {self.max}")
        return self


class Permit(Limit):
    """A site's own figures for one analyte between two dates. `section` names the permit."""

    site: Words
    start: Day = Field(alias="from")
    end: Day = Field(alias="to")

    @model_validator(mode="before")
    @classmethod
    def _dates_by_their_python_names(cls, fields: Any) -> Any:
        """A program cannot write `from=`, so it may write `start=` and `end=`."""
        if not isinstance(fields, dict) or "from" in fields or "to" in fields:
            return fields
        aliases = {"start": "from", "end": "to"}
        return {aliases.get(name, name): value for name, value in fields.items()}

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.end < self.start:
            raise InputError(f"ends on {self.end}, before it starts on {self.start}")
        return self

    def over(self, limit: Limit | None) -> Limit:
        """The limit with this permit's figures in place of its own."""
        if limit is None:
            return self
        inherited = {f: getattr(limit, f) for f in FIGURES if getattr(self, f) is None}
        return self.model_copy(update=inherited)


class VolumeLimit(Rule):
    """The most that may be discharged in a run of days without a permit."""

    max: Volume
    days: Annotated[int, Field(gt=0)]
    section: Words


class Limits(Rule):
    """One version of a limit set."""

    limits: dict[str, Limit]
    volume: VolumeLimit | None = None

    @field_validator("limits", mode="before")
    @classmethod
    def _named_by_their_keys(cls, limits: Any) -> Any:
        if not isinstance(limits, dict):
            return limits
        named = dict(limits)
        for analyte, limit in limits.items():
            if isinstance(limit, dict):
                named[analyte] = limit | {"analyte": analyte}
        return named


class PenaltyStep(Rule):
    """What one occurrence costs: a sum, or an action such as a warning."""

    amount: Money | None = None
    action: str = ""
    maximum: Money | None = None
    """The most that an officer may levy in its place."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.amount is None and not self.action:
            raise InputError("needs an amount or an action")
        if self.amount is not None and self.maximum is not None and self.amount > self.maximum:
            raise InputError(f"amount {self.amount} is above maximum {self.maximum}")
        return self


class Penalty(Rule):
    """A schedule of penalties by occurrence in the year. Only an officer levies one."""

    title: Words
    section: Words
    steps: Annotated[tuple[PenaltyStep, ...], Field(min_length=1)]
    note: str = ""

    def step(self, occurrence: int) -> PenaltyStep:
        """The step for the first, second, ... occurrence. The last step repeats."""
        return self.steps[min(occurrence, len(self.steps)) - 1]


class NonComplianceTests(Rule):
    """Significant non-compliance. The defaults are those of 40 CFR 403.8(f)(2)(viii)."""

    section: Words
    months: Annotated[int, Field(gt=0, le=60)] = 6
    chronic: Share = Field("66%", validate_default=True)
    technical_review: Share = Field("33%", validate_default=True)
    factor: Factor = Decimal("1.2")
    factors: dict[AnalyteKey, Factor] = dict.fromkeys(("bod", "tss", "oil_grease"), Decimal("1.4"))
    exempt: tuple[AnalyteKey, ...] = ("ph",)


class _LimitSetHeading(Rule):
    name: Name
    title: Words
    source: str = ""
    notes: tuple[str, ...] = ()
    resample_days: Annotated[int, Field(gt=0, le=3650)] | None = None
    penalties: dict[str, Penalty] = {}
    noncompliance: NonComplianceTests | None = None
    permit: tuple[Permit, ...] = ()


@dataclass(frozen=True)
class LimitSet:
    """A bylaw's discharge limits through time."""

    name: str
    title: str
    source: str
    notes: tuple[str, ...]
    resample_days: int | None
    penalties: Mapping[str, Penalty]
    """By key. The one under "exceedance" is the specified penalty for exceeding a limit."""
    noncompliance: NonComplianceTests | None
    permits: tuple[Permit, ...]
    versions: tuple[Dated[Limits], ...]
    files: tuple[RuleFile, ...]

    def in_force(self, day: date) -> Limits | None:
        return next((version.rules for version in self.versions if version.covers(day)), None)


def limit_shelf(own: Mapping[str, str] | None = None) -> Shelf:
    """The bundled limit sets, behind a utility's own texts by name."""
    return Shelf("limit set", "limits", own or {})


def load_limits(name_or_path: str | Path) -> LimitSet:
    """Load a bundled limit set by its name, or any other from its file."""
    return limits_from(limit_shelf().open(str(name_or_path), Path()))


def limits_from(lineage: Sequence[RuleFile]) -> LimitSet:
    """Build a limit set from a file and those that it extends, or report every mistake."""
    problems: list[Problem] = []
    heading = read_heading(_LimitSetHeading, lineage, problems)
    versions = read_versions(
        lineage,
        lambda previous, changes, _file, _key: merged(previous, changes),
        lambda table, file, key: validate(Limits, table, file, key),
        problems,
    )
    refuse(problems)
    assert heading is not None
    fields = dict(heading)
    return LimitSet(permits=fields.pop("permit"), versions=versions, files=(*lineage,), **fields)
