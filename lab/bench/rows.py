"""One bottle, filter or flask, and what is made of it."""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, StrEnum, auto
from fractions import Fraction
from typing import NamedTuple

from lab.records import Qualifier, Sample


class BenchRole(StrEnum):
    SAMPLE = "sample"
    DUPLICATE = "duplicate"
    SPIKE = "spike"
    SEED = "seed"
    BLANK = "blank"
    STANDARD = "standard"


OF_A_SAMPLE = (BenchRole.SAMPLE, BenchRole.DUPLICATE, BenchRole.SPIKE)
"""The other roles are the whole batch's."""


@dataclass(frozen=True)
class BenchRow:
    number: int
    test: str
    role: BenchRole
    sample: Sample | None
    first: Decimal
    last: Decimal
    """The two readings: dissolved oxygen in mg/L, or weights in grams."""
    sample_ml: Decimal = Decimal(0)
    seed_ml: Decimal = Decimal(0)
    dilution: Decimal = Decimal(1)
    """How many times the sample was diluted before it was measured out."""
    known_mg_l: Decimal | None = None
    """A standard's strength, or what a spike adds."""
    bottle: str = ""
    report: Qualifier = ""
    """The technician's choice, where some bottles fell too little and the rest ran out."""

    @property
    def share(self) -> Fraction:
        """The millilitres of undiluted sample in it."""
        return Fraction(self.sample_ml) / Fraction(self.dilution)

    @property
    def times_dilution(self) -> str:
        return "" if self.dilution == 1 else f" × {self.dilution}"


class BenchFlag(NamedTuple):
    """A doubt that goes with a result. It never discards one."""

    code: str
    message: str


class InRange(Enum):
    YES = auto()
    TOO_LITTLE = auto()
    TOO_MUCH = auto()


@dataclass(frozen=True)
class WorkedRow:
    row: BenchRow
    in_range: InRange
    value: Fraction
    """In mg/L. Out of range, it is the bound that the sample is below or above."""
    working: str
    why: str
    """Why it counts, or does not."""
    flags: tuple[BenchFlag, ...] = ()

    @property
    def counts(self) -> bool:
        return self.in_range is InRange.YES
