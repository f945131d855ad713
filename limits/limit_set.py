"""Limit sets: what may be discharged, between which dates, and on whose authority."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, field_validator, model_validator

from lab import InputError, Problem
from lab.common.problems import attempt, refuse
from lab.common.rule_fields import AnalyteKey, Factor, Money, Name, Share, Volume, Words
from lab.common.rule_files import Rule, RuleFile, Shelf, merged, validate
from lab.common.rule_versions import Dated, read_heading, read_versions
from lab.display_units import METRIC, DisplayUnits
from lab.own_analytes import NO_OWN_ANALYTES, OwnAnalytes, read_own_analytes
from limits.figures import KG_PER_M3, read_constant
from limits.limit import Limit
from limits.permit import Permit, as_defined_by
from limits.programme import Programme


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

    @field_validator("limits")
    @classmethod
    def _by_what_results_go_by(cls, limits: dict[str, Limit]) -> dict[str, Limit]:
        """A file's own analyte has a key in the file, and goes by its name everywhere else."""
        keys: dict[str, str] = {}
        for key, limit in limits.items():
            if (first := keys.setdefault(limit.analyte, key)) != key:
                raise InputError(f"{first} and {key} are one analyte; give it one limit")
        return {limit.analyte: limit for limit in limits.values()}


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
    report_days: Annotated[int, Field(ge=0, le=3650)] = 45
    """A report is significantly late once more days than these have passed."""
    milestone_days: Annotated[int, Field(ge=0, le=3650)] = 90


class _LimitSetHeading(Rule):
    name: Name
    title: Words
    source: str = ""
    notes: tuple[str, ...] = ()
    resample_days: Annotated[int, Field(gt=0, le=3650)] | None = None
    penalties: dict[str, Penalty] = {}
    noncompliance: NonComplianceTests | None = None
    programme: Programme | None = None
    units: DisplayUnits = METRIC
    constant: Annotated[Fraction, PlainValidator(read_constant)] = KG_PER_M3
    permit: tuple[dict[str, Any], ...] = ()
    """Read after the versions, since a permit may name a sum that they define."""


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
    units: DisplayUnits = METRIC
    """What `check` and `tariff show` show. On an account's pages, its tariff decides."""
    own_analytes: OwnAnalytes = NO_OWN_ANALYTES
    constant: Fraction = KG_PER_M3
    """The kilograms in a cubic metre at 1 mg/L, as the bylaw has it."""
    programme: Programme | None = None

    @property
    def limits(self) -> list[Limit]:
        """Those of every version, oldest first."""
        return _limits_of(self.versions)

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
    own = read_own_analytes(lineage, problems)
    heading = read_heading(_LimitSetHeading, lineage, problems, own)
    versions = read_versions(
        lineage,
        lambda previous, changes, _file, _key: merged(previous, changes),
        lambda table, file, key: validate(Limits, table, file, key, own),
        problems,
    )
    permits = []
    for number, table in enumerate(heading.permit if heading else (), start=1):
        whole = as_defined_by(_limits_of(versions), table.get("analyte")) | table
        key = f"permit[{number}]"
        if permit := attempt(problems, validate, Permit, whole, lineage[-1], key, own):
            permits.append(permit)
    refuse(problems)
    assert heading is not None
    fields = {name: value for name, value in heading if name != "permit"}
    return LimitSet(
        permits=(*permits,), versions=versions, files=(*lineage,), own_analytes=own, **fields
    )


def _limits_of(versions: Sequence[Dated[Limits]]) -> list[Limit]:
    return [limit for version in versions for limit in version.rules.limits.values()]
