"""Checking the names and units in a charge's steps, when its file is read."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from lab import InputError, Problem
from lab.analytes import ANALYTES
from lab.common.problems import did_you_mean, refuse
from lab.display_units import DisplayUnits
from lab.own_analytes import OwnAnalytes
from lab.units import Dimension, dimension_in
from surcharge.arithmetic.checking import checked_measure, is_nothing
from surcharge.arithmetic.figures import FigureUnit, WrittenFigure, read_unit
from surcharge.arithmetic.measures import Measure, base, in_words, measure_of, plain_number
from surcharge.arithmetic.shown_units import unit_for
from surcharge.arithmetic.syntax import IsChoice, Mention, Operation, nodes
from surcharge.arithmetic.tables import TableBand
from surcharge.charges.steps.charge import OF_THE_BILL, NamedStep, Steps
from surcharge.currencies import foreign
from surcharge.facts import GENERAL_FACTS, Fact

_TOLERANCE = Fraction(1, 20)
_WATER = 1_000_000
"""Its weight, in mg/L."""


@dataclass(frozen=True)
class Surroundings:
    """What the rest of a tariff offers to its steps."""

    facts: Mapping[str, Fact]
    lines: Collection[str]
    analytes: OwnAnalytes
    currency: str
    units: DisplayUnits


def checked(charge: Steps, around: Surroundings) -> Steps:
    """The charge, ready to be priced. Each problem's place is a key inside the charge."""
    names = _Names(charge, around)
    problems = [*_clashes(charge, around), *_figure_problems(charge, around.currency)]
    for name in charge.order:
        step = charge.steps[name]
        # A step that uses a faulty one would only repeat its mistake.
        if all(used in names.shown_in for used in step.refers_to("name") if used in charge.steps):
            try:
                names.shown_in[name] = _unit_of(step, checked_measure(step.value, names), around)
            except InputError as error:
                problems += (Problem(f"steps.{name}", str(each)) for each in error.problems)
    refuse(problems or list(_unused(charge)))
    return charge.showing(names.shown_in)


def _unit_of(step: NamedStep, measure: Measure, around: Surroundings) -> FigureUnit:
    if is_nothing(step.value):
        measure = step.unit.measure if step.unit else base("money") if step.billed else measure
    if step.billed and measure != base("money"):
        raise InputError(
            f'is billed, so it must come to money, but "{step.value.text}" is {in_words(measure)}'
            + _time_hint(measure)
        )
    if step.unit and step.unit.measure != measure:
        raise InputError(
            f"comes to {in_words(measure)}, but its unit is {in_words(step.unit.measure)}"
        )
    return step.unit or unit_for(measure, around.units)


def _time_hint(measure: Measure) -> str:
    for time in ("day", "month"):
        if measure * base(time) == base("money"):
            return f"; multiply it by {time}s, unless volume already covers that time"
    return ""


