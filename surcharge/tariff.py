"""A tariff: its readings, and its charges through time."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field

from lab import Problem
from lab.common.rule_fields import (
    AnalyteKey,
    Concentration,
    Day,
    Money,
    Name,
    Share,
    Volume,
    Words,
    shaped,
)
from lab.common.rule_files import Rule, RuleFile
from lab.common.rule_versions import Dated
from lab.display_units import METRIC, DisplayUnits
from lab.own_analytes import NO_OWN_ANALYTES, OwnAnalytes
from limits import LimitSet
from surcharge.arithmetic.figures import WrittenFigure
from surcharge.averaging import Averaging
from surcharge.charges import Charge
from surcharge.charges.steps.charge import Steps
from surcharge.charges.strength import StrengthCharge
from surcharge.currencies import has_decimal_comma
from surcharge.facts import Fact
from surcharge.months import Proration

_ONE_COMMA = re.compile(r"(?<![\d,.])(\d{1,3}),(\d{3})(?![\d,.])")
"""As in "1,250 €/kg", where it could mark thousands or decimals."""


class Unmetered(Rule):
    """The monthly volume that an account with no meter is taken to use, for each of a count."""

    volume: Volume
    per: str = ""
    section: Words


class ClassDefaults(Rule):
    """The strength that a site with no established mean is taken to have, by a fact."""

    by: str
    means: dict[str, dict[AnalyteKey, Concentration]]
    section: Words


class ListedFee(Rule):
    """A fee for an officer to apply. With no amount, it is charged at cost."""

    title: Words
    amount: Money | None = None
    per: str = ""
    section: Words
    note: str = ""
    start: Day = Field(date.min, alias="from")
    end: Day = Field(date.max, alias="to")


class VersionTerms(Rule):
    """The keys of a version other than its charges."""

    notice: str = ""
    """Printed on every bill at these rates."""
    base: bool = False
    """These are the rates that the first yearly adjustment starts from."""
    unmetered: Unmetered | None = None
    defaults: ClassDefaults | None = None
    fees: dict[str, ListedFee] = {}


@dataclass(frozen=True)
class Version:
    """The charges and terms in force from one date."""

    terms: VersionTerms
    charges: Mapping[str, Charge]
    rates: Mapping[str, str]
    """Every rate as it is written, by a name such as `overstrength.bod`."""
    doubts: Mapping[tuple[str, str], Problem] = field(default_factory=dict, compare=False)
    """Those of its charges. The key is the field and the cause, which later versions inherit."""

    @property
    def figures(self) -> dict[str, WrittenFigure]:
        """Those of its `rates` that belong to steps, and so need not be prices."""
        figures: dict[str, WrittenFigure] = {}
        for key, charge in self.charges.items():
            if isinstance(charge, Steps):
                figures |= {f"{key}.{name}": each for name, each in charge.named_figures().items()}
        return figures

    @property
    def strength_charges(self) -> tuple[StrengthCharge, ...]:
        return tuple(c for c in self.charges.values() if isinstance(c, StrengthCharge))

    @cached_property  # Speed: saves 6 µs each time that the ledger asks where a result goes.
    def analytes(self) -> tuple[str, ...]:
        """Those whose means the charges need."""
        needed: list[str] = []
        for charge in self.charges.values():
            needed += charge.analytes_needed()
        return tuple(dict.fromkeys(needed))


class ReviewRule(Rule):
    """What a customer's request for a review must bring, and how far back bills may change."""

    section: str = ""
    needs: tuple[Literal["period", "monitoring_point", "composites", "qc_data"], ...] = ()
    deadline_days: Annotated[int, Field(gt=0, le=3650)] | None = None
    adjust_months: Annotated[int, Field(gt=0, le=1200)] | None = None
    adjust_section: str = ""


class Escalation(Rule):
    """A yearly adjustment for inflation."""

    section: Words
    month: Annotated[int, Field(ge=1, le=12)]
    """Rates change on the first day of this month."""
    cpi_weight: Share
    """The rest of inflation is the change in labour costs."""
    efficiency: Share
    efficiency_waived_up_to: Share
    rate_decimals: Annotated[int, Field(ge=0, le=9)] = 4
    fixed_decimals: Annotated[int, Field(ge=0, le=9)] = 2
    special: dict[str, dict[int, Annotated[Decimal, Field(ge=-(10**6), le=10**6)]]] = {}
    """Added after inflation, by the rate's name and the year."""


class TariffHeading(Rule):
    """The undated keys of a tariff file."""

    name: Name
    title: Words
    source: str = ""
    currency: Annotated[str, shaped("[A-Z]{3}", "a currency's code, such as CAD")]
    units: DisplayUnits = METRIC
    limits: str = ""
    rounding: Literal["line", "analyte"] = "line"
    prorate_years: Proration = "days"
    sewers_section: str = ""
    notes: tuple[str, ...] = ()
    averaging: Averaging = Field(default_factory=Averaging)
    facts: dict[Name, Fact] = {}
    review: ReviewRule = Field(default_factory=ReviewRule)
    escalation: Escalation | None = None


@dataclass(frozen=True, eq=False)
class Tariff:
    """A bylaw's prices, ready to bill from."""

    name: str
    title: str
    source: str
    currency: str
    rounding: Literal["line", "analyte"]
    sewers_section: str
    notes: tuple[str, ...]
    averaging: Averaging
    facts: Mapping[str, Fact]
    review: ReviewRule
    escalation: Escalation | None
    limit_set: LimitSet | None
    versions: tuple[Dated[Version], ...]
    files: tuple[RuleFile, ...]
    units: DisplayUnits = METRIC
    """What people see. Figures are kept in m³, kg and °C whatever these are."""
    prorate_years: Proration = "days"
    own_analytes: OwnAnalytes = NO_OWN_ANALYTES
    doubts: tuple[Problem, ...] = ()
    """What a new file would be refused for. Only one that was already stored can have any."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """The doubts, and any figure that may be misread, as sentences for whoever bills on it."""
        mistakes = (
            f"The tariff {self.name} has a mistake, so its amounts may be wrong: {doubt}."
            for doubt in self.doubts
        )
        of_files = (warning for file in self.files for warning in file.warnings)
        return (*mistakes, *of_files, *dict.fromkeys(self._commas()))

    def _commas(self) -> Iterator[str]:
        for version in self.versions:
            for text in version.rules.rates.values():
                if (found := _ONE_COMMA.search(text)) and has_decimal_comma(self.currency):
                    whole, rest = found.groups()
                    yield (
                        f'In the tariff {self.name}, "{text}" is read as {whole}{rest}. Write '
                        f"{whole}{rest} to confirm that, or {whole}.{rest} for a decimal."
                    )

    def version_on(self, day: date) -> Version:
        """The latest version to have started by a day, or the first if none had."""
        started = [version for version in self.versions if version.start <= day]
        return (started[-1] if started else self.versions[0]).rules

    def fees_on(self, day: date) -> dict[str, ListedFee]:
        fees = self.version_on(day).terms.fees
        return {key: fee for key, fee in fees.items() if fee.start <= day <= fee.end}

    def at_latest_rates(self) -> "Tariff":
        """This tariff as if its newest rates had always applied, for trying out a proposal."""
        return replace(self, versions=(Dated(date.min, None, self.versions[-1].rules),))
