"""The measure of a step's answer, or the mistake in its units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from lab import InputError
from lab.common.problems import did_you_mean
from lab.units import Dimension
from surcharge.arithmetic.figures import WrittenFigure
from surcharge.arithmetic.measures import Measure, base, in_words, measure_of, plain_number, powers
from surcharge.arithmetic.syntax import (
    COMPARISONS,
    ROUNDINGS,
    IsChoice,
    Mention,
    Node,
    Operation,
    nodes,
)
from surcharge.arithmetic.tables import TableBand, measures_in
from surcharge.currencies import is_hundredth

_HIGHEST_POWER = 4
_METRIC_CONVERSIONS = {Fraction(10) ** power for power in (-6, -3, 3, 5, 6)}
_AMERICAN_CONVERSIONS = [
    *(Fraction("8.34") / gallons for gallons in (1, 10**3, 10**6)),
    *(Fraction("62.4") / cubic_feet for cubic_feet in (1, 10, 10**4, 10**6)),
]
"""What bylaws multiply or divide by to turn mg/L and a volume into a mass, as in `× 8.34`."""


class Vocabulary(Protocol):
    """What the names in a step stand for. Each method refuses a name that it does not know."""

    @property
    def figures(self) -> Mapping[str, WrittenFigure]: ...
    @property
    def tables(self) -> Mapping[str, Sequence[TableBand]]: ...
    def measure(self, mention: Mention) -> Measure: ...
    def check_choice(self, test: IsChoice) -> None: ...


def checked_measure(tree: Node, vocabulary: Vocabulary) -> Measure:
    """What a step's answer measures. Refuses one that, say, adds mg/L to m³."""
    return _Checker(vocabulary).measure(tree)


def is_nothing(node: Node) -> bool:
    """Whether it is a bare 0, which goes with a figure of any unit."""
    return isinstance(node, WrittenFigure) and node.is_bare_zero


