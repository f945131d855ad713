"""A table of bands, in which one figure is looked up by another."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from lab import InputError
from lab.common.rule_files import Rule
from surcharge.arithmetic.figures import AnyFigure, WrittenFigure
from surcharge.arithmetic.measures import Measure, in_words

MOST_BANDS = 200


class TableBand(Rule):
    """It starts where the one before ends. `up_to` includes its end, and `below` does not."""

    up_to: AnyFigure | None = None
    below: AnyFigure | None = None
    value: AnyFigure

    @model_validator(mode="after")
    def _has_one_end(self) -> Self:
        if self.up_to and self.below:
            raise InputError("needs either up_to or below, and not both")
        return self

    @property
    def end(self) -> WrittenFigure | None:
        return self.up_to or self.below

    def reaches(self, figure: Fraction) -> bool:
        if self.up_to:
            return figure <= self.up_to.value
        return self.below is None or figure < self.below.value


def _seamless(bands: tuple[TableBand, ...]) -> tuple[TableBand, ...]:
    """Refuse a table in which some figure would have no band, or some band no figure."""
    if len(bands) < 2:
        raise InputError("needs two entries or more")
    *lower, highest = bands
    if highest.end:
        raise InputError("the last entry has an end, which leaves higher figures without a value")
    ends = [band.end for band in lower if band.end]
    if len(ends) < len(lower):
        raise InputError("each entry but the last needs up_to or below")
    _refuse_mixed(ends)
    _refuse_mixed(_values_with_a_measure(bands))
    for number, (before, end) in enumerate(pairwise(ends), start=2):
        if end.value <= before.value:
            raise InputError(f'entry {number} ends at "{end.text}", not above "{before.text}"')
    return bands


def _refuse_mixed(figures: Sequence[WrittenFigure]) -> None:
    for one, other in pairwise(figures):
        if one.measure != other.measure:
            raise InputError(
                f'"{one.text}" is {in_words(one.measure)}, but "{other.text}" is '
                f"{in_words(other.measure)}"
            )


def _values_with_a_measure(bands: Sequence[TableBand]) -> list[WrittenFigure]:
    return [band.value for band in bands if not band.value.is_bare_zero]


BandTable = Annotated[
    tuple[TableBand, ...], Field(max_length=MOST_BANDS), AfterValidator(_seamless)
]


def measures_in(bands: Sequence[TableBand]) -> tuple[Measure, Measure]:
    """That of what is looked up, and that of the answer."""
    assert bands[0].end
    values = _values_with_a_measure(bands) or [bands[0].value]
    return bands[0].end.measure, values[0].measure


def band_of(figure: Fraction, bands: Sequence[TableBand]) -> int:
    return next(index for index, band in enumerate(bands) if band.reaches(figure))


def band_in_words(bands: Sequence[TableBand], index: int, currency: str) -> str:
    """Such as "above 150 lb/day and up to 250 lb/day"."""
    band, parts = bands[index], []
    if index and (start := bands[index - 1].end):
        parts.append(f"{'above' if bands[index - 1].up_to else 'at least'} {start.show(currency)}")
    if band.end:
        parts.append(f"{'up to' if band.up_to else 'below'} {band.end.show(currency)}")
    return " and ".join(parts)
