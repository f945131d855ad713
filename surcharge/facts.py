"""Account facts, such as the class or the meter size: declared by a tariff, given as text."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from lab import InputError, Problem, volume
from lab.common.magnitudes import exact
from lab.common.numbers import plain
from lab.common.periods import Period
from lab.common.problems import attempt, did_you_mean, located, refuse, require
from lab.common.rule_fields import Factor, Words
from lab.common.rule_files import Rule
from lab.quantities import is_quantity, ours, ratio
from surcharge.arithmetic.figures import AnyUnit
from surcharge.currencies import foreign
from surcharge.fact_values import READERS, exact_volume, number_in
from surcharge.rates import Rate

FactKind = Literal["choice", "yes_no", "number", "volume", "rate", "period", "credit"]
_YES_NO = {"yes": ("y", "true", "1", "oui"), "no": ("n", "false", "0", "non")}


class FactPlace(str):
    """The place of a problem with an account's fact, so that a caller can say how to give one."""


def fact_place(key: str) -> FactPlace:
    return FactPlace(f'fact "{key}"')


def _folded(text: str) -> str:
    """A choice as it is compared: "50 mm", "50-MM" and "50mm" are one."""
    return re.sub(r"[\s_-]", "", text).casefold()


class Derivation(Rule):
    """Another fact from which this one follows, as six bed units make one household."""

    fact: str
    divided_by: Factor


class Fact(Rule):
    """Something about an account that a charge depends on."""

    title: Words
    kind: FactKind = "choice"
    choices: dict[str, tuple[str, ...]] = {}
    """Each choice, with its other spellings."""
    default: str | None = None
    otherwise: Derivation | None = None
    unit: AnyUnit | None = None
    """That of a number, such as "mg/L" or "$", for a tariff's steps."""

    @model_validator(mode="before")
    @classmethod
    def _with_a_unit_it_is_a_number(cls, fields: Any) -> Any:
        return (
            {"kind": "number"} | fields if isinstance(fields, dict) and "unit" in fields else fields
        )

    @field_validator("choices", mode="before")
    @classmethod
    def _plain_list_has_no_other_spellings(cls, choices: Any) -> Any:
        return dict.fromkeys(map(str, choices), ()) if isinstance(choices, list) else choices

    @field_validator("default", mode="before")
    @classmethod
    def _as_text(cls, default: object) -> str:
        return str(default)

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if (self.kind == "choice") != bool(self.choices):
            raise InputError('needs either its choices, or a kind other than "choice"')
        if self.unit and self.kind != "number":
            raise InputError('only a fact of the kind "number" can have a unit')
        if self.default is not None:
            self.read(self.default)
        return self

    @property
    def options(self) -> tuple[str, ...]:
        """The values that it can take, where they can be listed."""
        return tuple(_YES_NO if self.kind == "yes_no" else self.choices)

    @cached_property  # Speed: saves 70 µs for each meter size that is read.
    def _by_spelling(self) -> dict[str, str]:
        choices = _YES_NO if self.kind == "yes_no" else self.choices
        by_spelling = {}
        for choice, others in choices.items():
            for spelling in (choice, *others):
                by_spelling[_folded(spelling)] = choice
        return by_spelling

    def doubts(self, currency: str) -> Iterator[str]:
        if self.kind == "rate" and self.default is not None:
            yield from self.read(self.default).doubts(currency)
        if self.unit and self.unit.sign and (cause := foreign(self.unit.sign, currency)):
            yield cause

    def read(self, text: str) -> Any:
        """The meaning of a value as it was typed."""
        if self.unit:
            return number_in(self.unit, text)
        if not self.options:
            return READERS[self.kind](text)
        if _folded(text) not in self._by_spelling:
            raise InputError(f'"{text}" is not one of {", ".join(self.options)}')
        return self._by_spelling[_folded(text)]


GENERAL_FACTS = {
    "metered": Fact(title="Has a water meter", kind="yes_no", default="yes"),
    "sewer_metered": Fact(title="Volume through an approved sewer meter", kind="volume"),
    "sewer_credit": Fact(title="Approved sewer credit, as a volume or a percentage", kind="credit"),
    "volume_permit": Fact(title="May exceed the volume limit", kind="yes_no", default="no"),
    "held_since": Fact(title="Period whose means are held", kind="period"),
    "lab_costs": Fact(title="Lab costs for the period", kind="number"),
    "axles": Fact(title="Axles on a truck that hauled one load", kind="number"),
    "settleable_solids": Fact(title="Settleable solids in that load, in mL/L", kind="number"),
}
"""The facts that every tariff understands."""


