"""Making a flow-proportional composite by hand."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from lab.common.numbers import Number, as_decimal
from lab.common.problems import InputError


def aliquots(flows: Sequence[Number], bottle: Number, *, step: Number = 1) -> list[Decimal]:
    """How much to pour from each grab, so that each counts in proportion to its flow reading.

    The flows may be in any one unit. The aliquots are in the unit of `bottle`, usually mL, and
    are whole multiples of `step`, the finest mark on the measuring cylinder. They fill the bottle
    to its last whole step: the steps left after rounding down go to the largest remainders.

    >>> aliquots([10, 30, 20], 1000)
    [Decimal('167'), Decimal('500'), Decimal('333')]
    """
    if any(flow < 0 for flow in flows) or not any(flows):
        raise InputError("flow readings must be zero or more, and at least one must be above zero")
    if not 0 < Fraction(step) <= Fraction(bottle):
        raise InputError("the bottle must hold at least one step, and a step must be above zero")
    steps, total = Fraction(bottle) // Fraction(step), sum(Fraction(flow) for flow in flows)
    shares = [steps * Fraction(flow) / total for flow in flows]
    poured = [int(share) for share in shares]
    by_remainder = sorted(range(len(flows)), key=lambda n: poured[n] - shares[n])
    for number in by_remainder[: steps - sum(poured)]:
        poured[number] += 1
    return [as_decimal(count * Fraction(step)) for count in poured]
