"""A line's steps, written for someone who checks them with a calculator.

Amounts are to the cent, and any other figure has as few digits as still lead to that cent.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from lab.common.numbers import plain
from overstrength.explain import NOT_ASSESSED, number, readable
from surcharge import Bill, Line, Step, money
from surcharge.currencies import payable
from surcharge.rates import Counted

_LONG_FIGURE = re.compile(r"(?<![\d.])\d{1,3}(?:,\d{3})*\.\d{6}(?!\d)")  # 1,687.083333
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
            how, answer = _shortened(each.arithmetic), _shortened(each.answer)
            yield StepText(each.label, how, "", "", each.section, answer)
        yield step_text(step, bill)
    shown = sum((payable(step.amount or 0, bill.currency) for step in line.workings), Decimal(0))
    if difference := line.amount - shown:
        how = "The amounts above are added up before they are rounded."
        yield StepText("Rounding", how, "", money(difference, bill.currency), "")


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
    quantity, digits = step.quantity, _digits_needed(step, currency)
    if not step.unit:
        base = money(_as_shown(quantity, digits), currency, places=6)
        return f"{base} × {plain(step.rate * 100)}%"
    unit = step.unit
    if isinstance(unit, Counted):
        unit = unit.noun(quantity)
    elif unit[0].isdigit():
        unit = f"({unit})"  # So that 2.5 (1000 lb) is not read as one figure.
    return f"{_shortened(number(quantity), digits)} {unit} × {money(step.rate, currency, 9)}"


def _at_its_sewer(step: Step, bill: Bill) -> Step:
    several_sewers = len({mean.site for mean in bill.means}) > 1
    return step.for_part(f" at {step.site}") if several_sewers and step.site else step


def _how(step: Step, currency: str) -> str:
    how = _shortened(step.arithmetic, _digits_needed(step, currency))
    if not how and step.mean is not None and step.threshold is not None:
        how = f"Mean {readable(step.mean)} mg/L, threshold {readable(step.threshold)} mg/L"
    return ". ".join(filter(None, (how, step.note))) or _needing_no_arithmetic(step)


def _needing_no_arithmetic(step: Step) -> str:
    if step.leading_up:
        return "From the figures above"
    if step.quantity is None:
        return "A set amount"
    return "At the tariff’s rate" if step.unit else "A share of the other charges"


def _digits_needed(step: Step, currency: str) -> int:
    """The fewest with which each of the step's shown figures leads to its amount."""
    if not step.amount or step.quantity is None:
        return _USUAL_DIGITS
    amount = payable(step.amount, currency)
    for digits in range(_FEWEST_DIGITS, _MOST_DIGITS):
        if all(payable(step.amount * each, currency) == amount for each in _errors(step, digits)):
            return digits
    return _MOST_DIGITS


def _errors(step: Step, digits: int) -> Iterator[Fraction]:
    """The factors by which rounding moves the quantity, and the excess over the threshold."""
    if step.quantity:
        yield _as_shown(step.quantity, digits) / step.quantity
    if step.mean is not None and step.threshold is not None and step.mean != step.threshold:
        excess = _as_shown(step.mean, digits) - _as_shown(step.threshold, digits)
        yield excess / (step.mean - step.threshold)


def _as_shown(value: Fraction, digits: int) -> Fraction:
    return _figure_in(_shortened(number(value), digits))


def _figure_in(text: str) -> Fraction:
    return Fraction(text.replace(",", ""))


def _shortened(arithmetic: str, digits: int = _USUAL_DIGITS) -> str:
    """A bill keeps its arithmetic as text, in which a recurring figure runs to six decimals."""
    return _LONG_FIGURE.sub(lambda long: readable(_figure_in(long[0]), digits), arithmetic)
