"""A line's steps, written for someone who checks them with a calculator.

Amounts are to the cent, and any other figure has as few digits as still lead to that cent.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from lab.common.numbers import plain
from overstrength.explain import LONG_FIGURE, NOT_ASSESSED, figure_in, number, readable, shortened
from surcharge import Bill, Line, Step, money
from surcharge.currencies import payable
from surcharge.rates import Counted

_FIGURE, _EQUALS = re.compile(r"\d[\d,]*(?:\.\d+)?"), " = "
_FEWEST_DIGITS, _USUAL_DIGITS, _MOST_DIGITS = 4, 6, 12


class StepText(NamedTuple):
    """One step, in the order in which someone with a calculator would follow it."""

    label: str
    how: str
    priced: str
    amount: str
    section: str
    answer: str = ""
    """That of a figure on the way to an amount, which has no amount itself."""


def step_texts(line: Line, bill: Bill) -> Iterator[StepText]:
    """A line's steps, each after the figures that lead up to it. Their amounts add up to it."""
    for step in line.workings:
        for each in _at_its_sewer(step, bill).leading_up:
            digits = _working_digits(step, bill.currency)
            how, answer = shortened(each.arithmetic, digits), shortened(each.answer, digits)
            yield StepText(each.label, how, "", "", each.section, answer)
        yield step_text(step, bill)
    if difference := line.amount - sum_as_shown(line.workings, bill.currency):
        how = "The amounts above are added up before they are rounded."
        yield StepText("Rounding", how, "", money(difference, bill.currency), "")


def sum_as_shown(steps: Iterable[Step], currency: str) -> Decimal:
    return sum((payable(step.amount or 0, currency) for step in steps), Decimal(0))


def step_text(step: Step, bill: Bill) -> StepText:
    return StepText(
        label=_at_its_sewer(step, bill).label,
        how=_how(step, bill.currency),
        priced=priced_text(step, bill.currency),
        amount=NOT_ASSESSED if step.amount is None else money(step.amount, bill.currency),
        section=step.section,
    )


def priced_text(step: Step, currency: str) -> str:
    if step.quantity is None or step.rate is None:
        return ""
    quantity, digits = step.quantity, _quantity_digits(step, currency)
    if not step.unit:
        base = money(_as_shown(quantity, digits), currency, places=6)
        return f"{base} × {plain(step.rate * 100)}%"
    unit = step.unit
    if isinstance(unit, Counted):
        unit = unit.noun(quantity)
    elif unit[0].isdigit():
        unit = f"({unit})"  # So that 2.5 (1000 lb) is not read as one figure.
    return f"{shortened(number(quantity), digits)} {unit} × {money(step.rate, currency, 9)}"


def _at_its_sewer(step: Step, bill: Bill) -> Step:
    several_sewers = len({mean.site for mean in bill.means}) > 1
    return step.for_part(f" at {step.site}") if several_sewers and step.site else step


def _how(step: Step, currency: str) -> str:
    sum_to_do, equals, answer = step.arithmetic.partition(_EQUALS)
    how = shortened(sum_to_do, _working_digits(step, currency)) + equals
    how += shortened(answer, _quantity_digits(step, currency))
    if not how and step.mean is not None and step.threshold is not None:
        how = f"Mean {readable(step.mean)} mg/L, threshold {readable(step.threshold)} mg/L"
    return ". ".join(filter(None, (how, shortened(step.note)))) or _needing_no_arithmetic(step)


def _needing_no_arithmetic(step: Step) -> str:
    if step.leading_up:
        return "From the figures above"
    if step.quantity is None:
        return "A set amount"
    return "At the tariff’s rate" if step.unit else "A share of the other charges"


def _quantity_digits(step: Step, currency: str) -> int:
    """The fewest with which the quantity, times the rate, comes to the amount."""
    if not step.amount or not step.quantity:
        return _USUAL_DIGITS
    quantity, amount = step.quantity, step.amount

    def is_enough(digits: int) -> bool:
        from_shown = amount * _as_shown(quantity, digits) / quantity
        return payable(from_shown, currency) == payable(amount, currency)

    return _fewest(is_enough, _FEWEST_DIGITS)


def _working_digits(step: Step, currency: str) -> int:
    """The fewest with which the arithmetic comes to its answer as shown, and to the amount."""
    least = _quantity_digits(step, currency) + bool(step.leading_up)
    sum_to_do, _, answer = step.arithmetic.partition(_EQUALS)
    only_says_where_from = step.quantity and not answer
    if not (amount := step.amount) or only_says_where_from:
        return least
    answers = [
        (figure_in(text), len(shortened(text, least).partition(".")[2]))
        for text in _FIGURE.findall(answer)[:1]
    ]

    def outcome(factor: Fraction) -> object:
        rounded = [number(exact * factor, places) for exact, places in answers]
        return payable(amount * factor, currency), rounded

    def is_enough(digits: int) -> bool:
        error = _error(step, sum_to_do, digits)
        return outcome(1 - error) == outcome(1 + error)

    return _fewest(is_enough, least)


def _fewest(is_enough: Callable[[int], bool], least: int) -> int:
    return next(filter(is_enough, range(least, _MOST_DIGITS)), _MOST_DIGITS)


def _error(step: Step, arithmetic: str, digits: int) -> Fraction:
    """The most by which shortening its figures moves a product, as a share of that product.

    A mean and a threshold move it by their share of the difference between them.
    """
    wholes = {}
    if step.mean is not None and step.threshold is not None:
        excess = abs(step.mean - step.threshold)
        wholes = {number(step.mean): excess, number(step.threshold): excess}
    error = Fraction(0)
    for text in LONG_FIGURE.findall(arithmetic):
        exact = figure_in(text)
        if whole := wholes.get(text, exact):
            error += abs(_as_shown(exact, digits) - exact) / whole
    return error


def _as_shown(value: Fraction, digits: int) -> Fraction:
    return figure_in(shortened(number(value), digits))