def fact_texts(given: Mapping[str, object]) -> dict[str, str]:
    """Facts of any type as the text that a person would have typed."""
    require(given, Mapping, 'facts by name, such as {"meter": "50mm"}')
    texts = {}
    for key, value in given.items():
        if is_quantity(value):
            with located(fact_place(key)):
                texts[key] = _quantity_text(key, value)
        else:
            texts[key] = str(value)
    return texts


def _quantity_text(key: str, value: Any) -> str:
    """Such as "20/3 m3". Two general facts have no dimension: 15 mL/L, and a credit of 10%."""
    if key == "settleable_solids":
        return plain(ratio(value, "mL/L"), 18)
    if key == "sewer_credit" and value.dimensionless:
        return f"{plain(ratio(value, 'percent'), 18)}%"
    for units in ("mg/L", "kg", "m3/day", "kg/day"):
        if ours(value).is_compatible_with(units):
            return f"{plain(exact(ours(value).m_as(units)), 18)} {units}"
    return f"{volume(value)} m3"


def share_of_facts(given: Mapping[str, str], share: Fraction, *, is_last: bool) -> dict[str, str]:
    """The facts for part of a bill. Those that are amounts for a whole bill count once in all."""
    facts = dict(given)
    for key in ("sewer_metered", "sewer_credit"):
        if key in facts and "%" not in facts[key]:
            facts[key] = f"{exact_volume(facts[key]) * share} m3"
    if not is_last:
        for key in ("lab_costs", "axles", "settleable_solids"):
            facts.pop(key, None)
    return facts


class Facts:
    """An account's facts as one tariff understands them."""

    def __init__(
        self, declared: Mapping[str, Fact], given: Mapping[str, str], currency: str
    ) -> None:
        self._declared = declared
        self._currency = currency
        self._values: dict[str, Any] = {}
        self.warnings: list[str] = []
        problems: list[Problem] = []
        for key, text in given.items():
            if key not in declared:
                hint = did_you_mean(key, declared)
                self.warnings.append(f'The tariff does not use the fact "{key}"{hint}.')
            elif text.strip():
                attempt(problems, self._read, key, text.strip())
        refuse(problems)

    def _read(self, key: str, text: str) -> None:
        with located(fact_place(key)):
            value = self._declared[key].read(text)
            if isinstance(value, Rate) and (doubts := list(value.doubts(self._currency))):
                raise InputError(*doubts)
            self._values[key] = value

    def __contains__(self, key: str) -> bool:
        return key in self._declared

    def given(self) -> set[str]:
        return set(self._values)

    def get(self, key: str) -> Any:
        """The value as given, derived or by default. None when it is unknown."""
        fact = self._declared[key]
        if key in self._values:
            return self._values[key]
        if fact.otherwise and fact.otherwise.fact in self._values:
            return self._values[fact.otherwise.fact] / Fraction(fact.otherwise.divided_by)
        return None if fact.default is None else fact.read(fact.default)

    def title(self, key: str) -> str:
        return self._declared[key].title

    def choice(self, key: str) -> str:
        return str(self._needed(key))

    def number(self, key: str) -> Fraction:
        return Fraction(self._needed(key))

    def in_base_units(self, key: str) -> Fraction:
        """As a tariff's steps take it. Yes is 1."""
        fact, value = self._declared[key], self._needed(key)
        if fact.kind == "yes_no":
            return Fraction(value == "yes")
        if isinstance(value, Rate):
            return value.exact / value.size
        return Fraction(value * fact.unit.size + fact.unit.offset if fact.unit else value)

    def rate(self, key: str) -> Rate | None:
        rate: Rate | None = self.get(key)
        return rate

    def held_since(self) -> date | None:
        period: Period | None = self.get("held_since")
        return period.end if period else None

    def _needed(self, key: str) -> Any:
        if (value := self.get(key)) is not None:
            return value
        fact = self._declared[key]
        options = f", one of {', '.join(fact.options)}" if fact.options else ""
        other = f', or else "{fact.otherwise.fact}"' if fact.otherwise else ""
        raise InputError(Problem(fact_place(key), f"is needed ({fact.title}){options}{other}"))
