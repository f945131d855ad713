"""What every kind of charge has in common, and what it is given to work from."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any, Protocol, TypeVar

from pydantic import BaseModel, field_validator

from lab import InputError
from lab.common.numbers import plain
from lab.common.periods import Period
from lab.common.rule_fields import Name, Words
from lab.common.rule_files import Rule, key_path
from lab.display_units import DisplayUnits
from limits import LimitSet
from surcharge.account import Account
from surcharge.facts import FactKind, Facts
from surcharge.months import Slice
from surcharge.rates import Rate
from surcharge.workings import Step

_FieldPath = tuple[str | int, ...]


@dataclass(frozen=True, slots=True)
class Usage:
    """An account during one part of a period, in which neither its terms nor the rates change."""

    account: Account
    facts: Facts
    slices: Sequence[Slice]
    share: Fraction
    """Of the days on which the account had these terms."""
    is_split: bool
    """The bill has other parts too."""
    volume: Callable[[Period], Fraction]
    """The cubic metres of some days."""
    allowance: Callable[[Slice], Fraction]
    """How many months' worth of a monthly volume, such as a block or a minimum, a slice gets."""
    charges: Mapping[str, "Charge"]
    limit_set: LimitSet | None
    currency: str
    units: DisplayUnits
    """Those in which to word the steps."""
    billed: Callable[[str], Fraction]
    """This part's share of the rounded amount of another line."""
    billed_evenly: Callable[[str], Fraction]
    """The same, but spread by days over any parts that share a month."""

    def covers(self, day: date) -> bool:
        return any(day in piece.days for piece in self.slices)


class Charge(Rule):
    """Charges with the same `line` are added up and rounded together."""

    kind: str
    line: Name
    title: Words
    section: Words
    when: dict[str, tuple[str, ...]] = {}
    """The charge applies only to accounts whose facts have these values."""

    @property
    def whole_bill_only(self) -> bool:
        """It is no part of the surcharge."""
        return False

    @field_validator("when", mode="before")
    @classmethod
    def _one_value_is_a_list_of_one(cls, when: Any) -> Any:
        if not isinstance(when, dict):
            return when
        return {key: [value] if isinstance(value, str) else value for key, value in when.items()}

    def applies(self, facts: Facts) -> bool:
        return all(facts.choice(key) in values for key, values in self.when.items())

    def facts_used(self) -> Iterator[tuple[str, str, FactKind]]:
        """Each field that names a fact, with the fact and the kind that it must be."""
        return iter(())

    def analytes_needed(self) -> tuple[str, ...]:
        """Those whose means it is worked out from."""
        return ()

    def lines_used(self) -> tuple[str, ...]:
        """The lines that must be worked out before this charge."""
        return ()

    def doubts(self, currency: str) -> Iterator[tuple[str, str]]:
        """Each field that can be billed on and cannot be right, with the cause.

        A new file is refused for a doubt. One that is already stored opens, with a warning.
        """
        for path, rate in _rates_in(self, ()):
            for cause in rate.doubts(currency):
                yield key_path(path), cause


def _rates_in(node: object, path: _FieldPath) -> Iterator[tuple[_FieldPath, Rate]]:
    """Every rate at any depth of a charge, with the keys that lead to it."""
    if isinstance(node, Rate):
        yield path, node
    elif isinstance(node, BaseModel | dict):
        for key, value in dict(node).items():
            yield from _rates_in(value, (*path, key))
    elif isinstance(node, tuple):
        for index, value in enumerate(node):
            yield from _rates_in(value, (*path, index))


class AccountCharge(Charge):
    """A charge on the account as a whole, not on the strength of one sewer."""

    @abstractmethod
    def steps(self, usage: Usage) -> Iterable[Step]: ...


def priced(label: str, measured: Fraction, rate: Rate, section: str, **details: Any) -> Step:
    """A step that prices kilograms, cubic metres or a count at a rate."""
    quantity = measured if rate.size == 1 else measured / rate.size
    return Step(label, quantity * rate.exact, section, quantity, rate.per, rate.amount, **details)


def shown(number: Fraction | Decimal) -> str:
    """A figure inside a step's arithmetic."""
    return plain(number, 6, commas=True)


class Band(Protocol):
    @property
    def above(self) -> Fraction: ...
    @property
    def up_to(self) -> Fraction | None: ...


B = TypeVar("B", bound=Band)


def seamless(bands: tuple[B, ...]) -> tuple[B, ...]:
    """Refuse bands that leave a gap, overlap, or leave the highest values without a rate."""
    if not bands:
        raise InputError("needs at least one entry")
    mistakes = [
        f"entry {number} ends at or below where it starts"
        for number, band in enumerate(bands, start=1)
        if band.up_to is not None and band.up_to <= band.above
    ]
    for number, (lower, upper) in enumerate(pairwise(bands), start=1):
        if lower.up_to is None:
            mistakes.append(f"entry {number} needs up_to, because another follows it")
        elif lower.up_to != upper.above:
            fault = "leave a gap" if lower.up_to < upper.above else "overlap"
            mistakes.append(
                f"entries {number} and {number + 1} {fault}: each entry's "
                '"above" should be the "up_to" of the one before it'
            )
    if bands[-1].up_to is not None:
        mistakes.append("the last entry has up_to, which leaves higher values without a rate")
    if mistakes:
        raise InputError(*mistakes)
    return bands