@dataclass(frozen=True)
class _Checker:
    vocabulary: Vocabulary

    def measure(self, node: Node) -> Measure:
        if isinstance(node, WrittenFigure):
            return node.measure
        if isinstance(node, Mention):
            return self.vocabulary.measure(node)
        if isinstance(node, IsChoice):
            self.vocabulary.check_choice(node)
            return base("condition")
        return self._operation(node)

    def _operation(self, node: Operation) -> Measure:
        operator, operands = node.operator, node.operands
        if operator in ("and", "or", "not"):
            for operand in operands:
                self._condition(operand)
            return base("condition")
        if operator == "if":
            self._condition(operands[0])
            return self._shared("choose between", operands[1:])
        if operator in COMPARISONS:
            self._figures("compare", operands)
            return base("condition")
        if operator in ("min", "max"):
            return self._figures("compare", operands)
        if operator == "-":
            measure = self._figures("subtract", operands)
            return base("degrees") if measure == base("temperature") else measure
        if operator == "lookup":
            return self._looked_up(node)
        if operator in ("*", "/"):
            return self._product(node)
        if operator in ROUNDINGS:
            return self._rounded(node)
        return _not_a_temperature(node, self._figures("add", operands))

    def _condition(self, node: Node) -> None:
        if (measure := self.measure(node)) != base("condition"):
            raise InputError(
                f'"{node.text}" is {in_words(measure)}, where a condition such as "a > b" belongs'
            )

    def _shared(self, verb: str, operands: Sequence[Node]) -> Measure:
        """The one measure that some operands must all have."""
        first, *others = [node for node in operands if not is_nothing(node)] or operands
        measure = self.measure(first)
        for node in others:
            if (other := self.measure(node)) != measure:
                raise InputError(
                    f'cannot {verb} "{first.text}", which is {in_words(measure)}, and '
                    f'"{node.text}", which is {in_words(other)}{_unit_hint(measure, other)}'
                )
        return measure

    def _figures(self, verb: str, operands: Sequence[Node]) -> Measure:
        if (measure := self._shared(verb, operands)) == base("condition"):
            raise InputError(
                f'"{operands[0].text}" is a condition, where a figure belongs; '
                "use it as in: if a > b then c else 0"
            )
        return measure

    def _product(self, node: Operation) -> Measure:
        left, right = (
            _not_a_temperature(node, self._figures("multiply", [operand]))
            for operand in node.operands
        )
        if node.operator == "/" and is_nothing(node.operands[1]):
            raise InputError(f'"{node.text}" divides by zero')
        measure: Measure = left * right if node.operator == "*" else left / right
        if any(abs(power) > _HIGHEST_POWER for power in powers(measure).values()):
            raise InputError(f'"{node.text}" is {in_words(measure)}, which measures nothing')
        for operand in node.operands:
            self._refuse_a_conversion(operand, node, measure)
        return measure

    def _refuse_a_conversion(self, operand: Node, product: Node, measure: Measure) -> None:
        """Units are converted already, so "mean(bod) * volume * 8.34" would bill 8.34 times."""
        figure = self._figure(operand)
        if figure is None or figure.unit.spelling:
            return
        is_on_a_load = powers(measure).keys() & {"mass", "volume"} or self._has_a_strength(product)
        if is_on_a_load and _is_a_conversion(figure.value):
            raise InputError(
                f"{figure.text} looks like a conversion of units, but they are converted for you. "
                "Leave it out, or give a bylaw's own constant its unit, as in "
                '"8.34 lb/million US gal per mg/L". Write a true factor as a percentage'
            )
        figures = filter(None, map(self._figure, nodes(product)))
        if figure.value == 100 and any(is_hundredth(each.unit.sign) for each in figures):
            raise InputError("cents are converted for you, so leave out the 100")

    def _figure(self, node: Node) -> WrittenFigure | None:
        """One that is written in place, or named."""
        return node if isinstance(node, WrittenFigure) else self.vocabulary.figures.get(node.text)

    def _has_a_strength(self, product: Node) -> bool:
        """Whether one whose units have cancelled, as in $/kg × mg/L × m³, began with mg/L."""
        mentions = (node for node in nodes(product) if isinstance(node, Mention))
        return measure_of(Dimension.CONCENTRATION) in map(self.vocabulary.measure, mentions)

    def _rounded(self, node: Operation) -> Measure:
        measure = _not_a_temperature(node, self._figures("round", node.operands[:1]))
        if len(node.operands) == 1 and measure != plain_number():
            raise InputError(
                f'"{node.text}" rounds {in_words(measure)}, so it needs the step to round to, as '
                f"in {node.operator}(volume, [1 m3])"
            )
        if is_nothing(node.operands[-1]):
            raise InputError(f'"{node.text}" rounds to a step of zero')
        return self._figures("round together", node.operands)

    def _looked_up(self, node: Operation) -> Measure:
        tables = self.vocabulary.tables
        if node.table not in tables:
            raise InputError(f'there is no table "{node.table}"{did_you_mean(node.table, tables)}')
        by, answer = measures_in(tables[node.table])
        if (measure := self.measure(node.operands[0])) != by:
            raise InputError(
                f'the bands of "{node.table}" are of {in_words(by)}, but '
                f'"{node.operands[0].text}" is {in_words(measure)}'
            )
        return answer


def _is_a_conversion(number: Fraction) -> bool:
    """Bylaws round theirs, so 8.3 and 0.0062 are too."""
    is_near = (abs(number / each - 1) < Fraction(1, 100) for each in _AMERICAN_CONVERSIONS)
    return number in _METRIC_CONVERSIONS or any(is_near)


def _not_a_temperature(node: Operation, measure: Measure) -> Measure:
    """Twice 10 °C is not twice 50 °F, so temperatures are only compared and subtracted."""
    if measure == base("temperature"):
        raise InputError(
            f'"{node.text}" does arithmetic on a temperature; subtract another from it first, and '
            'write a difference as "5 delta °F"'
        )
    return measure


def _unit_hint(one: Measure, other: Measure) -> str:
    if {one, other} == {base("temperature"), base("degrees")}:
        return '; write a difference as "5 delta °F"'
    if plain_number() in (one, other):
        return "; give the number its unit, under figures or in square brackets"
    if powers(one / other).keys() & {"day", "month"}:
        return "; multiply or divide by the bill's days or months, which do not convert"
    return ""
