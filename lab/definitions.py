"""One `[analytes.KEY]` table of a rule file: the names that it answers to, and its unit."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from lab.analytes import ANALYTES
from lab.bases import split_basis
from lab.cas import is_cas, key_with_cas, split_cas
from lab.common.problems import InputError
from lab.common.rule_files import Rule
from lab.common.text import tidy
from lab.names import NOT_MATCHED, identify, key_named, may_carry
from lab.quantities import figure_and_unit, in_standard_unit, is_quantity
from lab.spellings import WordSet, bag, words_of
from lab.units import (
    Dimension,
    dimension_in,
    figure_with_unit,
    is_unit,
    other_unit,
    same_spelling,
    unit,
)


def _cas(text: str) -> str:
    if text and not is_cas(text):
        raise InputError(f'"{text}" is not a CAS number, such as 71-43-2; check its digits')
    return text


def _spelling(text: str) -> str:
    if not telling_apart(text):
        raise InputError(f'"{text}" has no word that could name an analyte')
    return tidy(text)


def _unit(text: str) -> str:
    if other_unit(text) == "load":
        raise InputError(f'"{text}" is a load; give the unit in which the lab reports it')
    return tidy(text)


_Spelling = Annotated[str, Field(max_length=120), AfterValidator(_spelling)]


@lru_cache(maxsize=20_000)  # Speed: 20,000 results are adopted singly in 1.2 s instead of 1.8 s.
def telling_apart(name: str) -> tuple[WordSet, ...]:
    """What a name is compared by: its words but for "total", and any CAS number beside them.

    >>> [sorted(each) for each in telling_apart("Caffeine, total (58-08-2)")]
    [['caffeine'], ['58-08-2']]
    """
    bare, cas = split_cas(identify(name.removesuffix(NOT_MATCHED)).text)
    said = bag(bare)
    # A lone T is kept, since it may be the whole difference: 2,4,5-T.
    totals = {word for word in words_of("total", said) if len(word) > 1}
    return tuple(each for each in (said - totals, frozenset([cas] if cas else [])) if each)


class OwnAnalyte(Rule):
    """An analyte as a utility defines it."""

    name: _Spelling
    names: tuple[_Spelling, ...] = ()
    cas: Annotated[str, AfterValidator(_cas)] = ""
    unit: Annotated[str, Field(max_length=40), AfterValidator(_unit)] = "mg/L"
    members: tuple[str, ...] = ()

    @property
    def dimension(self) -> Dimension | None:
        """None for a unit of its own. No unit at all is a pure number, and not a pH."""
        found = dimension_in(split_basis(self.unit, in_unit=True)[0])
        return None if found is Dimension.PH and self.unit != Dimension.PH else found

    @property
    def standard_unit(self) -> str:
        return self.dimension.value if self.dimension else self.unit

    @property
    def label(self) -> str:
        """Its name, which must not pass for a key of the catalogue."""
        return f"{self.name} ({self.unit})" if self.name in ANALYTES else self.name

    def spellings(self, key: str) -> set[WordSet]:
        texts = (key, self.name, *self.names, self.cas)
        return {spelling for text in texts for spelling in telling_apart(text)}

    def catalogue_key(self, key: str) -> str:
        """The analyte of the catalogue that this is, under whose key the reader gives results."""
        named = map(key_named, (self.name, *self.names))
        for candidate in (key_with_cas(self.cas), *named, key):
            is_alike = candidate in ANALYTES and ANALYTES[candidate].dimension is self.dimension
            if is_alike and (not self.cas or may_carry(candidate, self.cas)):
                return candidate
        return ""

    def figure(self, written: object) -> Fraction:
        """A rule's figure, as text with its unit or as a pint quantity, in the standard unit."""
        if is_quantity(written) and self.dimension:
            return in_standard_unit(written, self.dimension)
        text = " ".join(figure_and_unit(written)) if is_quantity(written) else str(written)
        number, spelling = figure_with_unit(text, example=f"100 {self.unit}".strip())
        if not self.dimension:
            self._require_own_unit(spelling)
            return Fraction(number)
        return unit(self._bare(spelling), self.dimension).exactly(number)

    def converted(self, value: Decimal | None, spelling: str) -> Decimal | None:
        """A result's value in the standard unit. With no figure, any unit will do."""
        if value is None:
            return None
        if not self.dimension:
            self._require_own_unit(spelling)
            return value
        if value < 0 and self.dimension is not Dimension.TEMPERATURE:
            raise InputError(f"{self.name} cannot be below zero")
        return unit(self._bare(spelling), self.dimension).convert(value)

    def _bare(self, spelling: str) -> str:
        """A unit without its basis, which has to be the definition's: `mg/L` of `mg/L as N`."""
        if not spelling and self.dimension is not Dimension.PH:
            raise InputError(f"no unit is given for {self.name} (expected {self.unit})")
        bare, basis = split_basis(spelling, in_unit=True)
        if basis not in ("", split_basis(self.unit, in_unit=True)[1], split_basis(self.name)[1]):
            raise InputError(f"{self.name} counted as {basis} cannot be converted to {self.unit}")
        return bare

    def _require_own_unit(self, spelling: str) -> None:
        both_none = is_unit(spelling, Dimension.PH) and is_unit(self.unit, Dimension.PH)
        if not (both_none or same_spelling(spelling, self.unit)):
            given = f'unit "{spelling}"' if spelling else "no unit"
            expected = self.unit or "no unit"
            raise InputError(
                f"{given} is given for {self.name} (expected {expected}, and no other)"
            )


class Definitions(Rule):
    """A file's `[analytes]`."""

    analytes: dict[str, OwnAnalyte]

    @model_validator(mode="after")
    def _told_apart(self) -> Self:
        owners: dict[WordSet, str] = {}
        for key, own in self.analytes.items():
            for spelling in own.spellings(key):
                if (owner := owners.setdefault(spelling, key)) != key:
                    shared = " ".join(sorted(spelling))
                    raise InputError(
                        f'analytes.{owner} and analytes.{key} are both called "{shared}"'
                    )
        return self
