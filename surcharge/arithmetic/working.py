"""Working a step out in fractions, and saying it with its figures put in."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple, Protocol

from lab import InputError, Problem
from lab.common.numbers import rounded
from surcharge.arithmetic.figures import WrittenFigure
from surcharge.arithmetic.syntax import IsChoice, Mention, Node, Operation
from surcharge.arithmetic.tables import TableBand, band_in_words, band_of

MOST_DIGITS = 1_000
"""In the top or the bottom of any fraction on the way."""
_TOO_LONG = 10**MOST_DIGITS


class Tightness(IntEnum):
    """How firmly some words hold together. Looser ones need brackets inside tighter ones."""

    PHRASE = 0
    COMPARISON = 1
    SUM = 2
    PRODUCT = 3
    WHOLE = 4


class Worked(NamedTuple):
    """A figure in the base units, and how it was reached. A condition is 1 or 0."""

    value: Fraction
    words: str
    tightness: Tightness = Tightness.WHOLE

    def within(self, tightness: Tightness) -> str:
        return self.words if self.tightness >= tightness else f"({self.words})"


class UnassessedError(Exception):
    """A step rests on analytes that have no established mean."""

    def __init__(self, *analytes: str) -> None:
        self.analytes = tuple(dict.fromkeys(analytes))


class Givens(Protocol):
    """What a step is worked out from."""

    @property
    def currency(self) -> str: ...
    @property
    def tables(self) -> Mapping[str, Sequence[TableBand]]: ...
    def look_up(self, mention: Mention) -> Worked: ...
    def has_choice(self, test: IsChoice) -> Worked: ...
    def leave_out(self, node: Node, error: UnassessedError) -> None:
        """Note that `sum_assessed` has gone on without something."""


def work_out(node: Node, givens: Givens) -> Worked:
    """The answer of a tree whose units have been checked. Only the branch taken is worked out."""
    if isinstance(node, WrittenFigure):
        return Worked(node.value, node.show(givens.currency))
    if isinstance(node, Mention):
        return givens.look_up(node)
    if isinstance(node, IsChoice):
        return givens.has_choice(node)
    if lazily := _LAZY.get(node.operator):
        return lazily(node, givens)
    worked = _EAGER[node.operator](node, *_each(node.operands, givens))
    if max(abs(worked.value.numerator), worked.value.denominator) >= _TOO_LONG:
        raise InputError(f'"{node.text}" comes to a figure of more than {MOST_DIGITS:,} digits')
    return worked


def _each(operands: Sequence[Node], givens: Givens) -> list[Worked]:
    """Work out all of them, so that everything that is missing is named at once."""
    answers = []
    analytes: list[str] = []
    problems: list[Problem] = []
    for operand in operands:
        try:
            answers.append(work_out(operand, givens))
        except UnassessedError as error:
            analytes += error.analytes
        except InputError as error:
            problems += error.problems
    if analytes:  # With no mean there is no charge, whatever else it would have needed.
        raise UnassessedError(*analytes)
    if problems:
        raise InputError(*problems)
    return answers


def _if(node: Operation, givens: Givens) -> Worked:
    condition = work_out(node.operands[0], givens)
    answer = work_out(node.operands[1 if condition.value else 2], givens)
    link = "; " if _is(node.operands[1 if condition.value else 2], "if") else ", so "
    return Worked(answer.value, f"{condition.words}{link}{answer.words}", Tightness.PHRASE)


def _is(node: Node, name: str) -> bool:
    return isinstance(node, Operation) and node.operator == name


def _and_or(node: Operation, givens: Givens) -> Worked:
    """A condition's words say what is so. The first that settles the matter says enough."""
    first = work_out(node.operands[0], givens)
    if bool(first.value) == (node.operator == "or"):
        return first
    second = work_out(node.operands[1], givens)
    link = "and" if first.value == second.value else "but"
    return Worked(second.value, f"{first.words}, {link} {second.words}", Tightness.PHRASE)


def _lookup(node: Operation, givens: Givens) -> Worked:
    figure, bands = work_out(node.operands[0], givens), givens.tables[node.table]
    index = band_of(figure.value, bands)
    answer, band = bands[index].value, band_in_words(bands, index, givens.currency)
    words = f"{answer.show(givens.currency)}, since {figure.within(Tightness.SUM)} is {band}"
    return Worked(answer.value, words, Tightness.PHRASE)