@dataclass(frozen=True)
class _Names:
    """The `Vocabulary` of one charge. It notes the unit of all that it is asked about."""

    charge: Steps
    around: Surroundings
    shown_in: dict[str, FigureUnit] = field(default_factory=dict)

    @property
    def figures(self) -> Mapping[str, WrittenFigure]:
        return self.charge.figures

    @property
    def tables(self) -> Mapping[str, Sequence[TableBand]]:
        return self.charge.tables

    def measure(self, mention: Mention) -> Measure:
        if mention.text not in self.shown_in:
            self.shown_in[mention.text] = self._unit(mention)
        return self.shown_in[mention.text].measure

    def check_choice(self, test: IsChoice) -> None:
        options = self._fact(test.fact).options
        if test.choice not in options:
            listed = f" (expected {', '.join(options)})" if options else ", which has none"
            raise InputError(f'"{test.choice}" is not a choice of the fact "{test.fact}"{listed}')

    def _unit(self, mention: Mention) -> FigureUnit:
        key, units = mention.key, self.around.units
        if mention.kind == "assessed":
            return FigureUnit(base("condition"))
        if mention.kind == "mean":
            spelling = self.around.analytes.unit_of(key)
            if spelling and (dimension := dimension_in(spelling)):
                return unit_for(measure_of(dimension), units)
            return FigureUnit(plain_number(), words=f" {spelling}".rstrip())
        if mention.kind == "line":
            if key not in (lines := self.around.lines):
                raise InputError(f'no charge has the line "{key}"{did_you_mean(key, lines)}')
            return read_unit("$")
        if key in self.figures:
            return self.figures[key].unit
        if key in OF_THE_BILL:
            if key in self.around.facts:
                raise InputError(f'"{key}" is the bill\'s own, so the fact needs another name')
            return read_unit(units.volume if key == "volume" else key)
        return self._fact_unit(key)

    def _fact_unit(self, key: str) -> FigureUnit:
        fact = self._fact(key)
        if fact.kind == "choice":
            raise InputError(f"compare this fact with a choice, as in {key} = '{fact.options[0]}'")
        if fact.kind == "yes_no":
            return FigureUnit(base("condition"))
        spelling = {"number": "", "volume": "m³", "rate": "$/m³"}.get(fact.kind)
        if spelling is None or key in GENERAL_FACTS:
            raise InputError(f'steps cannot use the fact "{key}"')
        return fact.unit or unit_for(read_unit(spelling).measure, self.around.units)

    def _fact(self, key: str) -> Fact:
        if key in self.around.facts:
            return self.around.facts[key]
        charge = self.charge
        hint = did_you_mean(key, [*charge.figures, *charge.steps, *self.around.facts, *OF_THE_BILL])
        if key in ("day", "month"):
            hint = f"; {key}s is how many the bill covers, and steps do not know the date"
        elif key in self.around.analytes.defined:
            hint = f" (did you mean mean({key})?)"
        elif key.lower() in ANALYTES:
            hint = f" (did you mean mean({key.lower()})?)"
        elif key in self.around.lines:
            hint = f" (did you mean line({key})?)"
        elif key in charge.tables:
            hint = f" (did you mean lookup({key}, ...)?)"
        raise InputError(f'"{key}" is not a figure, a step or a fact{hint}')


def _clashes(charge: Steps, around: Surroundings) -> Iterator[Problem]:
    for part, names in (("figures", charge.figures), ("steps", charge.steps)):
        for name in names:
            if name in around.facts:
                yield Problem(f"{part}.{name}", "needs another name: that is a fact")


def _figure_problems(charge: Steps, currency: str) -> Iterator[Problem]:
    gives_credit = any(step.credit for step in charge.steps.values())
    for place, figure in _figures(charge):
        if figure.unit.sign and (cause := foreign(figure.unit.sign, currency)):
            yield Problem(place, cause)
        if figure.unit.sign and figure.value < 0 and not gives_credit:
            yield Problem(place, f'"{figure.text}" is below zero, and no step is a credit')
        if _is_a_slipped_constant(figure):
            cause = (
                f'"{figure.text}" is far from the mass of 1 mg/L in that volume; a bylaw\'s own '
                'constant is written as "8.34 lb/million US gal per mg/L"'
            )
            yield Problem(place, cause)


def _is_a_slipped_constant(figure: WrittenFigure) -> bool:
    """Such as "8.34 lb/US gal per mg/L"; or "8.34 lb/US gal", which is the weight of water."""
    if figure.unit.is_conversion:
        return abs(figure.value - 1) > _TOLERANCE
    is_concentration = figure.measure == measure_of(Dimension.CONCENTRATION)
    return is_concentration and abs(figure.value / _WATER - 1) <= _TOLERANCE


def _figures(charge: Steps) -> Iterator[tuple[str, WrittenFigure]]:
    """Every figure in a charge, with its place."""
    for name, figure in charge.figures.items():
        yield f"figures.{name}", figure
    for name, bands in charge.tables.items():
        for number, band in enumerate(bands, start=1):
            for each in filter(None, (band.end, band.value)):
                yield f"tables.{name}[{number}]", each
    for name, step in charge.steps.items():
        for node in nodes(step.value):
            if isinstance(node, WrittenFigure):
                yield f"steps.{name}", node


def _unused(charge: Steps) -> Iterator[Problem]:
    """What leads to no amount was probably meant to."""
    used = {name for name, step in charge.steps.items() if step.billed}
    for step in charge.steps.values():
        used.update(step.refers_to("name"))
        used.update(node.table for node in nodes(step.value) if isinstance(node, Operation))
    for name in charge.steps:
        if name not in used:
            yield Problem(f"steps.{name}", "is not billed, and no other step uses it")
    for part, names in (("figures", charge.figures), ("tables", charge.tables)):
        for name in names:
            if name not in used:
                cause = f"no step uses it; remove it, or end it with {part}.{name} = false"
                yield Problem(f"{part}.{name}", cause)