def _sum_assessed(node: Operation, givens: Givens) -> Worked:
    """Goes on without what is unassessed, unless everything is."""
    answers, missing = [], []
    for operand in node.operands:
        try:
            answers.append(work_out(operand, givens))
        except UnassessedError as error:
            missing.append((operand, error))
    if not answers:
        raise UnassessedError(*(analyte for _, error in missing for analyte in error.analytes))
    for operand, unassessed in missing:
        givens.leave_out(operand, unassessed)
    words = " + ".join(answer.within(Tightness.SUM) for answer in answers)
    return Worked(sum((answer.value for answer in answers), Fraction(0)), words, Tightness.SUM)


_SIGNS: dict[str, tuple[Callable[[Fraction, Fraction], Fraction], str, Tightness, Tightness]] = {
    "+": (operator.add, "+", Tightness.SUM, Tightness.SUM),
    "-": (operator.sub, "−", Tightness.SUM, Tightness.PRODUCT),
    "*": (operator.mul, "×", Tightness.PRODUCT, Tightness.PRODUCT),
    "/": (operator.truediv, "÷", Tightness.PRODUCT, Tightness.WHOLE),
}
"""Each with its sign, and how tight its left and its right side must be to need no brackets."""


def _arithmetic(node: Operation, left: Worked, right: Worked) -> Worked:
    function, sign, on_left, on_right = _SIGNS[node.operator]
    words = f"{left.within(on_left)} {sign} {right.within(on_right)}"
    if node.operator == "/" and not right.value:
        raise InputError(f'"{node.text}" divides by zero: {words}')
    return Worked(function(left.value, right.value), words, on_left)


_TESTS: dict[str, tuple[Callable[[Fraction, Fraction], bool], str, str]] = {
    "<": (operator.lt, "is below", "is not below"),
    "<=": (operator.le, "is at most", "is above"),
    ">": (operator.gt, "is above", "is not above"),
    ">=": (operator.ge, "is at least", "is below"),
    "=": (operator.eq, "is", "is not"),
    "!=": (operator.ne, "is not", "is"),
}
"""Each with its words for when it holds, and for when it does not."""


def _comparison(node: Operation, left: Worked, right: Worked) -> Worked:
    test, holding, failing = _TESTS[node.operator]
    holds = test(left.value, right.value)
    sides = left.within(Tightness.SUM), right.within(Tightness.SUM)
    words = f"{sides[0]} {holding if holds else failing} {sides[1]}"
    return Worked(Fraction(holds), words, Tightness.COMPARISON)


def _extreme(node: Operation, *figures: Worked) -> Worked:
    pick, of_two, of_more = {
        "min": (min, "lesser", "least"),
        "max": (max, "greater", "greatest"),
    }[node.operator]
    *others, last = (figure.within(Tightness.PRODUCT) for figure in figures)
    words = f"the {of_two if len(figures) == 2 else of_more} of {', '.join(others)} and {last}"
    return Worked(pick(figure.value for figure in figures), words, Tightness.PHRASE)


_ROUNDINGS: dict[str, tuple[Callable[[Fraction], int], str]] = {
    "round": (lambda steps: int(rounded(steps, 0)), "rounded to the nearest"),
    "round_up": (math.ceil, "rounded up to a"),
    "round_down": (math.floor, "rounded down to a"),
}


def _rounding(node: Operation, figure: Worked, step: Worked | None = None) -> Worked:
    whole_steps, how = _ROUNDINGS[node.operator]
    if step and step.value <= 0:
        raise InputError(f'"{node.text}" rounds to a step of {step.words}, which is not above zero')
    size = step.value if step else Fraction(1)
    to = f"multiple of {step.within(Tightness.WHOLE)}" if step else "whole number"
    words = f"{figure.within(Tightness.WHOLE)} {how} {to}"
    return Worked(whole_steps(figure.value / size) * size, words, Tightness.PHRASE)


def _negative(_node: Operation, figure: Worked) -> Worked:
    return Worked(-figure.value, f"−{figure.within(Tightness.WHOLE)}")


def _not(_node: Operation, condition: Worked) -> Worked:
    return condition._replace(value=Fraction(not condition.value))


_LAZY: dict[str, Callable[[Operation, Givens], Worked]] = {
    "if": _if,
    "and": _and_or,
    "or": _and_or,
    "lookup": _lookup,
    "sum_assessed": _sum_assessed,
}
_EAGER: dict[str, Callable[..., Worked]] = {"negative": _negative, "not": _not}
_EAGER.update(dict.fromkeys(_SIGNS, _arithmetic))
_EAGER.update(dict.fromkeys(_TESTS, _comparison))
_EAGER.update(dict.fromkeys(_ROUNDINGS, _rounding))
_EAGER.update(dict.fromkeys(("min", "max"), _extreme))
